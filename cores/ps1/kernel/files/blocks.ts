/** The control blocks of files and devices, which the program's own device drivers share. */
import { encodeLatin1 } from '../../latin1';
import type { Context } from '../context';
import { ControlBlocks } from '../control-blocks';
import { Table } from '../layout';

export const enum Fcb {
  Mode = 0x00,
  Port = 0x04,
  TransferAddress = 0x08,
  TransferLength = 0x0c,
  Position = 0x10,
  DeviceFlags = 0x14,
  Error = 0x18,
  Device = 0x1c,
  FileSize = 0x20,
  Start = 0x24,
  Descriptor = 0x28,
  Size = 0x2c,
}

export const enum Dcb {
  Name = 0x00,
  Flags = 0x04,
  SectorSize = 0x08,
  Description = 0x0c,
  Init = 0x10,
  Open = 0x14,
  InOut = 0x18,
  Close = 0x1c,
  Ioctl = 0x20,
  Read = 0x24,
  Write = 0x28,
  Erase = 0x2c,
  Undelete = 0x30,
  FirstFile = 0x34,
  NextFile = 0x38,
  Format = 0x3c,
  Cd = 0x40,
  Rename = 0x44,
  Remove = 0x48,
  Test = 0x4c,
  Size = 0x50,
}

export const enum DeviceFlag {
  Character = 0x01,
  Terminal = 0x02,
  Block = 0x04,
  FileSystem = 0x10,
}

export const enum OpenMode {
  Read = 0x1,
  Write = 0x2,
  Create = 0x200,
  /** The driver wants to be polled by `_cdevscan`. */
  Scanned = 0x1000,
  Asynchronous = 0x8000,
  BlocksShift = 16,
}

export const enum Errno {
  NotFound = 0x02,
  BadDescriptor = 0x09,
  Io = 0x10,
  Exists = 0x11,
  OtherDevice = 0x12,
  NoDevice = 0x13,
  Invalid = 0x16,
  TooManyFiles = 0x18,
  NoSpace = 0x1c,
}

export const FILE_COUNT = 16;
export const DEVICE_COUNT = 10;
const MAX_PATH_LENGTH = 255;
export const FILE_BLOCKS = new ControlBlocks(Table.Files, Fcb.Size);
export const DEVICE_BLOCKS = new ControlBlocks(Table.Devices, Dcb.Size);

export const pathAt = (k: Context, address: number): string => k.memory.string(address, MAX_PATH_LENGTH);

/** For a driver: records why it failed, and gives -1. */
export function failWith(k: Context, file: number, error: Errno): number {
  k.memory.setWord(file + Fcb.Error, error);
  return -1;
}

/** `?` stands for any character, and `*` for all that follow. */
export function matchesPattern(name: string, pattern: string): boolean {
  const [start, ...afterStar] = pattern.split('*');
  const fits = [...start].every((character, index) => character === '?' || character === name[index]);
  return fits && (afterStar.length > 0 || name.length <= start.length);
}

export interface DirectoryEntry {
  readonly name: string;
  readonly attribute: number;
  readonly size: number;
  readonly start: number;
}

const ENTRY_NAME_SIZE = 20;

/** Stores the search's next entry, if there is one. */
export function giveNextEntry(k: Context, found: readonly DirectoryEntry[], to: number): number {
  const entry = found.at(k.variables.search.index++);
  if (!entry) return 0;
  k.memory.setBytes(to, encodeLatin1(entry.name.padEnd(ENTRY_NAME_SIZE, '\0').slice(0, ENTRY_NAME_SIZE)));
  k.memory.setWords(to + ENTRY_NAME_SIZE, [entry.attribute, entry.size, 0, entry.start]);
  return to;
}
