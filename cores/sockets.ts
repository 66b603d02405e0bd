import type { Disc } from './disc';

/** `analog` is a DualShock with its light on, and `dualshock` one as it powers up, in digital mode. */
export const PAD_MODELS = ['digital', 'analog', 'dualshock'] as const;
export type PadModel = (typeof PAD_MODELS)[number];

/** A run of sectors that the drive cannot read, the next so many `times` that it comes to one of them. */
export interface BadSectors {
  readonly first: number;
  readonly count: number;
  readonly times: number;
}

/** What can be plugged into a console, and pulled out, at any moment. Ports count from 0, and `null` is nothing. */
export interface Sockets {
  pad(port: number): PadModel | null;
  plug(port: number, model: PadModel | null): void;
  /** The card's own bytes, not a copy. */
  card(port: number): Uint8Array | null;
  /** Takes a whole card's bytes. */
  insertCard(port: number, bytes: Uint8Array | null): void;

  /** It stays in the drive while the lid is open. */
  readonly disc: Disc | null;
  readonly isLidOpen: boolean;
  openLid(): void;
  /** Opens the lid if it is shut, and shuts it on this disc. */
  insertDisc(disc: Disc | null): void;
  /** Until another disc is inserted. */
  failReads(sectors: BadSectors): void;
}
