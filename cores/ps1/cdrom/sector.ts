/** The layout of a sector, and positions on a disc. */

export const DATA_SIZE = 0x800;
export const SECTORS_PER_SECOND = 75;
/** Sector 0 is at 00:02:00. */
export const LEAD_IN = 2 * SECTORS_PER_SECOND;

/** Offsets in a raw sector. */
export const enum At {
  Header = 12,
  Mode = 15,
  Mode1Data = 16,
  File = Mode1Data,
  Channel = 17,
  Submode = 18,
  SubheaderEnd = 20,
  Mode2Data = 24,
}

/** Values of a sector's mode byte. The PlayStation's discs use the second. */
export const enum SectorMode {
  Plain = 1,
  Xa = 2,
}

/** The bits of Setmode. */
export const enum Mode {
  Cdda = 1 << 0,
  AutoPause = 1 << 1,
  Report = 1 << 2,
  XaFilter = 1 << 3,
  WholeSector = 1 << 5,
  XaAdpcm = 1 << 6,
  DoubleSpeed = 1 << 7,
}

/** The part of a raw sector that the CPU gets. */
export function payloadOf(sector: Uint8Array, mode: number): Uint8Array {
  if (mode & Mode.WholeSector) return sector.subarray(At.Header);
  const start = sector[At.Mode] === SectorMode.Plain ? At.Mode1Data : At.Mode2Data;
  return sector.subarray(start, start + DATA_SIZE);
}

export const toBcd = (value: number): number => ((Math.floor(value / 10) % 10) << 4) | (value % 10);

/** NaN if it is not BCD. */
export const fromBcd = (byte: number): number =>
  byte >> 4 > 9 || (byte & 0xf) > 9 ? NaN : (byte >> 4) * 10 + (byte & 0xf);

/** A number of sectors as minutes, seconds and frames, in BCD. */
export function toTime(sectors: number): number[] {
  const seconds = Math.floor(sectors / SECTORS_PER_SECOND);
  return [Math.floor(seconds / 60), seconds % 60, sectors % SECTORS_PER_SECOND].map(toBcd);
}

export const toMsf = (sector: number): number[] => toTime(sector + LEAD_IN);

export function fromMsf(bytes: ArrayLike<number>): number | undefined {
  const [minutes, seconds, frames] = Array.from(bytes, fromBcd);
  const valid = minutes >= 0 && seconds < 60 && frames < SECTORS_PER_SECOND;
  return valid ? (minutes * 60 + seconds) * SECTORS_PER_SECOND + frames - LEAD_IN : undefined;
}
