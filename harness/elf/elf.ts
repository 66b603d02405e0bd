import { inflateSync } from 'node:zlib';
import type { Segment } from '../../cores/core';
import { InputError } from '../base/errors';
import { Reader } from './reader';

export const enum SectionType {
  Bits = 1,
  SymbolTable = 2,
  Note = 7,
  NoBits = 8,
  MipsRegisterInfo = 0x70000006,
  MipsAbiFlags = 0x7000002a,
}

export const enum SectionFlag {
  Write = 1,
  Allocate = 2,
  Execute = 4,
  Compressed = 0x800,
}

export interface Section {
  readonly name: string;
  readonly type: number;
  readonly flags: number;
  /** Where the program uses it, which for code and data in RAM is not where it is loaded. */
  readonly address: number;
  readonly size: number;
  readonly link: number;
  readonly offset: number;
  /** Empty if it takes no room in the file. */
  readonly bytes: Uint8Array;
}

export interface Elf {
  readonly name: string;
  readonly machine: 'arm' | 'mips';
  readonly entry: number;
  /** What `objcopy -O binary` would write, at its load addresses. */
  readonly segments: Segment[];
  readonly sections: readonly Section[];
}

interface LoadHeader {
  readonly offset: number;
  readonly loadAddress: number;
  readonly size: number;
}

const MAGIC = 0x464c457f;
const HEADER_SIZE = 52;
const CLASS_32 = 1;
const LITTLE_ENDIAN = 1;
const TYPE_EXECUTABLE = 2;
const PT_LOAD = 1;
const COMPRESSED_WITH_ZLIB = 1;
const MAX_UNPACKED_SECTION = 512 * 2 ** 20;

const MACHINES: Readonly<Record<number, Elf['machine']>> = { 8: 'mips', 40: 'arm' };
const OTHER_MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  4: 'the 68000',
  20: 'PowerPC',
  21: '64-bit PowerPC',
  42: 'SuperH',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  183: '64-bit ARM',
  243: 'RISC-V',
};
const OTHER_TYPES: Readonly<Record<number, string>> = {
  1: 'an object file that has not been linked',
  3: 'a shared library or a position-independent program (link with -static -no-pie)',
  4: 'a core dump',
};
/** Linkers give these an address, often one that the console does not have, but no program reads them. */
const NOT_LOADED = [SectionType.NoBits, SectionType.Note, SectionType.MipsRegisterInfo, SectionType.MipsAbiFlags];

/** Reads the headers only; `name` is the file's path, for messages and for finding sources beside it. */
export function parseElf(bytes: Uint8Array, name: string): Elf {
  const file = new Reader(bytes, `${name}: the ELF file`);
  if (bytes.length < 4 || file.u32() !== MAGIC) throw new InputError(`${name} is not an ELF file`);
  need(bytes, name, HEADER_SIZE, 'its header');
  const machine = machineOf(file, name);
  const header = file.at(24);
  const [entry, programTable, sectionTable] = [header.u32(), header.u32(), header.u32()];
  header.offset = 42;
  const table = (offset: number, what: string): Reader[] => {
    const [size, count] = [header.u16(), header.u16()];
    if (count > 0) need(bytes, name, offset + size * count, what);
    return Array.from({ length: count }, (_, index) => file.at(offset + index * size).part(size));
  };
  const loads = table(programTable, 'its program headers').flatMap(readLoadHeader);
  for (const load of loads) need(bytes, name, load.offset + load.size, 'a segment');
  const sections = readSections(table(sectionTable, 'its section headers'), header.u16(), bytes, name);
  const segments = loadedParts(loads, sections, bytes);
  if (segments.length === 0) throw new InputError(`${name} is an ELF file with no code or data to load`);
  return { name, machine, entry, segments, sections };
}

/** A cursor over a section, unpacked if need be; over nothing if the file has no such section. */
export function readSection(elf: Elf, name: string): Reader {
  // Before there was a flag for it, GNU's tools gave a compressed section another name.
  const names = [name, name.replace('.debug', '.zdebug')];
  const section = elf.sections.find((candidate) => names.includes(candidate.name));
  const reader = new Reader(section?.bytes ?? new Uint8Array(), `${elf.name}: ${section?.name ?? name}`);
  if (!section || (section.name === name && !(section.flags & SectionFlag.Compressed))) return reader;
  const size = section.name === name ? readCompressionHeader(reader) : readGnuHeader(reader);
  if (size > MAX_UNPACKED_SECTION) throw new InputError(`${reader.what} unpacks to more than the limit of 512 MiB`);
  try {
    return new Reader(inflateSync(reader.bytes.subarray(reader.offset), { maxOutputLength: size }), reader.what);
  } catch {
    return reader.fail('it cannot be unpacked');
  }
}

/** These two give the unpacked size. */
function readCompressionHeader(reader: Reader): number {
  const [method, size] = [reader.u32(), reader.u32(), reader.u32()];
  if (method === COMPRESSED_WITH_ZLIB) return size;
  throw new InputError(`${reader.what} is not compressed with zlib; build with -gz=zlib or without -gz`);
}

function readGnuHeader(reader: Reader): number {
  const header = Buffer.from(reader.take(12));
  return header.toString('latin1', 0, 4) === 'ZLIB'
    ? Number(header.readBigUInt64BE(4))
    : reader.fail('it has no header');
}

function need(bytes: Uint8Array, name: string, end: number, what: string): void {
  if (end <= bytes.length) return;
  throw new InputError(`${name} is truncated: it has ${bytes.length} bytes, but ${what} would end at ${end}`);
}

function machineOf(file: Reader, name: string): Elf['machine'] {
  const [wordSize, byteOrder] = file.bytes.subarray(4, 6);
  const [type, stored] = [file.at(16).u16(), file.at(18).u16()];
  const number = byteOrder === LITTLE_ENDIAN ? stored : ((stored & 0xff) << 8) | (stored >> 8);
  const machine = MACHINES[number] as Elf['machine'] | undefined;
  const refuse = (chip: string): never => {
    throw new InputError(
      `${name} is an ELF file for ${chip}, not for the GBA (32-bit ARM) or the PlayStation (little-endian MIPS); ` +
        "build it with the console's cross compiler",
    );
  };
  if (!machine) return refuse(OTHER_MACHINES[number] ?? `machine number ${number}`);
  if (wordSize !== CLASS_32) refuse(`64-bit ${machine.toUpperCase()}`);
  if (byteOrder !== LITTLE_ENDIAN) refuse(`big-endian ${machine.toUpperCase()}`);
  if (type !== TYPE_EXECUTABLE) throw new InputError(`${name} is ${OTHER_TYPES[type] ?? 'not an executable ELF file'}`);
  return machine;
}

function readLoadHeader(header: Reader): LoadHeader[] {
  const [type, offset, , loadAddress, size] = Array.from({ length: 5 }, () => header.u32());
  return type === PT_LOAD && size > 0 ? [{ offset, loadAddress, size }] : [];
}

function readSections(headers: Reader[], namesIndex: number, file: Uint8Array, fileName: string): Section[] {
  const unnamed = headers.map((header) => {
    const [nameOffset, type, flags, address, offset, size, link] = Array.from({ length: 7 }, () => header.u32());
    const stored = type === SectionType.NoBits ? 0 : size;
    if (stored > 0) need(file, fileName, offset + stored, 'a section');
    return { nameOffset, type, flags, address, offset, size, link, bytes: file.subarray(offset, offset + stored) };
  });
  const names = new Reader(unnamed.at(namesIndex)?.bytes ?? new Uint8Array(), `${fileName}: the list of section names`);
  return unnamed.map(({ nameOffset, ...section }) => ({
    ...section,
    name: names.done ? '' : names.at(nameOffset).string(),
  }));
}

/** Goes by sections where there are any, since a segment may also hold the file's own headers and padding. */
function loadedParts(loads: LoadHeader[], sections: Section[], file: Uint8Array): Segment[] {
  if (sections.length === 0) {
    return loads.map(({ offset, loadAddress, size }) => ({
      address: loadAddress,
      bytes: file.subarray(offset, offset + size),
    }));
  }
  return sections.flatMap(({ type, flags, offset, bytes }) => {
    if (!(flags & SectionFlag.Allocate) || NOT_LOADED.includes(type) || bytes.length === 0) return [];
    const load = loads.find((header) => offset >= header.offset && offset < header.offset + header.size);
    return load ? [{ address: (load.loadAddress + offset - load.offset) >>> 0, bytes }] : [];
  });
}
