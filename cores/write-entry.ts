/** A write to a hardware register as words: the form in which a core may pass many at once, and the trace keeps them. */
import type { Phase, Width, Writer } from './core';

/** An entry is these words, then its values. */
export const enum Header {
  Address,
  Pc,
  Details,
  Frame,
  /** The low 32 bits. */
  Cycle,
  Size,
}

/** Where each part of `Header.Details` starts. */
export const enum Detail {
  Continues = 0,
  By = 1,
  Phase = 3,
  Bytes = 5,
  Scanline = 8,
  Count = 18,
}

export const packWho = (count: number, width: Width, by: Writer): number =>
  (by << Detail.By) | ((width >> 3) << Detail.Bytes) | (count << Detail.Count);

export const packBeam = (phase: Phase, scanline: number): number =>
  (phase << Detail.Phase) | (scanline << Detail.Scanline);

export const packDetails = (count: number, width: Width, by: Writer, phase: Phase, scanline: number): number =>
  packWho(count, width, by) | packBeam(phase, scanline);

export const detail = (details: number, from: Detail, to: Detail): number =>
  (details >>> from) & ((1 << (to - from)) - 1);
