/** Pictures that zoom and scroll as one, with a cursor that the pointer or the keyboard moves. */
import { h } from './dom';
import type { Point } from './pixels';

const MAX_ZOOM = 16;
const LONG_STEP = 8;
const STEPS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const ZOOM_KEYS: Readonly<Record<string, number>> = { '+': 1, '=': 1, '-': -1 };

const clamp = (value: number, size: number): number => Math.max(0, Math.min(size - 1, value));

function setNumbers(element: HTMLElement, numbers: object): void {
  for (const [name, value] of Object.entries(numbers)) element.style.setProperty(`--${name}`, String(value));
}

export class Viewer {
  /** Holds the ports, and takes the keys. */
  readonly stage = h('div', { className: 'stage', tabIndex: 0, role: 'group' });
  readonly readout = h('p', { className: 'readout', ariaLive: 'polite' });
  readonly zoomControl: HTMLElement;
  /** Zoom centres on it. */
  cursor: Point | undefined;
  private hovered: Point | undefined;
  private readonly ports: HTMLElement[] = [];
  private readonly zoom = h('input', { type: 'range', min: '1', max: String(MAX_ZOOM), value: '1', className: 'zoom' });
  private readonly zoomLabel = h('output');

  /** `picture` gives the size; `valuesAt` the readout. */
  constructor(
    private readonly picture: HTMLImageElement,
    private readonly valuesAt: (point: Point) => HTMLElement[],
  ) {
    this.zoomControl = h('label', {}, 'Zoom', this.zoom, this.zoomLabel);
    this.zoom.oninput = () => this.zoomTo(this.zoom.valueAsNumber);
    this.stage.ariaLabel = 'Pictures: the arrow keys move from pixel to pixel, and plus and minus zoom';
    this.stage.addEventListener('keydown', (event) => this.onKey(event));
    this.refresh();
  }

  /** A window on `images`, which lie on top of each other. */
  port(...images: HTMLImageElement[]): HTMLElement {
    const sheet = h(
      'div',
      { className: images.length > 1 ? 'sheet wipe' : 'sheet' },
      ...images,
      h('i', { className: 'cursor' }),
    );
    const port = h('div', { className: 'port', tabIndex: -1 }, sheet);
    for (const image of images) image.addEventListener('load', () => setNumbers(image, { width: image.naturalWidth }));
    sheet.onmousemove = ({ clientX, clientY }) => {
      const { left, top } = sheet.getBoundingClientRect();
      const [x, y] = [clientX - left, clientY - top].map((at) => Math.max(0, Math.floor(at / this.zoom.valueAsNumber)));
      this.hover({ x, y });
    };
    sheet.onmouseleave = () => this.hover(undefined);
    sheet.onclick = () => this.point(this.hovered);
    port.onscroll = () => {
      if (port.matches(':hover')) for (const other of this.ports) other.scrollTo(port.scrollLeft, port.scrollTop);
    };
    this.ports.push(port);
    return port;
  }

  /** In every picture. */
  ring(pixels: readonly Point[]): void {
    const [xs, ys] = [pixels.map(({ x }) => x), pixels.map(({ y }) => y)];
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    for (const port of this.ports) {
      const ring = h('i', { className: 'ring' });
      setNumbers(ring, { x, y, across: Math.max(...xs) - x + 1, down: Math.max(...ys) - y + 1 });
      port.firstElementChild?.append(ring);
    }
  }

  zoomTo(zoom: number): void {
    this.zoom.valueAsNumber = zoom;
    this.zoomLabel.textContent = `${this.zoom.value}×`;
    setNumbers(this.stage, { zoom: this.zoom.value });
    this.centre();
  }

  /** Puts the cursor there, and scrolls to it. */
  goTo(point: Point | undefined): void {
    this.hovered = undefined;
    this.point(point);
    this.centre();
  }

  centre(): void {
    const { x, y } = this.cursor ?? this.middle;
    const zoom = this.zoom.valueAsNumber;
    for (const port of this.ports)
      port.scrollTo((x + 0.5) * zoom - port.clientWidth / 2, (y + 0.5) * zoom - port.clientHeight / 2);
  }

  /** For when a picture has changed. */
  refresh(): void {
    const point = this.hovered ?? this.cursor;
    const hint = h('span', { className: 'dim' }, 'Point at a pixel, or use the arrow keys on the picture.');
    this.readout.replaceChildren(...(point ? this.valuesAt(point) : [hint]));
  }

  private get middle(): Point {
    return { x: this.picture.naturalWidth >> 1, y: this.picture.naturalHeight >> 1 };
  }

  private hover(point: Point | undefined): void {
    // With no cursor to go back to, the last pixel stays, so that it can be followed from frame to frame.
    if (point || this.cursor) this.hovered = point;
    this.refresh();
  }

  private point(point: Point | undefined): void {
    this.cursor = point;
    this.stage.classList.toggle('pointed', point !== undefined);
    setNumbers(this.stage, point ?? {});
    this.refresh();
  }

  private onKey(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey, altKey, target } = event;
    if (ctrlKey || metaKey || altKey || target instanceof HTMLInputElement) return;
    if (key === 'Escape') (target as HTMLElement).blur();
    else if (Object.hasOwn(ZOOM_KEYS, key)) this.zoomTo(this.zoom.valueAsNumber + ZOOM_KEYS[key]);
    else if (Object.hasOwn(STEPS, key)) {
      const { x, y } = this.cursor ?? this.hovered ?? this.middle;
      const size = shiftKey ? LONG_STEP : 1;
      const { naturalWidth, naturalHeight } = this.picture;
      this.goTo({ x: clamp(x + STEPS[key].x * size, naturalWidth), y: clamp(y + STEPS[key].y * size, naturalHeight) });
    } else return;
    event.preventDefault();
  }
}
