import {
  blendOf,
  clutX,
  clutY,
  depthOf,
  DisplayMode,
  DrawMode,
  endsPolyline,
  Family,
  fillWidth,
  fillX,
  Gp0,
  Gp1,
  gp1Command,
  nominalWidth,
  packetLength,
  pageX,
  pageY,
  positionX,
  positionY,
  readsRegister,
  rectangleHeight,
  rectangleWidth,
  Render,
  shows480Lines,
  signed11,
  transferHeight,
  transferWidth,
  vertexStride,
  vertexX,
  vertexY,
} from './commands';
import { BLENDS, DEPTHS, DIRECTIONS } from './packet-shapes';
import type { Gp0Packet, Gp1Packet, GpuArea, GpuColor, GpuPoint, GpuTexturePage, GpuVertex } from './packet-types';

const has = (word: number, flag: number): boolean => (word & flag) !== 0;

function color(word: number): GpuColor {
  const rgb = ((word & 0xff) << 16) | (word & 0xff00) | ((word >> 16) & 0xff);
  return `#${rgb.toString(16).padStart(6, '0')}`;
}

const point = (word: number): GpuPoint => ({ x: vertexX(word), y: vertexY(word) });
const position = (word: number): GpuPoint => ({ x: positionX(word), y: positionY(word) });
const corner = (word: number): GpuPoint => ({ x: word & 0x3ff, y: (word >> 10) & 0x3ff });
const texel = (word: number) => ({ u: word & 0xff, v: (word >> 8) & 0xff });

function transferArea(at: number, size: number): GpuArea {
  return { ...position(at), width: transferWidth(size), height: transferHeight(size) };
}

function texturePage(mode: number): GpuTexturePage {
  return { x: pageX(mode), y: pageY(mode), depth: DEPTHS[depthOf(mode)], blend: BLENDS[blendOf(mode)] };
}

function texture([command, , firstTexel]: readonly number[]) {
  if (!has(command, Render.Textured)) return { textured: false };
  const clut = { x: clutX(firstTexel >> 16), y: clutY(firstTexel >> 16) };
  return { textured: true, rawTexture: has(command, Render.RawTexture), clut };
}

function outline(words: readonly number[], textured: boolean) {
  const [command] = words;
  const shaded = has(command, Render.Shaded);
  const isLine = command >>> 29 === Family.Line;
  const vertices: GpuVertex[] = [];
  for (let at = 1; at < words.length; at += vertexStride(command)) {
    if (isLine && vertices.length >= 2 && endsPolyline(words[shaded ? at - 1 : at])) break;
    vertices.push({
      ...point(words[at]),
      ...(shaded && { color: color(words[at - 1]) }),
      ...(textured && texel(words[at + 1])),
    });
  }
  const semiTransparent = has(command, Render.SemiTransparent);
  return { shaded, semiTransparent, ...(!shaded && { color: color(command) }), vertices };
}

function polygon(words: readonly number[]): Gp0Packet {
  const [command] = words;
  const textured = has(command, Render.Textured);
  return {
    command: has(command, Render.Quad) ? 'quad' : 'triangle',
    ...outline(words, textured),
    ...texture(words),
    ...(textured && { texturePage: texturePage(words[2 + vertexStride(command)] >> 16) }),
  };
}

function rectangle(words: readonly number[]): Gp0Packet {
  const [command] = words;
  return {
    command: 'rectangle',
    ...point(words[1]),
    width: rectangleWidth(words, 0),
    height: rectangleHeight(words, 0),
    color: color(command),
    semiTransparent: has(command, Render.SemiTransparent),
    ...texture(words),
    ...(has(command, Render.Textured) && texel(words[2])),
  };
}

function simpleCommand([word, at, size]: readonly number[]): Gp0Packet {
  switch (word >>> 24) {
    case Gp0.ClearCache:
      return { command: 'clearCache' };
    case Gp0.Fill:
      return {
        command: 'fill',
        x: fillX(at),
        y: positionY(at),
        width: fillWidth(size),
        height: positionY(size),
        color: color(word),
      };
    case Gp0.RequestIrq:
      return { command: 'requestIrq' };
    case Gp0.DrawMode:
      return {
        command: 'drawMode',
        texturePage: texturePage(word),
        dither: has(word, DrawMode.Dither),
        drawToDisplay: has(word, DrawMode.DrawToDisplay),
        flipX: has(word, DrawMode.FlipX),
        flipY: has(word, DrawMode.FlipY),
      };
    case Gp0.TextureWindow: {
      const texels = (shift: number) => ((word >> shift) & 31) * 8;
      return {
        command: 'textureWindow',
        mask: { x: texels(0), y: texels(5) },
        offset: { x: texels(10), y: texels(15) },
      };
    }
    case Gp0.AreaTopLeft:
      return { command: 'drawAreaTopLeft', ...corner(word) };
    case Gp0.AreaBottomRight:
      return { command: 'drawAreaBottomRight', ...corner(word) };
    case Gp0.DrawOffset:
      return { command: 'drawOffset', x: signed11(word), y: signed11(word >> 11) };
    case Gp0.MaskBit:
      return { command: 'maskBit', set: has(word, 1), check: has(word, 2) };
    default:
      return { command: 'nop' };
  }
}

/** A packet that lacks words drew nothing, so it must not match as the command that it would have been. */
export function decodeGp0(words: readonly number[]): Gp0Packet {
  const [command] = words;
  if (words.length < packetLength(command)) return { command: 'incomplete', words: words.map((word) => word >>> 0) };
  switch (command >>> 29) {
    case Family.Polygon:
      return polygon(words);
    case Family.Line:
      return { command: has(command, Render.Polyline) ? 'polyline' : 'line', ...outline(words, false) };
    case Family.Rectangle:
      return rectangle(words);
    case Family.Copy:
      return { command: 'copy', from: position(words[1]), ...transferArea(words[2], words[3]) };
    case Family.Upload:
      return { command: 'upload', ...transferArea(words[1], words[2]) };
    case Family.Download:
      return { command: 'download', ...transferArea(words[1], words[2]) };
    default:
      return simpleCommand(words);
  }
}

export function decodeGp1([word]: readonly number[]): Gp1Packet {
  switch (gp1Command(word)) {
    case Gp1.Reset:
      return { command: 'reset' };
    case Gp1.ResetCommandBuffer:
      return { command: 'resetCommandBuffer' };
    case Gp1.AcknowledgeIrq:
      return { command: 'acknowledgeIrq' };
    case Gp1.DisplayEnable:
      return { command: 'displayEnable', enabled: !has(word, 1) };
    case Gp1.DmaDirection:
      return { command: 'dmaDirection', direction: DIRECTIONS[word & 3] };
    case Gp1.DisplayStart:
      return { command: 'displayStart', ...corner(word) };
    case Gp1.HorizontalRange:
      return { command: 'horizontalRange', start: word & 0xfff, end: (word >> 12) & 0xfff };
    case Gp1.VerticalRange:
      return { command: 'verticalRange', start: word & 0x3ff, end: (word >> 10) & 0x3ff };
    case Gp1.DisplayMode:
      return {
        command: 'displayMode',
        width: nominalWidth(word),
        height: shows480Lines(word) ? 480 : 240,
        standard: has(word, DisplayMode.Pal) ? 'pal' : 'ntsc',
        depth: has(word, DisplayMode.Depth24) ? 24 : 15,
        interlaced: has(word, DisplayMode.Interlaced),
      };
    case Gp1.VramSize:
      return { command: 'vramSize', megabytes: has(word, 1) ? 2 : 1 };
    default:
      if (readsRegister(word)) return { command: 'readRegister', index: word & 15 };
      return { command: 'unknown', word: word >>> 0 };
  }
}
