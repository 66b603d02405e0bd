/** GPU commands as tests match them and traces show them. See docs/ps1-gpu-trace.md. */

/** `'#rrggbb'`, in lower case, with all eight bits of each channel as they were sent. */
export type GpuColor = `#${string}`;
export type GpuPoint = { readonly x: number; readonly y: number };
export type GpuArea = GpuPoint & { readonly width: number; readonly height: number };

/** As sent: the drawing offset is not added. `color` if shaded; `u` and `v` if textured. */
export type GpuVertex = GpuPoint & { readonly color?: GpuColor; readonly u?: number; readonly v?: number };

export type GpuBlend = 'average' | 'add' | 'subtract' | 'addQuarter';
/** `x` and `y` are in VRAM pixels. */
export type GpuTexturePage = GpuPoint & { readonly depth: 4 | 8 | 15; readonly blend: GpuBlend };

type Shaded = {
  readonly shaded: boolean;
  readonly semiTransparent: boolean;
  /** If not shaded. */
  readonly color?: GpuColor;
  readonly vertices: readonly GpuVertex[];
};

/** `rawTexture` and `clut` are there if `textured`. */
type Textured = { readonly textured: boolean; readonly rawTexture?: boolean; readonly clut?: GpuPoint };

type Command<Name extends string, Arguments = unknown> = { readonly command: Name } & Arguments;

export type Gp0Packet =
  | Command<'triangle' | 'quad', Shaded & Textured & { readonly texturePage?: GpuTexturePage }>
  | Command<'line' | 'polyline', Shaded>
  | Command<'rectangle', GpuArea & Textured & GpuVertex & { readonly semiTransparent: boolean }>
  | Command<'fill', GpuArea & { readonly color: GpuColor }>
  | Command<'copy', GpuArea & { readonly from: GpuPoint }>
  | Command<'upload' | 'download', GpuArea>
  | Command<
      'drawMode',
      {
        readonly texturePage: GpuTexturePage;
        readonly dither: boolean;
        readonly drawToDisplay: boolean;
        readonly flipX: boolean;
        readonly flipY: boolean;
      }
    >
  | Command<'textureWindow', { readonly mask: GpuPoint; readonly offset: GpuPoint }>
  | Command<'drawAreaTopLeft' | 'drawAreaBottomRight' | 'drawOffset', GpuPoint>
  | Command<'maskBit', { readonly set: boolean; readonly check: boolean }>
  | Command<'clearCache' | 'requestIrq' | 'nop'>
  | Command<'incomplete', { readonly words: readonly number[] }>;

export type Gp1Packet =
  | Command<'reset' | 'resetCommandBuffer' | 'acknowledgeIrq'>
  | Command<'displayEnable', { readonly enabled: boolean }>
  | Command<'dmaDirection', { readonly direction: 'off' | 'fifo' | 'toGpu' | 'fromGpu' }>
  | Command<'displayStart', GpuPoint>
  | Command<'horizontalRange' | 'verticalRange', { readonly start: number; readonly end: number }>
  | Command<
      'displayMode',
      {
        readonly width: number;
        readonly height: 240 | 480;
        readonly standard: 'ntsc' | 'pal';
        readonly depth: 15 | 24;
        readonly interlaced: boolean;
      }
    >
  | Command<'vramSize', { readonly megabytes: 1 | 2 }>
  | Command<'readRegister', { readonly index: number }>
  | Command<'unknown', { readonly word: number }>;
