/** PS-X EXE files, MIPS ELF files and discs. */
import type { Segment } from '../../../cores/core';
import type { Disc } from '../../../cores/disc';
import { RAM_SIZE } from '../../../cores/ps1/board';
import {
  type BootProgram,
  EXE_HEADER_SIZE,
  EXE_MAGIC,
  exeFields,
  Field,
  readBootProgram,
} from '../../../cores/ps1/kernel/executable';
import type { Image } from '../platform';
import { InputError, messageOf } from '../../base/errors';
import { MIB, type InputFile } from '../../base/files/read';
import { grouped, hex } from '../../base/format';
import type { Elf } from '../../elf/elf';
import { bytesFrom, contains, describeSegment, type Range } from '../../elf/segments';

const MAX_EXE_SIZE = 16 * MIB;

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

export const readExe = (file: InputFile): Buffer => file.read(MAX_EXE_SIZE, 'a PS-X EXE');

/** A disc boots itself; `executable` then only says what will be in memory. */
function image(executable: Executable, elf?: Elf, disc?: Disc): Image {
  const physical = executable.segments.map(({ address, bytes }) => ({ address: address % SEGMENT_SIZE, bytes }));
  return {
    contents: { console: 'ps1', executable: disc ? undefined : executable },
    disc,
    elf,
    bytesAt: (address) => bytesFrom(physical, address % SEGMENT_SIZE),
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
  if (bytes.length < EXE_HEADER_SIZE) throw truncated(EXE_HEADER_SIZE);
  const fields = exeFields(bytes);
  const field = (index: Field): number => fields[index] >>> 0;
  const size = field(Field.TextSize) || bytes.length - EXE_HEADER_SIZE;
  const body = { address: field(Field.TextAddress), bytes: bytes.subarray(EXE_HEADER_SIZE, EXE_HEADER_SIZE + size) };
  // Headers give the size in whole sectors, and not every tool pads the file to match.
  if (body.bytes.length === 0 || size - body.bytes.length >= EXE_HEADER_SIZE) throw truncated(EXE_HEADER_SIZE + size);
  const stack = field(Field.StackBase);
  const sp = stack === 0 ? DEFAULT_STACK : (stack + field(Field.StackOffset)) >>> 0;
  return image(checked(file, { segments: [body], entry: field(Field.Entry), gp: field(Field.Gp), sp }));
}

/** Some linker scripts put the PS-X EXE header in a section of its own, which is no part of the program. */
const withoutHeader = (segment: Segment): Segment =>
  Buffer.from(segment.bytes.subarray(0, EXE_MAGIC.length)).toString('latin1') === EXE_MAGIC
    ? { address: segment.address + EXE_HEADER_SIZE, bytes: segment.bytes.subarray(EXE_HEADER_SIZE) }
    : segment;

export function loadPs1Elf(file: InputFile, elf: Elf, gp = 0): Image {
  const segments = elf.segments.map(withoutHeader).filter(({ bytes }) => bytes.length > 0);
  return image(checked(file, { segments, entry: elf.entry, gp, sp: DEFAULT_STACK }), elf);
}

function bootProgramOf(file: InputFile, disc: Disc): BootProgram {
  try {
    return readBootProgram(disc);
  } catch (error) {
    throw error instanceof InputError ? error : file.error(messageOf(error));
  }
}

export function loadDisc(file: InputFile, disc: Disc): Image {
  const { text, fields, configuration } = bootProgramOf(file, disc);
  const executable = {
    segments: [text],
    entry: fields[Field.Entry] >>> 0,
    gp: fields[Field.Gp],
    sp: configuration.stack,
  };
  return image(checked(file, executable), undefined, disc);
}
