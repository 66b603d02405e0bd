/** The memory map. Addresses are signed 32-bit numbers. */

export const SCRATCHPAD = 0x1f800000;
export const SCRATCHPAD_SIZE = 0x400;
export const IO = 0x1f801000;
export const EXPANSION_1 = 0x1f000000;
export const EXPANSION_2 = 0x1f802000;
export const EXPANSION_2_END = 0x1f804000;
export const EXPANSION_3 = 0x1fa00000;
export const BIOS = 0x1fc00000;
export const CACHE_CONTROL = 0xfffe0130 | 0;

/** The first 64 KiB of RAM are the kernel's. */
export const KERNEL_RAM_SIZE = 0x10000;
/** What holds the leftovers of the shell, or of a loader, when a program starts. */
export const FRESH_RAM = [
  { start: KERNEL_RAM_SIZE, size: 0x200000 - KERNEL_RAM_SIZE },
  { start: SCRATCHPAD, size: SCRATCHPAD_SIZE },
];
/** Nothing that a program may use lies below the first exception vector. */
export const NULL_SIZE = 0x40;

/** Makes KUSEG and KSEG0, the two cached segments, the same, and leaves all others too large to be anything. */
export const CACHED_MASK = 0x7fffffff;

export const SEGMENT_SHIFT = 29;
export const SEGMENT_MASK = (1 << SEGMENT_SHIFT) - 1;
export const KSEG1 = 5;

export const isKseg1 = (address: number): boolean => address >>> SEGMENT_SHIFT === KSEG1;

export function physical(address: number): number {
  return address & (isKseg1(address) ? SEGMENT_MASK : CACHED_MASK);
}

export const within = (address: number, start: number, size: number): boolean => (address - start) >>> 0 < size;

/** The low `width` bits, as a signed 32-bit number. */
export const lowBits = (value: number, width: number): number => value & (-1 >>> (32 - width));
