/** A `fmt::Arguments`, whichever layout it came from. */
export interface Message {
  readonly parts: readonly (string | Placeholder)[];
  /** The generation of `core` that made it, which tells what its formatters expect. */
  readonly formatter: 'packed' | 'unpacked';
  /** Whether placeholders have options that could not be read. */
  readonly lacksOptions?: boolean;
}

export interface Placeholder {
  /** The address of the value, and of its `fmt` function. */
  readonly value: number;
  readonly format: number;
  readonly options: Options;
}

/** What follows the colon in `{:*^+#9.2}`. */
export interface Options {
  readonly fill: number;
  readonly align: Align;
  /** From bit 0: `+`, `-`, `#`, `0`, `x?`, `X?`. */
  readonly flags: number;
  readonly width?: number;
  readonly precision?: number;
}

export const enum Align {
  Left,
  Right,
  Center,
  Unknown,
}

export const DEFAULT_OPTIONS: Options = { fill: 0x20, align: Align.Unknown, flags: 0 };

/** Since Rust 1.87 the options but for the two numbers share one word. */
const enum Packed {
  FlagsShift = 21,
  HasWidth = 1 << 27,
  HasPrecision = 1 << 28,
  AlignShift = 29,
}
const FILL_MASK = (1 << Packed.FlagsShift) - 1;
const FLAGS_MASK = 0x3f;

export const unpack = (word: number, width = 0, precision = 0): Options => ({
  fill: word & FILL_MASK,
  align: (word >>> Packed.AlignShift) & 3,
  flags: (word >>> Packed.FlagsShift) & FLAGS_MASK,
  width: word & Packed.HasWidth ? width : undefined,
  precision: word & Packed.HasPrecision ? precision : undefined,
});

export const pack = ({ fill, align, flags, width, precision }: Options): number =>
  fill |
  (flags << Packed.FlagsShift) |
  (width === undefined ? 0 : Packed.HasWidth) |
  (precision === undefined ? 0 : Packed.HasPrecision) |
  (align << Packed.AlignShift);
