/** Files and sectors on the disc. The kernel reads the image itself, and takes the time that the drive would. */
import { type Disc, RAW_SECTOR_SIZE } from '../../../disc';
import { Status } from '../../cdrom/drive';
import { findEntry, listDirectory, type IsoEntry } from '../../cdrom/iso9660';
import { DATA_SIZE, fromMsf, Mode, payloadOf } from '../../cdrom/sector';
import { sectorCycles, seekCycles } from '../../cdrom/timing';
import type { Context } from '../context';
import { deliverEvent, EventClass, Spec, thenReturn } from '../events';
import type { Service } from '../routine';
import { Errno, failWith, Fcb, giveNextEntry, matchesPattern, pathAt } from './blocks';

const NO_FILE = 0;

const resolve = (k: Context, path: string): string =>
  /^[\\/]/.test(path) ? path : `${k.variables.cdDirectory}\\${path}`;

/** The kernel waits for one that has just been put in. */
function useDisc(k: Context): Disc | undefined {
  k.board.usedDrive = true;
  k.charge(k.drive.loadingCycles);
  return k.disc;
}

function lookUp(k: Context, fullPath: string): IsoEntry | undefined {
  const disc = useDisc(k);
  k.charge(sectorCycles(Mode.DoubleSpeed));
  return disc && findEntry(disc, fullPath);
}

export function findFile(k: Context, path: string): IsoEntry | undefined {
  const entry = lookUp(k, resolve(k, path));
  return entry?.isDirectory ? undefined : entry;
}

/** Whether the drive can read the sector. */
export function reach(k: Context, sector: number): boolean {
  if (k.drive.damage.spoils(sector)) return false;
  k.board.host.discRead?.(sector);
  return true;
}

/** The data is there at once, but the call fails if the lid is opened before it would have come. */
function failIfOpened(k: Context, result: number, lidOpenings: number, file: number): number {
  if (k.drive.lidOpenings === lidOpenings) return result;
  return file === NO_FILE ? -1 : failWith(k, file, Errno.Io);
}

/** False if the sectors are not all on the disc, or cannot all be read. */
function readSectors(k: Context, first: number, count: number, to: number, mode = Mode.DoubleSpeed): boolean {
  const { variables } = k;
  const disc = useDisc(k);
  if (!disc || first < 0 || count < 0 || first + count > disc.sectorCount) return false;
  const sector = new Uint8Array(RAW_SECTOR_SIZE);
  for (let index = 0; index < count; index++) {
    if (!reach(k, first + index)) return false;
    disc.read(first + index, sector);
    const payload = payloadOf(sector, mode);
    k.memory.setBytes(to + index * payload.length, payload);
    k.charge(sectorCycles(mode));
  }
  k.charge(seekCycles(variables.cdSector, first));
  variables.cdSector = first + count;
  return true;
}

function open(k: Context, file: number, path: number): number {
  const entry = findFile(k, pathAt(k, path));
  if (!entry) return failWith(k, file, k.disc ? Errno.NotFound : Errno.Io);
  k.memory.setWords(file + Fcb.FileSize, [entry.size, entry.start]);
  return 0;
}

/** Whole sectors arrive, but only the file's own bytes are counted. */
function read(k: Context, file: number, to: number, length: number): number {
  const position = k.memory.read(file + Fcb.Position, 32);
  const left = k.memory.read(file + Fcb.FileSize, 32) - position;
  if (left <= 0 || length < 0 || (position | length) % DATA_SIZE) return failWith(k, file, Errno.Invalid);
  const size = Math.min(length, left);
  const first = k.memory.word(file + Fcb.Start) + position / DATA_SIZE;
  if (!readSectors(k, first, Math.ceil(size / DATA_SIZE), to)) return failWith(k, file, Errno.Io);
  k.memory.setWord(file + Fcb.Position, position + size);
  k.then(failIfOpened, k.drive.lidOpenings, file);
  return size;
}

/** As Nop gives it, which tells once of a lid that has been open. */
function takeStatus({ disc, drive }: Context): number {
  const status = (disc ? Status.MotorOn : 0) | (drive.status & Status.ShellOpen);
  drive.wasLidOpen = drive.isLidOpen;
  return status;
}

function nextFile(k: Context, _: number, to: number): number {
  const parts = resolve(k, k.variables.search.path).toUpperCase().split(/[\\/]/);
  const pattern = parts.pop() || '*';
  const directory = lookUp(k, parts.join('\\'));
  const found = (k.disc && directory?.isDirectory ? listDirectory(k.disc, directory) : [])
    .filter(({ name }) => matchesPattern(name, pattern) || matchesPattern(name, `${pattern};1`))
    .map((entry) => ({ ...entry, attribute: 0 }));
  return giveNextEntry(k, found, to);
}

/** The asynchronous calls end before they return, so their event is there at the first look. */
function complete(k: Context, succeeded: boolean): void {
  k.then(thenReturn, 1);
  deliverEvent(k, EventClass.Cdrom, succeeded ? Spec.Completed : Spec.Error);
}

export const CD_DEVICE: Service = {
  routines: {
    dev_cd_open: open,
    dev_cd_read: read,
    dev_cd_firstfile: (k, file, _, to) => nextFile(k, file, to),
    dev_cd_nextfile: nextFile,
    dev_cd_chdir(k, _, path) {
      k.variables.cdDirectory = pathAt(k, path);
      return 0;
    },
    CdInitSubFunc: (k) => Number(k.disc !== undefined),
    CdGetLbn: (k, path) => findFile(k, pathAt(k, path))?.start ?? -1,
    CdReadSector(k, count, first, to) {
      k.then(failIfOpened, k.drive.lidOpenings, NO_FILE);
      return readSectors(k, first, count, to) ? count : -1;
    },
    CdGetStatus: (k) => takeStatus(k) || -1,
    CdAsyncGetStatus(k, to) {
      k.memory.write(to, 8, takeStatus(k));
      complete(k, true);
    },
    CdAsyncSeekL(k, position) {
      const target = fromMsf(k.memory.bytes(position, 3));
      complete(k, target !== undefined && readSectors(k, target, 0, 0));
    },
    CdAsyncSetMode: (k) => complete(k, true),
    CdAsyncReadSector: (k, count, to, mode) => complete(k, readSectors(k, k.variables.cdSector, count, to, mode)),
  },
  steps: [failIfOpened],
};
