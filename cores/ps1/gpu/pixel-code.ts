/**
 * The pixel pipeline, as WebAssembly written for one combination of settings: texture, shading, dither, blending
 * and mask. A function draws the rows between two straight edges.
 */
import { Code, Load, Op, Store } from '../../compiler/wasm/code';
import { Blend, Depth, Vram } from './commands';
import { JobFlag } from './jobs';

/** Colours and texture coordinates are interpolated with this many fraction bits, and edges with that many. */
export const FRACTION = 12;
export const EDGE_FRACTION = 20;

/** What a function is written for. The texture depth and the blend mode lie above these. */
export const enum Pipeline {
  Plain = 0,
  Textured = 1 << 0,
  /** The colour comes from the red, green and blue planes. */
  Colored = 1 << 1,
  /** Those planes are not level. */
  Shaded = 1 << 2,
  Dithered = 1 << 3,
  Blended = 1 << 4,
  ChecksMask = 1 << 5,
  ThroughCache = 1 << 6,
  /** It fills the texture cache, and writes no pixel. */
  OnlyFetches = 1 << 7,
  /** A sprite from an odd u. Its pairs of texels straddle the cache's lines, and such a pair repeats its first. */
  OddPairs = 1 << 8,
  DepthShift = 9,
  BlendShift = 11,
}

/** The texture cache's lines. A tag is the line's offset in VRAM, in bytes. */
export const enum CacheLine {
  Count = 256,
  Shift = 3,
  Bytes = 1 << Shift,
  Empty = -1,
}

/** An attribute's value at pixel (x, y) is `base + x * dx + y * dy`; these are its three words in the settings. */
export const enum Plane {
  Red = 0,
  Green = 3,
  Blue = 6,
  U = 9,
  V = 12,
}

/** The other words that a function reads. */
export const enum Setting {
  /** The job's. */
  Flags = 15,
  ClipLeft,
  ClipRight,
  /** 15-bit, for an untextured primitive that is not `Colored`. */
  FlatColor,
  /** A texel lies at these bits of u and v, plus the origin, whose x is in bytes. */
  KeepU,
  KeepV,
  OriginX,
  OriginY,
  Count,
}

/** Where things are in the arena. */
export interface Addresses {
  readonly vram: number;
  readonly clut: number;
  readonly cacheTags: number;
  readonly cacheTexels: number;
  /** A word that is no longer 0 once the cache has given other texels than VRAM has. */
  readonly staleTexels: number;
  readonly settings: number;
  /** The 4 x 4 matrix, each offset plus `NO_DITHER`. */
  readonly dither: number;
  /** From a channel of up to nine bits, plus its entry in the matrix, to five bits. */
  readonly quantize: number;
}
export const NO_DITHER = 4;

const enum Local {
  // The parameters.
  Y,
  EndY,
  Left,
  LeftStep,
  Right,
  RightStep,
  // The pixel's offset in VRAM, and that of the row's end.
  At,
  End,
  X,
  Pixel,
  Back,
  Scratch,
  SetMask,
  /** A texel's offset in VRAM, and its line in the cache. */
  Texel,
  Line,
  /** Each word of the settings has a local from here on; a plane's first holds its value at the pixel. */
  Settings,
  Count = Settings + Setting.Count,
}
export const PARAMETERS = Local.At;
export const LOCALS = Local.Count - PARAMETERS;

const ROW_BYTES_SHIFT = Vram.RowShift + 1;
/** Red, blue and green with gaps between them, so that one addition serves all three. */
const CHANNELS = 0x03e07c1f;
const CARRIES = 0x04008020;
const COLOR_PLANES = [Plane.Red, Plane.Green, Plane.Blue];

function localsOf(plane: Plane): { value: number; dx: number; dy: number } {
  const value = Local.Settings + plane;
  return { value, dx: value + 1, dy: value + 2 };
}

export class PixelCode extends Code {
  /** Those that change from pixel to pixel. */
  private readonly planes: Plane[];

  constructor(
    private readonly pipeline: Pipeline,
    private readonly addresses: Addresses,
  ) {
    super();
    this.planes = [
      ...(this.has(Pipeline.Shaded) ? COLOR_PLANES : []),
      ...(this.has(Pipeline.Textured) ? [Plane.U, Plane.V] : []),
    ];
    for (let word = 0; word < Setting.Count; word++) this.readSetting(word).set(Local.Settings + word);
    this.setting(Setting.Flags).with(Op.And, JobFlag.SetMask).set(Local.SetMask);

    const nextRow = this.loop();
    this.row();
    this.get(Local.Left).get(Local.LeftStep).op(Op.Add).set(Local.Left);
    this.get(Local.Right).get(Local.RightStep).op(Op.Add).set(Local.Right);
    this.get(Local.Y).with(Op.Add, 1).tee(Local.Y).get(Local.EndY).op(Op.LtS).brIf(nextRow).end();
  }

  private has(feature: Pipeline): boolean {
    return (this.pipeline & feature) !== 0;
  }

  private setting(word: number): this {
    return this.get(Local.Settings + word);
  }

  private readSetting(word: number): this {
    return this.read(this.addresses.settings + 4 * word);
  }

  /** The column of an edge, or the clip setting if `beyond` holds between the two. */
  private clipped(edge: Local, beyond: Op, clip: Setting): this {
    this.setting(clip).get(edge).with(Op.ShrS, EDGE_FRACTION).tee(Local.Scratch);
    return this.get(Local.Scratch).setting(clip).op(beyond).op(Op.Select);
  }

  /** Turns the column on the stack into an offset in VRAM. */
  private inRow(): this {
    return this.with(Op.Shl, 1).get(Local.Y).with(Op.And, Vram.MaskY).with(Op.Shl, ROW_BYTES_SHIFT).op(Op.Add);
  }

  private row(): void {
    const done = this.block();
    this.const(JobFlag.SkipEvenRows).get(Local.Y).with(Op.And, 1).op(Op.Shl);
    this.setting(Setting.Flags).op(Op.And).brIf(done);
    this.clipped(Local.Left, Op.LtS, Setting.ClipLeft).tee(Local.X).inRow().tee(Local.At);
    this.clipped(Local.Right, Op.GtS, Setting.ClipRight).inRow().tee(Local.End).op(Op.GeS).brIf(done);
    if (this.pipeline === Pipeline.Plain) this.fillWide();
    for (const plane of this.planes) this.startPlane(plane);

    const nextPixel = this.loop();
    this.pixel();
    for (const plane of this.planes) this.stepPlane(plane);
    this.get(Local.At).with(Op.Add, 2).tee(Local.At).get(Local.End).op(Op.LtS).brIf(nextPixel).end();
    this.end();
  }

  private startPlane(plane: Plane): void {
    const { value, dx, dy } = localsOf(plane);
    this.readSetting(plane).get(Local.X).get(dx).op(Op.Mul).op(Op.Add);
    this.get(Local.Y).get(dy).op(Op.Mul).op(Op.Add).set(value);
  }

  private stepPlane(plane: Plane): void {
    const { value, dx } = localsOf(plane);
    this.get(value).get(dx).op(Op.Add).set(value);
  }

  /** A plain run goes eight pixels at a time, for as long as that leaves one over. */
  private fillWide(): void {
    this.setting(Setting.FlatColor).get(Local.SetMask).op(Op.Or).with(Op.Mul, 0x10001).set(Local.Pixel);
    const next = this.loop();
    this.get(Local.At).with(Op.Add, 16).get(Local.End).op(Op.LtS).if();
    for (let at = 0; at < 16; at += 4)
      this.get(Local.At)
        .get(Local.Pixel)
        .store(Store.I32, this.addresses.vram + at);
    this.get(Local.At).with(Op.Add, 16).set(Local.At).br(next).end().end();
  }

  private pixel(): void {
    if (this.has(Pipeline.OnlyFetches)) return void this.texel().op(Op.Drop);
    const { vram } = this.addresses;
    const textured = this.has(Pipeline.Textured);
    const leftOut = this.block();
    if (this.has(Pipeline.ChecksMask)) this.get(Local.At).load(Load.U16, vram).with(Op.And, Vram.MaskBit).brIf(leftOut);
    if (textured) this.texel().tee(Local.Pixel).op(Op.Eqz).brIf(leftOut);
    if (this.has(Pipeline.Colored)) this.color().set(Local.Pixel);
    else if (!textured) this.setting(Setting.FlatColor).set(Local.Pixel);
    if (this.has(Pipeline.Blended)) {
      // Of a texture, only texels with their top bit set are blended, and they keep it.
      if (textured) this.get(Local.Pixel).with(Op.And, Vram.MaskBit).if();
      this.blend();
      if (textured) this.with(Op.Or, Vram.MaskBit).set(Local.Pixel).end();
      else this.with(Op.And, ~Vram.MaskBit).set(Local.Pixel);
    }
    this.get(Local.At).get(Local.Pixel).get(Local.SetMask).op(Op.Or).store(Store.I16, vram);
    this.end();
  }

  /** Pushes the texel's colour. It lies at `(u & keepU) in bytes + originX`, in row `v & keepV | originY`. */
  private texel(): this {
    const depth: Depth = (this.pipeline >> Pipeline.DepthShift) & 3;
    this.setting(Plane.U).with(Op.ShrS, FRACTION);
    if (this.has(Pipeline.OddPairs)) {
      const lineTexels = (2 * CacheLine.Bytes) >> depth;
      this.tee(Local.Scratch)
        .get(Local.Scratch)
        .with(Op.And, lineTexels - 1)
        .op(Op.Eqz)
        .op(Op.Sub);
    }
    this.setting(Setting.KeepU).op(Op.And);
    if (depth === Depth.Clut4) this.tee(Local.Scratch).with(Op.ShrU, 1);
    if (depth === Depth.Direct) this.with(Op.Shl, 1);
    this.setting(Setting.OriginX)
      .op(Op.Add)
      .with(Op.And, 2 * Vram.Width - 1);
    this.setting(Plane.V).with(Op.ShrS, FRACTION).setting(Setting.KeepV).op(Op.And);
    this.setting(Setting.OriginY).op(Op.Or).with(Op.Shl, ROW_BYTES_SHIFT).op(Op.Or);
    const kind = depth === Depth.Direct ? Load.U16 : Load.U8;
    if (this.has(Pipeline.ThroughCache)) this.loadFromCache(kind, depth);
    else this.load(kind, this.addresses.vram);
    if (depth === Depth.Direct) return this;
    if (depth === Depth.Clut4) this.get(Local.Scratch).with(Op.And, 1).with(Op.Shl, 2).op(Op.ShrU).with(Op.And, 15);
    return this.with(Op.Shl, 1).load(Load.U16, this.addresses.clut);
  }

  /** The lines tile VRAM in blocks of 4 across and 64 down for 4-bit textures, and of 8 by 32 for others. */
  private loadFromCache(kind: Load, depth: Depth): void {
    const { vram, cacheTags, cacheTexels, staleTexels } = this.addresses;
    const across = depth === Depth.Clut4 ? 4 : 8;
    const tag = (): this => this.get(Local.Texel).with(Op.And, -CacheLine.Bytes);
    const tagAt = (): this => this.get(Local.Line).with(Op.Shl, 2);
    const texelsAt = (): this => this.get(Local.Line).with(Op.Shl, CacheLine.Shift);
    const cached = (): this =>
      texelsAt()
        .get(Local.Texel)
        .with(Op.And, CacheLine.Bytes - 1)
        .op(Op.Or)
        .load(kind, cacheTexels);
    this.tee(Local.Texel)
      .with(Op.ShrU, CacheLine.Shift)
      .with(Op.And, across - 1);
    this.get(Local.Texel).with(Op.ShrU, ROW_BYTES_SHIFT).with(Op.Mul, across).op(Op.Or);
    this.with(Op.And, CacheLine.Count - 1).set(Local.Line);

    tagAt().load(Load.I32, cacheTags);
    tag().op(Op.Ne).if();
    tagAt();
    tag().store(Store.I32, cacheTags);
    for (let at = 0; at < CacheLine.Bytes; at += 4) {
      texelsAt();
      tag()
        .load(Load.I32, vram + at)
        .store(Store.I32, cacheTexels + at);
    }
    this.end();
    cached().get(Local.Texel).load(kind, vram).op(Op.Ne).if();
    this.const(0).const(1).store(Store.I32, staleTexels).end();
    cached();
  }

  /** The planes' colour, which scales the texel if there is one: 80h leaves that as it is. */
  private color(): this {
    const { dither, quantize } = this.addresses;
    const textured = this.has(Pipeline.Textured);
    const dithered = this.has(Pipeline.Dithered);
    if (dithered) {
      this.get(Local.Y).with(Op.And, 3).with(Op.Shl, 2).get(Local.At).with(Op.ShrU, 1).with(Op.And, 3).op(Op.Or);
      this.load(Load.U8, dither).set(Local.Scratch);
    }
    if (textured) this.get(Local.Pixel).with(Op.And, Vram.MaskBit);
    else this.const(0);
    COLOR_PLANES.forEach((plane, channel) => {
      this.setting(plane).with(Op.ShrS, FRACTION).with(Op.And, 0xff);
      if (textured)
        this.get(Local.Pixel)
          .with(Op.ShrU, 5 * channel)
          .with(Op.And, 31)
          .op(Op.Mul)
          .with(Op.ShrU, 4);
      if (dithered) this.get(Local.Scratch).op(Op.Add).load(Load.U8, quantize);
      else this.load(Load.U8, quantize + NO_DITHER);
      this.with(Op.Shl, 5 * channel).op(Op.Or);
    });
    return this;
  }

  /** Mixes the pixel with the one in VRAM. */
  private blend(): void {
    const mode: Blend = (this.pipeline >> Pipeline.BlendShift) & 3;
    const spread = (): this => this.with(Op.Mul, 0x10001).with(Op.And, CHANNELS);
    this.get(Local.At).load(Load.U16, this.addresses.vram);
    spread();
    if (mode === Blend.Subtract) this.with(Op.Or, CARRIES);
    this.get(Local.Pixel);
    spread();
    if (mode === Blend.AddQuarter) this.with(Op.ShrU, 2).with(Op.And, CHANNELS);
    this.op(mode === Blend.Subtract ? Op.Sub : Op.Add);
    if (mode === Blend.Average) {
      this.with(Op.ShrU, 1);
    } else {
      // Each carry bit becomes a mask for its channel: one that overflowed, or one that did not underflow.
      this.tee(Local.Back).get(Local.Back).with(Op.And, CARRIES).tee(Local.Scratch);
      this.get(Local.Scratch).with(Op.ShrU, 5).op(Op.Sub);
      this.op(mode === Blend.Subtract ? Op.And : Op.Or);
    }
    this.with(Op.And, CHANNELS).tee(Local.Back).get(Local.Back).with(Op.ShrU, 16).op(Op.Or);
  }
}
