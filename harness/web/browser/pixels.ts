/** Pictures at a crisp zoom, and the values of their pixels under the pointer. */
import { hex } from '../../base/format';
import { fromTrueColour, toCss } from '../../picture/colour';
import { h } from './dom';

export function zoomed(src: string, alt: string): HTMLImageElement {
  const image = h('img', { src, alt, draggable: false });
  image.onload = () => image.style.setProperty('--width', `${image.naturalWidth}px`);
  return image;
}

export function zoomControl(target: HTMLElement, zoom: number): HTMLElement {
  const value = h('output');
  const input = h('input', { type: 'range', min: '1', max: '16', value: String(zoom), className: 'zoom' });
  const apply = (): void => {
    target.style.setProperty('--zoom', input.value);
    value.textContent = `${input.value}×`;
  };
  input.oninput = apply;
  apply();
  return h('label', {}, 'Zoom', input, value);
}

export function pixelUnder(image: HTMLImageElement, { clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, top, width } = image.getBoundingClientRect();
  const scale = image.naturalWidth / width;
  return { x: Math.max(0, Math.floor((clientX - left) * scale)), y: Math.max(0, Math.floor((clientY - top) * scale)) };
}

const probe = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });

/** `expected ■ 0x001F #ff0000` */
export function pixelValue(label: string, image: HTMLImageElement, x: number, y: number, depth: 15 | 24): HTMLElement {
  if (!probe || x >= image.naturalWidth || y >= image.naturalHeight) return h('span', {}, `${label} none`);
  probe.drawImage(image, -x, -y);
  const [red, green, blue] = probe.getImageData(0, 0, 1, 1).data;
  const pixel = fromTrueColour(red | (green << 8) | (blue << 16), depth);
  const swatch = h('i', { className: 'swatch' });
  swatch.style.background = toCss(pixel, depth);
  return h('span', {}, `${label} `, swatch, `${hex(pixel, Math.ceil(depth / 4))} ${toCss(pixel, depth)}`);
}

export const readout = (): HTMLElement =>
  h('p', { className: 'readout' }, h('span', { className: 'dim' }, 'Point at a pixel for its value.'));
