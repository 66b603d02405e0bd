import { asWords, type Arena } from '../../arena';
import { ModuleBuilder, type WasmFunction } from '../../compiler/wasm/module';
import { blendOf, depthOf, pageX, pageY, Render } from './commands';
import { Job, JobFlag } from './jobs';
import {
  EDGE_FRACTION,
  FRACTION,
  LOCALS,
  NO_DITHER,
  PARAMETERS,
  Pipeline,
  PixelCode,
  Plane,
  Setting,
  type Addresses,
} from './pixel-code';

const DITHER_MATRIX = [-4, 0, -3, 1, 2, -2, 3, -1, -3, 1, -4, 0, 3, -1, 2, -2];
const QUANTIZE_SIZE = 0x200;
const NEUTRAL_COLOR = 0x808080;
const HALF = 1 << (FRACTION - 1);

export const to15Bit = (color: number): number =>
  ((color >> 3) & 0x1f) | ((color >> 6) & 0x3e0) | ((color >> 9) & 0x7c00);

function pipelineOf(command: number, flags: number, dithered: boolean, oddPairs: boolean): Pipeline {
  const texture = Pipeline.Textured | (depthOf(flags) << Pipeline.DepthShift) | (oddPairs ? Pipeline.OddPairs : 0);
  if (flags & JobFlag.OnlyFetches) return texture | Pipeline.ThroughCache | Pipeline.OnlyFetches;
  let pipeline = flags & JobFlag.CheckMask ? Pipeline.ChecksMask : 0;
  if (command & Render.SemiTransparent) pipeline |= Pipeline.Blended | (blendOf(flags) << Pipeline.BlendShift);
  if (command & Render.Textured) {
    pipeline |= texture | (flags & JobFlag.ThroughCache ? Pipeline.ThroughCache : 0);
    if (command & Render.RawTexture) return pipeline;
    if ((command & 0xffffff) !== NEUTRAL_COLOR) pipeline |= Pipeline.Colored;
  }
  if (command & Render.Shaded) pipeline |= Pipeline.Colored | Pipeline.Shaded;
  return dithered ? pipeline | Pipeline.Colored | Pipeline.Dithered : pipeline;
}

/** Colours the pixels that a shape gives it, by the settings of one job. None of it is state. */
export class Brush {
  /** The order of a trapezoid's rows. */
  upward = false;
  private readonly settings: Int32Array;
  private readonly addresses: Addresses;
  private readonly functions = new Map<Pipeline, WasmFunction>();
  private pipeline = -1;
  private draw: WasmFunction | undefined = undefined;

  constructor(
    private readonly arena: Arena,
    memories: Omit<Addresses, 'settings' | 'dither' | 'quantize'>,
  ) {
    this.settings = asWords(arena.shared(4 * Setting.Count));
    const dither = arena.shared(DITHER_MATRIX.length);
    dither.set(DITHER_MATRIX.map((offset) => offset + NO_DITHER));
    const quantize = arena.shared(QUANTIZE_SIZE).fill(31);
    for (let level = 0; level < 31; level++)
      quantize.fill(level, level && 8 * level + NO_DITHER, 8 * level + 8 + NO_DITHER);
    this.addresses = {
      ...memories,
      settings: this.settings.byteOffset,
      dither: dither.byteOffset,
      quantize: quantize.byteOffset,
    };
  }

  /** Starts with the flat colour of `command`; a shaded or textured primitive then sets its planes. */
  begin(jobs: Int32Array, job: number, command: number, dithered: boolean, oddPairs = false): void {
    const { settings } = this;
    const flags = jobs[job + Job.Flags];
    const pipeline = pipelineOf(command, flags, dithered, oddPairs);
    if (pipeline !== this.pipeline) this.draw = this.functions.get(pipeline) ?? this.compile(pipeline);
    this.pipeline = pipeline;
    this.upward = false;
    settings[Setting.Flags] = flags;
    settings[Setting.ClipLeft] = jobs[job + Job.Left];
    settings[Setting.ClipRight] = jobs[job + Job.Right];
    settings[Setting.FlatColor] = to15Bit(command);
    settings[Plane.Red] = (command & 0xff) << FRACTION;
    settings[Plane.Green] = ((command >> 8) & 0xff) << FRACTION;
    settings[Plane.Blue] = ((command >> 16) & 0xff) << FRACTION;
    if (!(command & Render.Textured)) return;

    const window = jobs[job + Job.TextureWindow];
    const maskU = (window << 3) & 0xf8;
    const maskV = (window >> 2) & 0xf8;
    settings[Setting.KeepU] = maskU ^ 0xff;
    settings[Setting.KeepV] = maskV ^ 0xff;
    settings[Setting.OriginX] = 2 * pageX(flags) + ((((window >> 7) & maskU) << depthOf(flags)) >> 1);
    settings[Setting.OriginY] = pageY(flags) | ((window >> 12) & maskV);
  }

  /** Makes a plane pass through `value` at (x, y). The slopes have `FRACTION` bits. */
  setPlane(plane: Plane, value: number, x: number, y: number, dx: number, dy: number): void {
    const { settings } = this;
    settings[plane] = (value << FRACTION) + HALF - Math.imul(x, dx) - Math.imul(y, dy);
    settings[plane + 1] = dx;
    settings[plane + 2] = dy;
  }

  /** The rows from `top` to before `bottom`. Edges and their steps per row have `EDGE_FRACTION` bits. */
  trapezoid(top: number, bottom: number, left: number, leftStep: number, right: number, rightStep: number): void {
    if (!this.upward) return void this.draw?.(top, bottom, left, leftStep, right, rightStep);
    for (let row = bottom - top - 1; row >= 0; row--) {
      this.draw?.(top + row, top + row + 1, left + Math.imul(row, leftStep), 0, right + Math.imul(row, rightStep), 0);
    }
  }

  box(left: number, top: number, right: number, bottom: number): void {
    this.trapezoid(top, bottom, left << EDGE_FRACTION, 0, right << EDGE_FRACTION, 0);
  }

  private compile(pipeline: Pipeline): WasmFunction {
    const module = new ModuleBuilder(this.arena.memory);
    module.add({ parameters: PARAMETERS, returns: false }, { i32: LOCALS }, new PixelCode(pipeline, this.addresses));
    const [draw] = module.instantiate();
    this.functions.set(pipeline, draw);
    return draw;
  }
}
