/** PS-X EXE files, MIPS ELF files and discs. */
import type { Segment } from '../../cores/core';
import type { Disc } from '../../cores/disc';
import { RAM_SIZE } from '../../cores/ps1/board';
import { Ps1 } from '../../cores/ps1/ps1';
import type { Image } from '../consoles/platform';
import { PS1 } from '../consoles/ps1';
import { MIB, type InputFile } from '../files/read';
import { grouped, hex } from '../format';
import type { Elf } from '../symbols/elf';
import { bytesFrom, contains, describeSegment, type Range } from './segments';

const MAGIC = 'PS-X EXE';
const SECTOR_SIZE = 0x800;
const MAX_EXE_SIZE = 16 * MIB;

/** Offsets in the header, which fills the first sector. */
const enum Header {
  Pc = 0x10,
  Gp = 0x14,
  Address = 0x18,
  Size = 0x1c,
  StackBase = 0x30,
  StackOffset = 0x34,
}

const DEFAULT_STACK = 0x801ffff0;
const SEGMENT_BASES = [0x00000000, 0x80000000, 0xa0000000];
const SEGMENT_SIZE = 0x20000000;
const RAM: readonly Range[] = SEGMENT_BASES.map((start) => ({ start, size: RAM_SIZE }));
const SCRATCHPAD: Range = { start: 0x1f800000, size: 0x400 };

interface Executable {
  readonly segments: Segment[];
  readonly entry: number;
  readonly gp: number;
  readonly sp: number;
}

export const looksLikeExe = (file: InputFile): boolean => file.startsWith(MAGIC);

export const readExe = (file: InputFile): Buffer => file.read(MAX_EXE_SIZE, 'a PS-X EXE');

function image(executable: Executable | undefined, elf?: Elf, ownDisc?: Disc): Image {
  const physical = executable?.segments.map(({ address, bytes }) => ({ address: address % SEGMENT_SIZE, bytes })) ?? [];
  return {
    platform: PS1,
    elf,
    bytesAt: (address) => bytesFrom(physical, address % SEGMENT_SIZE),
    makeCore: ({ disc = ownDisc, ...options }) => new Ps1({ executable, disc }, options),
  };
}

function checked(file: InputFile, executable: Executable): Executable {
  for (const segment of executable.segments) {
    if (![...RAM, SCRATCHPAD].some((range) => contains(range, segment.address, segment.bytes.length))) {
      throw file.error(
        `it loads at ${describeSegment(segment)}, outside the PlayStation's 2 MiB of RAM at 0x80000000. ` +
          'Check the linker script',
      );
    }
  }
  const { entry } = executable;
  if (entry % 4 !== 0 || !RAM.some((range) => contains(range, entry))) {
    throw file.error(`its entry point, ${hex(entry)}, is not an aligned address in RAM`);
  }
  return executable;
}

export function loadExe(file: InputFile, bytes: Buffer): Image {
  const truncated = (size: number): Error =>
    file.error(`it is truncated: it has ${grouped(bytes.length)} bytes, but should have ${grouped(size)}`);
  if (bytes.length < SECTOR_SIZE) throw truncated(SECTOR_SIZE);
  const field = (offset: Header): number => bytes.readUInt32LE(offset);
  const size = field(Header.Size) || bytes.length - SECTOR_SIZE;
  const body = { address: field(Header.Address), bytes: bytes.subarray(SECTOR_SIZE, SECTOR_SIZE + size) };
  // Headers give the size in whole sectors, and not every tool pads the file to match.
  if (body.bytes.length === 0 || size - body.bytes.length >= SECTOR_SIZE) throw truncated(SECTOR_SIZE + size);
  const stack = field(Header.StackBase);
  const sp = stack === 0 ? DEFAULT_STACK : (stack + field(Header.StackOffset)) >>> 0;
  return image(checked(file, { segments: [body], entry: field(Header.Pc), gp: field(Header.Gp), sp }));
}

/** Some linker scripts put the PS-X EXE header in a section of its own, which is no part of the program. */
const withoutHeader = (segment: Segment): Segment =>
  Buffer.from(segment.bytes.subarray(0, MAGIC.length)).toString('latin1') === MAGIC
    ? { address: segment.address + SECTOR_SIZE, bytes: segment.bytes.subarray(SECTOR_SIZE) }
    : segment;

export function loadPs1Elf(file: InputFile, elf: Elf, gp = 0): Image {
  const segments = elf.segments.map(withoutHeader).filter(({ bytes }) => bytes.length > 0);
  return image(checked(file, { segments, entry: elf.entry, gp, sp: DEFAULT_STACK }), elf);
}

export const loadDisc = (disc: Disc): Image => image(undefined, undefined, disc);
