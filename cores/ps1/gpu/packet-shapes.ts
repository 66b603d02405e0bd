/** What each command's arguments can be, so that a slip in a test is an error and not a mismatch. */
import type { Shape } from '../../registers';
import type { Gp0Packet, Gp1Packet } from './packet-types';

export const BLENDS = ['average', 'add', 'subtract', 'addQuarter'] as const;
export const DEPTHS = [4, 8, 15] as const;
export const DIRECTIONS = ['off', 'fifo', 'toGpu', 'fromGpu'] as const;

type Arguments<Packet, Name> = Packet extends { readonly command: infer Names }
  ? Name extends Names
    ? Exclude<keyof Packet, 'command'>
    : never
  : never;

type CommandTable<Packet extends { readonly command: string }> = {
  readonly [Name in Packet['command']]: Readonly<Record<Arguments<Packet, Name>, Shape>>;
};

const POINT = { x: 'integer', y: 'integer' } as const;
const AREA = { ...POINT, width: 'integer', height: 'integer' } as const;
const RANGE = { start: 'integer', end: 'integer' } as const;
const VERTEX = { ...POINT, color: 'color', u: 'integer', v: 'integer' } as const;
const PAGE = { texturePage: { fields: { ...POINT, depth: { oneOf: DEPTHS }, blend: { oneOf: BLENDS } } } } as const;
const TEXTURE = { textured: 'flag', rawTexture: 'flag', clut: { fields: POINT } } as const;
const OUTLINE = {
  shaded: 'flag',
  semiTransparent: 'flag',
  color: 'color',
  vertices: { listOf: { fields: VERTEX } },
} as const;

export const GP0_COMMANDS: CommandTable<Gp0Packet> = {
  triangle: { ...OUTLINE, ...TEXTURE, ...PAGE },
  quad: { ...OUTLINE, ...TEXTURE, ...PAGE },
  line: OUTLINE,
  polyline: OUTLINE,
  rectangle: { ...AREA, ...VERTEX, ...TEXTURE, semiTransparent: 'flag' },
  fill: { ...AREA, color: 'color' },
  copy: { ...AREA, from: { fields: POINT } },
  upload: AREA,
  download: AREA,
  drawMode: { ...PAGE, dither: 'flag', drawToDisplay: 'flag', flipX: 'flag', flipY: 'flag' },
  textureWindow: { mask: { fields: POINT }, offset: { fields: POINT } },
  drawAreaTopLeft: POINT,
  drawAreaBottomRight: POINT,
  drawOffset: POINT,
  maskBit: { set: 'flag', check: 'flag' },
  clearCache: {},
  requestIrq: {},
  nop: {},
  incomplete: { words: { listOf: 'integer' } },
};

export const GP1_COMMANDS: CommandTable<Gp1Packet> = {
  reset: {},
  resetCommandBuffer: {},
  acknowledgeIrq: {},
  displayEnable: { enabled: 'flag' },
  dmaDirection: { direction: { oneOf: DIRECTIONS } },
  displayStart: POINT,
  horizontalRange: RANGE,
  verticalRange: RANGE,
  displayMode: {
    width: { oneOf: [256, 320, 368, 512, 640] },
    height: { oneOf: [240, 480] },
    standard: { oneOf: ['ntsc', 'pal'] },
    depth: { oneOf: [15, 24] },
    interlaced: 'flag',
  },
  vramSize: { megabytes: { oneOf: [1, 2] } },
  readRegister: { index: 'integer' },
  unknown: { word: 'integer' },
};
