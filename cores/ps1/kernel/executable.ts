/** PS-X EXE files on a disc, and the SYSTEM.CNF that names the first. */
import type { Segment } from '../../core';
import type { Disc } from '../../disc';
import { RAM_SIZE } from '../board';
import { physical } from '../bus/address';
import { findEntry, hasFileSystem, type IsoEntry, readFile } from '../cdrom/iso9660';
import { DATA_SIZE } from '../cdrom/sector';
import { decodeLatin1 } from '../latin1';

export const EXE_MAGIC = 'PS-X EXE';
export const EXE_HEADER_SIZE = 0x800;
const FIELDS_OFFSET = 0x10;
const MAX_SYSTEM_CNF_SIZE = 0x800;

/** The header's words from offset 10h on, which is the form that `Load` and `Exec` pass around. */
export const enum Field {
  Entry,
  Gp,
  TextAddress,
  TextSize,
  BssAddress = 6,
  BssSize,
  StackBase,
  StackOffset,
  Count = 15,
}

export interface Configuration {
  readonly threads: number;
  readonly events: number;
  readonly stack: number;
}

export const DEFAULT_CONFIGURATION: Configuration = { threads: 4, events: 16, stack: 0x801fff00 | 0 };

export interface DiscExecutable {
  readonly fields: Int32Array;
  readonly text: Segment;
}

export interface BootProgram extends DiscExecutable {
  readonly configuration: Configuration;
  readonly commandLine: string;
}

export const exeFields = (header: Uint8Array): Int32Array =>
  new Int32Array(Uint8Array.from(header.subarray(0, EXE_HEADER_SIZE)).buffer, FIELDS_OFFSET, Field.Count);

/** Gives the cause instead if the file is no executable that fits in RAM. */
export function readExecutable(disc: Disc, entry: IsoEntry): DiscExecutable | string {
  if (entry.start + entry.size / DATA_SIZE > disc.sectorCount)
    return 'goes past the end of the image, which is truncated';
  const header = readFile(disc, entry, EXE_HEADER_SIZE);
  if (header.length < EXE_HEADER_SIZE || !decodeLatin1(header).startsWith(EXE_MAGIC)) return 'is not a PS-X EXE';
  const fields = exeFields(header);
  const [address, size] = [fields[Field.TextAddress] >>> 0, fields[Field.TextSize] >>> 0];
  if (physical(address) + size > RAM_SIZE) return 'loads outside the 2 MiB of RAM';
  return { fields, text: { address, bytes: readFile(disc, entry, EXE_HEADER_SIZE + size).subarray(EXE_HEADER_SIZE) } };
}

/** Throws an Error that gives the cause if the disc would not boot. */
export function readBootProgram(disc: Disc): BootProgram {
  if (!hasFileSystem(disc)) throw new Error('the disc has no ISO 9660 file system, so there is nothing to boot');
  const settingsFile = findEntry(disc, 'SYSTEM.CNF');
  const settings = settingsFile ? decodeLatin1(readFile(disc, settingsFile, MAX_SYSTEM_CNF_SIZE)) : '';
  const setting = (key: string): string | undefined =>
    new RegExp(`(?<![A-Z])${key}[ \\t]*=[ \\t]*([^\\r\\n]*)`, 'i').exec(settings)?.[1].trim();
  // A console would crash with none of something, and the kernel's 8 KiB hold no more than `limit`.
  const count = (key: string, fallback: number, limit: number): number =>
    Math.min(Math.max(parseInt(setting(key) ?? '', 16), 0) || fallback, limit);

  if (setting('BOOT2')) throw new Error('it is a PlayStation 2 disc');
  const [path, ...words] = (setting('BOOT') ?? 'PSX.EXE').replace(/^cdrom\d*:/i, '').split(/\s+/);
  const entry = findEntry(disc, path);
  const shown = JSON.stringify(path.replace(/[^ -~]/g, '?').replaceAll('\\', '/'));
  if (!entry && setting('BOOT')) throw new Error(`its SYSTEM.CNF boots ${shown}, which is not on the disc`);
  if (!entry) throw new Error('the disc has neither a SYSTEM.CNF with a BOOT line nor a PSX.EXE');
  const executable = readExecutable(disc, entry);
  if (typeof executable === 'string') throw new Error(`its boot file ${shown} ${executable}`);

  const configuration = {
    threads: count('TCB', DEFAULT_CONFIGURATION.threads, 16),
    events: count('EVENT', DEFAULT_CONFIGURATION.events, 128),
    stack: parseInt(setting('STACK') ?? '', 16) | 0 || DEFAULT_CONFIGURATION.stack,
  };
  return { ...executable, configuration, commandLine: words.join(' ') };
}
