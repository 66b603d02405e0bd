/** As much of ISO 9660 as the kernel needs: directories, and files in one piece. */
import { type Disc, RAW_SECTOR_SIZE } from '../../disc';
import { decodeLatin1 } from '../latin1';
import { DATA_SIZE, payloadOf } from './sector';

export const VOLUME_DESCRIPTOR_SECTOR = 16;
export const VOLUME_MAGIC = '\x01CD001\x01';
const ROOT_RECORD = 156;
/** Room for a thousand files, and a bound on what a damaged size can cost. */
const MAX_DIRECTORY_SIZE = 32 * DATA_SIZE;

/** Offsets in a directory record. */
const enum Record {
  Start = 2,
  Size = 10,
  Flags = 25,
  NameLength = 32,
  Name = 33,
}
const FLAG_DIRECTORY = 2;
const VERSION = /\.?(;\d*)?$/;

export interface IsoEntry {
  /** With its version, as in `MAIN.EXE;1`. */
  readonly name: string;
  readonly start: number;
  readonly size: number;
  readonly isDirectory: boolean;
}

/** Its first `limit` bytes at most. */
export function readFile(disc: Disc, { start, size }: Pick<IsoEntry, 'start' | 'size'>, limit = size): Uint8Array {
  const bytes = new Uint8Array(Math.min(size, limit));
  const sector = new Uint8Array(RAW_SECTOR_SIZE);
  for (let done = 0; done < bytes.length; done += DATA_SIZE) {
    disc.read(start + done / DATA_SIZE, sector);
    bytes.set(payloadOf(sector, 0).subarray(0, bytes.length - done), done);
  }
  return bytes;
}

const readVolume = (disc: Disc): Uint8Array => readFile(disc, { start: VOLUME_DESCRIPTOR_SECTOR, size: DATA_SIZE });

export const hasFileSystem = (disc: Disc): boolean => decodeLatin1(readVolume(disc)).startsWith(VOLUME_MAGIC);

function parseRecord(bytes: Uint8Array, at: number): IsoEntry {
  const view = new DataView(bytes.buffer, at);
  return {
    name: decodeLatin1(bytes.subarray(at + Record.Name, at + Record.Name + bytes[at + Record.NameLength])),
    start: view.getUint32(Record.Start, true),
    size: view.getUint32(Record.Size, true),
    isDirectory: (bytes[at + Record.Flags] & FLAG_DIRECTORY) !== 0,
  };
}

/** Without the entries for itself and its parent. */
export function listDirectory(disc: Disc, directory: IsoEntry): IsoEntry[] {
  const bytes = readFile(disc, directory, MAX_DIRECTORY_SIZE);
  const entries: IsoEntry[] = [];
  for (let at = 0; at + Record.Name < bytes.length;) {
    const length = bytes[at];
    if (length > Record.Name && bytes[at + Record.Name] > 1) entries.push(parseRecord(bytes, at));
    // No record crosses into the next sector; zeros fill the gap.
    at += length > Record.Name ? length : DATA_SIZE - (at % DATA_SIZE);
  }
  return entries;
}

/** Each with its whole path for a name, as in `DATA/MAP.BIN`, and no version. */
export function listFiles(disc: Disc): IsoEntry[] {
  const root = findEntry(disc, '');
  const files: IsoEntry[] = [];
  // By first sector, since the directories of a damaged disc may hold one another.
  const directories = new Map(root && [[root.start, { ...root, name: '' }]]);
  for (const directory of directories.values()) {
    for (const entry of listDirectory(disc, directory)) {
      const name = directory.name + entry.name.replace(VERSION, '');
      if (!entry.isDirectory) files.push({ ...entry, name });
      else if (!directories.has(entry.start)) directories.set(entry.start, { ...entry, name: `${name}/` });
    }
  }
  return files;
}

const plain = (name: string): string => name.toUpperCase().replace(VERSION, '');

/** Letter case and versions are ignored, and either slash separates. */
export function findEntry(disc: Disc, path: string): IsoEntry | undefined {
  if (!hasFileSystem(disc)) return undefined;
  let entry: IsoEntry | undefined = parseRecord(readVolume(disc), ROOT_RECORD);
  for (const part of path.split(/[\\/]/).filter(Boolean)) {
    if (!entry?.isDirectory) return undefined;
    entry = listDirectory(disc, entry).find(({ name }) => plain(name) === plain(part));
  }
  return entry;
}
