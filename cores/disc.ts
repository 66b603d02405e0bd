export const RAW_SECTOR_SIZE = 2352;

export interface Track {
  readonly number: number;
  readonly audio: boolean;
  /** The sector of index 1. Sector 0 is 00:02:00. */
  readonly start: number;
  /** The sector of index 0, where the gap before the track begins. */
  readonly gapStart: number;
}

/** A compact disc, read on demand. */
export interface Disc {
  readonly tracks: readonly Track[];
  readonly sectorCount: number;
  /** Fills `into` with a raw sector, sync and header included, whatever the image holds. Zeros outside the disc. */
  read(sector: number, into: Uint8Array): void;
}
