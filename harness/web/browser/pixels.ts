/** The pixels of the pictures in a page. */
import { hex } from '../../base/format';
import { fromTrueColour, toCss } from '../../picture/colour';
import { h } from './dom';

export interface Point {
  readonly x: number;
  readonly y: number;
}

const probe = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });

/** `expected ■ 0x001F #ff0000` */
export function pixelValue(label: string, image: HTMLImageElement, { x, y }: Point, depth: 15 | 24): HTMLElement {
  if (!probe || x >= image.naturalWidth || y >= image.naturalHeight) return h('span', {}, `${label} none`);
  probe.drawImage(image, -x, -y);
  const [red, green, blue] = probe.getImageData(0, 0, 1, 1).data;
  const pixel = fromTrueColour(red | (green << 8) | (blue << 16), depth);
  const swatch = h('i', { className: 'swatch' });
  swatch.style.background = toCss(pixel, depth);
  return h('span', {}, `${label} `, swatch, `${hex(pixel, Math.ceil(depth / 4))} ${toCss(pixel, depth)}`);
}

function pixelsOf(image: HTMLImageElement): Uint32Array {
  const { naturalWidth: width, naturalHeight: height } = image;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  context?.drawImage(image, 0, 0);
  return new Uint32Array(context?.getImageData(0, 0, width, height).data.buffer ?? new ArrayBuffer(0));
}

/** In reading order. None if the sizes differ. */
export function changedPixels(a: HTMLImageElement, b: HTMLImageElement): Point[] {
  const width = a.naturalWidth;
  if (width !== b.naturalWidth || a.naturalHeight !== b.naturalHeight) return [];
  const [first, second] = [a, b].map(pixelsOf);
  const changed: Point[] = [];
  first.forEach((pixel, i) => pixel !== second[i] && changed.push({ x: i % width, y: Math.floor(i / width) }));
  return changed;
}

/** Pixels this near to each other are one spot. */
const SPOT_GAP = 10;

export function spotsOf(pixels: readonly Point[]): Point[][] {
  let spots: Point[][] = [];
  for (const pixel of pixels) {
    const isNear = ({ x, y }: Point): boolean => Math.hypot(x - pixel.x, y - pixel.y) <= SPOT_GAP;
    const near = spots.filter((spot) => spot.some(isNear));
    spots = [...spots.filter((spot) => !near.includes(spot)), [...near.flat(), pixel]];
  }
  return spots;
}
