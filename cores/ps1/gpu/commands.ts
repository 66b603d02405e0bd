/** The layout of GP0 and GP1 words, shared by the GPU and the trace's decoder. */

export const GP0_ADDRESS = 0x1f801810;
export const GP1_ADDRESS = 0x1f801814;

/** The top three bits of a GP0 command. */
export const enum Family {
  Misc,
  Polygon,
  Line,
  Rectangle,
  Copy,
  Upload,
  Download,
  Environment,
}

/** GP0 commands that are told by their whole top byte. */
export const enum Gp0 {
  ClearCache = 0x01,
  Fill = 0x02,
  RequestIrq = 0x1f,
  DrawMode = 0xe1,
  TextureWindow = 0xe2,
  AreaTopLeft = 0xe3,
  AreaBottomRight = 0xe4,
  DrawOffset = 0xe5,
  MaskBit = 0xe6,
}

export const enum Gp1 {
  Reset = 0x00,
  ResetCommandBuffer = 0x01,
  AcknowledgeIrq = 0x02,
  DisplayEnable = 0x03,
  DmaDirection = 0x04,
  DisplayStart = 0x05,
  HorizontalRange = 0x06,
  VerticalRange = 0x07,
  DisplayMode = 0x08,
  VramSize = 0x09,
  /** Mirrored up to 0x1f. */
  ReadRegister = 0x10,
}

/** Flags in the first word of a polygon, line or rectangle. */
export const enum Render {
  RawTexture = 1 << 24,
  SemiTransparent = 1 << 25,
  Textured = 1 << 26,
  Quad = 1 << 27,
  Polyline = 1 << 27,
  Shaded = 1 << 28,
}

/** The parameter of GP0(E1h), which a textured polygon also sets in part. */
export const enum DrawMode {
  Dither = 1 << 9,
  DrawToDisplay = 1 << 10,
  UpperBank = 1 << 11,
  FlipX = 1 << 12,
  FlipY = 1 << 13,
  /** Where the texture page is. */
  Page = 0x1f | UpperBank,
  /** What a polygon's texture page attribute replaces. */
  Texpage = 0x9ff,
  All = 0x3fff,
}

/** The parameter of GP1(08h). */
export const enum DisplayMode {
  Lines480 = 1 << 2,
  Pal = 1 << 3,
  Depth24 = 1 << 4,
  Interlaced = 1 << 5,
  Width368 = 1 << 6,
  Reverse = 1 << 7,
}

export const enum Blend {
  Average,
  Add,
  Subtract,
  AddQuarter,
}

export const enum Depth {
  Clut4,
  Clut8,
  Direct,
}

export const enum Vram {
  Width = 1024,
  Height = 512,
  RowShift = 10,
  MaskX = Width - 1,
  MaskY = Height - 1,
  MaskBit = 0x8000,
}

export const gp1Command = (word: number): number => (word >>> 24) & 0x3f;

export const readsRegister = (word: number): boolean => (gp1Command(word) & ~15) === Gp1.ReadRegister;

export const signed11 = (value: number): number => (value << 21) >> 21;
export const vertexX = (word: number): number => signed11(word);
export const vertexY = (word: number): number => signed11(word >> 16);

export const pageX = (mode: number): number => (mode & 15) << 6;
export const pageY = (mode: number): number => (mode & 16) << 4;
export const blendOf = (mode: number): Blend => (mode >> 5) & 3;
export const depthOf = (mode: number): Depth => Math.min((mode >> 7) & 3, Depth.Direct);

export const clutX = (clut: number): number => (clut & 63) << 4;
export const clutY = (clut: number): number => (clut >> 6) & Vram.MaskY;

export const positionX = (word: number): number => word & Vram.MaskX;
export const positionY = (word: number): number => (word >> 16) & Vram.MaskY;
/** In a copy, upload or download, a size of 0 stands for the largest. */
export const transferWidth = (word: number): number => ((word - 1) & Vram.MaskX) + 1;
export const transferHeight = (word: number): number => (((word >> 16) - 1) & Vram.MaskY) + 1;
export const transferWords = (size: number): number => (transferWidth(size) * transferHeight(size) + 1) >> 1;
/** A fill works in units of 16 pixels. */
export const fillX = (word: number): number => word & 0x3f0;
export const fillWidth = (word: number): number => ((word & Vram.MaskX) + 15) & ~15;

const RECTANGLE_SIDES = [0, 1, 8, 16];
/** 0 if the size follows in a word of its own. */
const rectangleSide = (command: number): number => RECTANGLE_SIDES[(command >> 27) & 3];

const rectangleSize = (words: ArrayLike<number>, at: number): number =>
  words[at + (words[at] & Render.Textured ? 3 : 2)];
/** For the packet that starts at `words[at]`. */
export const rectangleWidth = (words: ArrayLike<number>, at: number): number =>
  rectangleSide(words[at]) || positionX(rectangleSize(words, at));
export const rectangleHeight = (words: ArrayLike<number>, at: number): number =>
  rectangleSide(words[at]) || positionY(rectangleSize(words, at));

/** The others, which do nothing or set the drawing area or offset, leave the FIFO even while the GPU draws. */
export function waitsForDrawing(command: number): boolean {
  const family = command >>> 29;
  const number = command >>> 24;
  if (family === Family.Misc) return number === Gp0.ClearCache || number === Gp0.Fill || number === Gp0.RequestIrq;
  return (
    family !== Family.Environment || number === Gp0.DrawMode || number === Gp0.TextureWindow || number === Gp0.MaskBit
  );
}

export const endsPolyline = (word: number): boolean => (word & 0xf000f000) === 0x50005000;

/** The words from one vertex of a polygon or line to the next. */
export function vertexStride(command: number): number {
  const textured = command >>> 29 === Family.Polygon && (command & Render.Textured) !== 0;
  return 1 + (textured ? 1 : 0) + (command & Render.Shaded ? 1 : 0);
}

function lengthOf(command: number): number {
  const firstColor = command & Render.Shaded ? 0 : 1;
  switch (command >>> 29) {
    case Family.Polygon:
      return firstColor + vertexStride(command) * (command & Render.Quad ? 4 : 3);
    case Family.Line:
      return firstColor + vertexStride(command) * 2;
    case Family.Rectangle:
      return 2 + (command & Render.Textured ? 1 : 0) + (rectangleSide(command) ? 0 : 1);
    case Family.Copy:
      return 4;
    case Family.Upload:
    case Family.Download:
      return 3;
    default:
      return command >>> 24 === Gp0.Fill ? 3 : 1;
  }
}

const PACKET_LENGTHS = new Uint8Array(256).map((_, first) => lengthOf(first << 24));

/** The words that a GP0 command needs before it starts; a polyline and an upload go on from there. */
export const packetLength = (command: number): number => PACKET_LENGTHS[command >>> 24];

const CLOCKS_PER_DOT = [10, 8, 5, 4];
const NOMINAL_WIDTHS = [256, 320, 512, 640];

/** Video clock cycles in one pixel. */
export const clocksPerDot = (mode: number): number => (mode & DisplayMode.Width368 ? 7 : CLOCKS_PER_DOT[mode & 3]);
export const nominalWidth = (mode: number): number => (mode & DisplayMode.Width368 ? 368 : NOMINAL_WIDTHS[mode & 3]);

const SHOWS_480 = DisplayMode.Lines480 | DisplayMode.Interlaced;
export const shows480Lines = (mode: number): boolean => (mode & SHOWS_480) === SHOWS_480;
