/**
 * A job is a GPU command together with all the settings that it depends on, laid out in an Int32Array,
 * so that it can be carried out long after it was sent, or never.
 */
import { Vram } from './commands';

export const enum JobKind {
  Polygon,
  Line,
  Rectangle,
  Fill,
  Copy,
  /** Its words: position, size, the number of the first pixel, then pixels. */
  Upload,
  /** Its words: the CLUT attribute and the number of colours. */
  LoadClut,
  /** The picture that a frame shows. Its words are `Shown`. */
  Capture,
  /** Rows of the next capture as they were when the beam passed. Its words are `Shown` too. */
  Band,
}

export const enum Shown {
  X,
  Y,
  Width,
  Rows,
  Is24Bit,
  IsOn,
  /** How many rows the frame's earlier bands hold. */
  KeptRows,
  Count,
}

/** Offsets in a job. */
export const enum Job {
  Kind,
  Length,
  PreviousLength,
  /** The job writes nothing outside of this box, whose right and bottom are exclusive. Rows from 512 on are mirrors. */
  Left,
  Top,
  Right,
  Bottom,
  /** `DrawMode` and `JobFlag` bits. */
  Flags,
  TextureWindow,
  OffsetX,
  OffsetY,
  Words,
}

export const enum JobFlag {
  SetMask = 1 << 15,
  CheckMask = 1 << 16,
  Masks = SetMask | CheckMask,
  /** While a 480-line picture is shown, drawing leaves out the rows of the field that is on the screen. */
  SkipEvenRows = 1 << 17,
  SkipOddRows = 1 << 18,
  SkipRows = SkipEvenRows | SkipOddRows,
  /** Replaces every pixel in its box, skipped rows apart, whatever was there. */
  Covers = 1 << 19,
  Dead = 1 << 20,
  /** See `TextureCache`. */
  ThroughCache = 1 << 21,
  OnlyFetches = 1 << 22,
}

export const areaOf = (jobs: Int32Array, job: number): number =>
  (jobs[job + Job.Right] - jobs[job + Job.Left]) * (jobs[job + Job.Bottom] - jobs[job + Job.Top]);

/** Whether a job's box meets an area that wraps around the edges of VRAM. */
export function touches(jobs: Int32Array, job: number, x: number, y: number, width: number, height: number): boolean {
  'use inline';
  return (
    overlaps(x, width, jobs[job + Job.Left], jobs[job + Job.Right], Vram.Width) &&
    overlaps(y, height, jobs[job + Job.Top], jobs[job + Job.Bottom], Vram.Height)
  );
}

/** Whether a run that wraps at `period` meets the one from `low` to before `high`. */
export function overlaps(start: number, length: number, low: number, high: number, period: number): boolean {
  return (start < high && start + length > low) || start + length - period > low;
}

export const skipsRow = (flags: number, y: number): boolean => (flags & (JobFlag.SkipEvenRows << (y & 1))) !== 0;

/** A triangle or line that is larger than this is not drawn. */
export const tooLarge = (width: number, height: number): boolean => width > 1023 || height > 511;

export const spread = (a: number, b: number, c: number): number => Math.max(a, b, c) - Math.min(a, b, c);
