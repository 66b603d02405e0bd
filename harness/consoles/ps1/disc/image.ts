/** A disc made of runs of sectors in files. */
import { type Disc, RAW_SECTOR_SIZE, type Track } from '../../../../cores/disc';
import { VOLUME_DESCRIPTOR_SECTOR, VOLUME_MAGIC } from '../../../../cores/ps1/cdrom/iso9660';
import { At, DATA_SIZE, SectorMode, toMsf } from '../../../../cores/ps1/cdrom/sector';
import { type InputFile, MIB } from '../../../base/files/read';
import { grouped } from '../../../base/format';
import type { Storage } from './storage';

/** Which part of each raw sector a file holds. */
export interface SectorFormat {
  readonly offset: number;
  readonly size: number;
}

export const RAW: SectorFormat = { offset: 0, size: RAW_SECTOR_SIZE };
export const HEADERLESS: SectorFormat = { offset: At.File, size: RAW_SECTOR_SIZE - At.File };
export const DATA_ONLY: SectorFormat = { offset: At.Mode2Data, size: DATA_SIZE };

export interface Extent {
  readonly firstSector: number;
  readonly count: number;
  readonly format: SectorFormat;
  readonly storage: Storage;
  readonly position: number;
}

export interface DiscImage extends Disc {
  /** The same for two images only if they hold the same disc. */
  readonly fingerprint: string;
}

const MAX_DISC_SIZE = 900 * MIB;
const SYNC = Buffer.from('00ffffffffffffffffffff00', 'hex');
const DATA_SUBHEADER = [0, 0, 8, 0];

export function refuseIfTooLarge(file: InputFile, size: number): void {
  if (size > MAX_DISC_SIZE) {
    throw file.error(`the disc has ${grouped(size)} bytes, over the limit of ${MAX_DISC_SIZE / MIB} MiB for a disc`);
  }
}

/** From a data track's first 64 KiB. */
export function detectFormat(head: Uint8Array): SectorFormat | undefined {
  if (SYNC.equals(head.subarray(0, SYNC.length))) return RAW;
  const magic = Buffer.from(VOLUME_MAGIC, 'latin1');
  // Some tools leave the sectors before the volume descriptor blank, sync and all.
  return [DATA_ONLY, HEADERLESS, RAW].find(({ offset, size }) => {
    const at = VOLUME_DESCRIPTOR_SECTOR * size + At.Mode2Data - offset;
    return magic.equals(head.subarray(at, at + magic.length));
  });
}

/** Sectors that no extent holds are silence. */
export function makeDisc(tracks: readonly Track[], extents: readonly Extent[], sectorCount: number): Disc {
  return {
    tracks,
    sectorCount,
    read(sector, into) {
      into.fill(0);
      const extent = extents.find(({ firstSector, count }) => sector >= firstSector && sector < firstSector + count);
      if (!extent) return;
      const { format, firstSector, storage, position } = extent;
      if (format !== RAW) into.set([...SYNC, ...toMsf(sector), SectorMode.Xa, ...DATA_SUBHEADER, ...DATA_SUBHEADER]);
      storage(
        position + (sector - firstSector) * format.size,
        into.subarray(format.offset, format.offset + format.size),
      );
    },
  };
}
