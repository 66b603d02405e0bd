/** Cartridge ROMs, multiboot images and ARM ELF files. */
import type { Segment } from '../../../cores/core';
import type { Image } from '../platform';
import { MIB, type InputFile } from '../../base/files/read';
import { grouped, hex } from '../../base/format';
import type { Elf } from '../../elf/elf';
import { bytesFrom, contains, describeSegment, type Range } from '../../elf/segments';

const CARTRIDGE: Range = { start: 0x08000000, size: 32 * MIB };
const EWRAM: Range = { start: 0x02000000, size: 0x40000 };
const LOADABLE_RAM: readonly Range[] = [
  EWRAM,
  { start: 0x03000000, size: 0x8000 },
  { start: 0x05000000, size: 0x400 },
  { start: 0x06000000, size: 0x18000 },
  { start: 0x07000000, size: 0x400 },
];

/** After the header comes the entry point of a multiboot image. */
const HEADER_SIZE = 0xc0;
const FIXED_VALUE = { offset: 0xb2, value: 0x96 };
const TITLE_OFFSET = 0xa0;
const COMPLEMENT = { offset: 0xbd, bias: 0x19 };
const ARM_BRANCH = 0xea;
const ALWAYS = 0xe;
/** Start-up code and its literal pools lie within this many bytes of the entry point. */
const START_UP_SIZE = 0x400;
const MULTIBOOT_NAME = /[._](mb|mb\.gba)$/i;

/** The offset to which the unconditional ARM branch at `offset` goes; undefined if something else is there. */
function branchTarget(bytes: Buffer, offset: number): number | undefined {
  return bytes[offset + 3] === ARM_BRANCH ? offset + 8 + 4 * bytes.readIntLE(offset, 3) : undefined;
}

function hasCheckedHeader(head: Buffer): boolean {
  const sum = head.subarray(TITLE_OFFSET, COMPLEMENT.offset + 1).reduce((total, byte) => total + byte, COMPLEMENT.bias);
  return head[FIXED_VALUE.offset] === FIXED_VALUE.value && sum % 256 === 0;
}

/** A ROM fresh from objcopy has no logo or checksum, but it does start with ARM code. */
export function looksLikeGba({ head }: InputFile): boolean {
  const target = branchTarget(head, 0);
  if (target !== undefined) return target >= 0;
  const isAlways = (index: number): boolean => head[4 * index + 3] >> 4 === ALWAYS;
  // The second word may be a conditional instruction, or the address that the first one loads.
  const isCode = isAlways(1) || (isAlways(2) && isAlways(3)) || head[7] === CARTRIDGE.start >>> 24;
  return (isAlways(0) && isCode) || hasCheckedHeader(head);
}

/** Nothing in the header marks a multiboot image; but its start-up code points into EWRAM and never into the ROM. */
function isMultiboot(bytes: Buffer, name: string): boolean {
  if (bytes.length > EWRAM.size) return false;
  const pointers = (base: number, from: number, to: number): number => {
    let count = 0;
    for (let at = from; at + 4 <= Math.min(to, bytes.length); at += 4) {
      // The base itself says nothing: either kind of program may clear EWRAM or look at the cartridge.
      if (contains({ start: base + 1, size: bytes.length }, bytes.readUInt32LE(at))) count++;
    }
    return count;
  };
  const entry = branchTarget(bytes, 0) ?? 0;
  if (pointers(CARTRIDGE.start, entry, entry + START_UP_SIZE) > 0) return false;
  if (MULTIBOOT_NAME.test(name)) return true;
  return (
    pointers(EWRAM.start, entry, entry + START_UP_SIZE) > 0 &&
    pointers(EWRAM.start, 0, bytes.length) > pointers(CARTRIDGE.start, 0, bytes.length)
  );
}

function image(rom: Uint8Array | undefined, segments: Segment[], entry: number, elf?: Elf): Image {
  const all = rom ? [{ address: CARTRIDGE.start, bytes: rom }, ...segments] : segments;
  return {
    contents: { console: 'gba', rom, segments, entry, checkHeader: rom !== undefined && !elf },
    elf,
    bytesAt: (address) => bytesFrom(all, address),
    // gbafix fills the header in after linking.
    mayDiffer: (address) => contains({ start: all[0].address + 4, size: HEADER_SIZE - 4 }, address),
  };
}

export const readGba = (file: InputFile): Buffer => file.read(CARTRIDGE.size, 'a GBA ROM');

export function loadGba(file: InputFile, bytes: Buffer): Image {
  const target = branchTarget(bytes, 0) ?? 0;
  if (target >= bytes.length) {
    throw file.error(
      `it is truncated: it has ${grouped(bytes.length)} bytes, but its code starts at offset ${hex(target, 2)}`,
    );
  }
  if (!isMultiboot(bytes, file.name)) return image(bytes, [], CARTRIDGE.start);
  const hasRamEntry = target >= HEADER_SIZE && branchTarget(bytes, HEADER_SIZE) !== undefined;
  return image(undefined, [{ address: EWRAM.start, bytes }], EWRAM.start + (hasRamEntry ? HEADER_SIZE : 0));
}

/** What objcopy would make of the cartridge's part. */
function flatten(parts: readonly Segment[]): Buffer {
  const end = parts.reduce((most, { address, bytes }) => Math.max(most, address + bytes.length), 0);
  const rom = Buffer.alloc(end - CARTRIDGE.start);
  for (const { address, bytes } of parts) rom.set(bytes, address - CARTRIDGE.start);
  return rom;
}

export function loadGbaElf(file: InputFile, elf: Elf): Image {
  const inRom: Segment[] = [];
  const inRam: Segment[] = [];
  for (const segment of elf.segments) {
    const fits = (range: Range): boolean => contains(range, segment.address, segment.bytes.length);
    if (fits(CARTRIDGE)) inRom.push(segment);
    else if (LOADABLE_RAM.some(fits)) inRam.push(segment);
    else if (contains(CARTRIDGE, segment.address)) throw file.error('it is over the limit of 32 MiB for a GBA ROM');
    else {
      throw file.error(
        `it is an ARM program, but not one for the GBA: it loads at ${describeSegment(segment)}, ` +
          "outside the GBA's ROM and RAM. Check the linker script",
      );
    }
  }
  const rom = inRom.length > 0 ? flatten(inRom) : undefined;
  // With a header, the ELF starts where the console would start the ROM, so that the two agree to the cycle.
  const entry = rom && (branchTarget(rom, 0) ?? 0) >= HEADER_SIZE ? CARTRIDGE.start : elf.entry;
  const loaded = image(rom, inRam, entry, elf);
  if (!loaded.bytesAt(entry)) throw file.error(`its entry point, ${hex(entry)}, lies outside its code`);
  return loaded;
}
