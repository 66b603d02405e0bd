import { RAM_SIZE } from '../../../cores/ps1/board';
import type { Gp0Packet, Gp1Packet, GpuPoint } from '../../../cores/ps1/gpu/packet-types';
import type { Packet } from '../../../cores/registers';
import { areaOf, encloses, intersection, type Rectangle } from '../../base/rectangle';
import type { Commanded, Painting } from '../video';

/** The commands that change pixels. */
export type Drawing = Extract<Gp0Packet, { vertices: unknown } | { command: 'rectangle' | 'fill' | 'copy' | 'upload' }>;

interface Stroke<Item> {
  readonly item: Item;
  /** In VRAM. */
  readonly box: Rectangle;
  /** Whether nothing under the box shows through. */
  readonly isSolid: boolean;
  /** Where the display started each time that it was moved since the stroke before. */
  readonly flips: readonly GpuPoint[];
}

const ORIGIN: GpuPoint = { x: 0, y: 0 };
const SETTINGS = ['drawOffset', 'drawAreaTopLeft', 'drawAreaBottomRight', 'displayStart'] as const;
type Setting = (typeof SETTINGS)[number];

function boundsOf(points: readonly GpuPoint[]): Rectangle {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x + 1, height: Math.max(...ys) - y + 1 };
}

/** Whether a quad is a rectangle with level sides. Its vertices come in a Z. */
const isUpright = ([a, b, c, d]: readonly GpuPoint[]): boolean =>
  (a.y === b.y && c.y === d.y && a.x === c.x && b.x === d.x) ||
  (a.x === b.x && c.x === d.x && a.y === c.y && b.y === d.y);

/** A picture is begun by a clear, or by the first stroke in its buffer after the display has moved to another. */
class GpuPainting<Item> implements Painting<Item> {
  private readonly strokes: Stroke<Item>[] = [];
  private readonly settings: Partial<Record<Setting, GpuPoint>> = {};
  private flips: GpuPoint[] = [];
  /** The strokes before this one were placed by settings that we did not see. */
  private firstSure = Infinity;

  add(packet: Packet, item: Item): void {
    const command = packet as Gp0Packet | Gp1Packet;
    switch (command.command) {
      case 'reset':
        return SETTINGS.forEach((name) => this.set(name, ORIGIN));
      case 'displayStart':
      case 'drawOffset':
      case 'drawAreaTopLeft':
      case 'drawAreaBottomRight':
        return this.set(command.command, command);
      case 'fill':
      case 'copy':
      case 'upload':
        return this.stroke(item, command, true);
      case 'rectangle':
        return this.stroke(item, this.placed(command), !command.textured && !command.semiTransparent);
      case 'quad': {
        const isSolid = !command.textured && !command.semiTransparent && isUpright(command.vertices);
        return this.stroke(item, this.placed(boundsOf(command.vertices)), isSolid);
      }
      case 'triangle':
      case 'line':
      case 'polyline':
        return this.stroke(item, this.placed(boundsOf(command.vertices)), false);
    }
  }

  shown(width: number, height: number): { items: Item[]; isWhole: boolean } {
    const start = this.settings.displayStart ?? ORIGIN;
    const screen = { x: start.x, y: start.y, width, height };
    const isElsewhere = ({ x, y }: GpuPoint): boolean =>
      2 * areaOf(intersection(screen, { x, y, width, height })) < areaOf(screen);
    let kept: { item: Item; box: Rectangle }[] = [];
    let [hasMovedAway, begunAt] = [false, -1];
    this.strokes.forEach(({ item, box: whole, isSolid, flips }, index) => {
      hasMovedAway ||= flips.some(isElsewhere);
      const box = intersection(whole, screen);
      if (areaOf(box) === 0) return;
      const isClear = isSolid && 2 * areaOf(box) >= areaOf(screen);
      if (hasMovedAway) kept = [];
      else if (isClear) kept = kept.filter((earlier) => !encloses(box, earlier.box));
      if ((hasMovedAway || isClear) && kept.length === 0) begunAt = index;
      hasMovedAway = false;
      kept.push({ item, box });
    });
    return { items: kept.map(({ item }) => item), isWhole: begunAt >= this.firstSure };
  }

  private set(name: Setting, point: GpuPoint): void {
    this.settings[name] = point;
    if (name === 'displayStart') this.flips.push(point);
    if (SETTINGS.every((each) => this.settings[each])) this.firstSure = Math.min(this.firstSure, this.strokes.length);
  }

  private placed({ x, y, width, height }: Rectangle): Rectangle {
    const { drawOffset = ORIGIN, drawAreaTopLeft = ORIGIN, drawAreaBottomRight = ORIGIN } = this.settings;
    const moved = { x: x + drawOffset.x, y: y + drawOffset.y, width, height };
    return intersection(moved, boundsOf([drawAreaTopLeft, drawAreaBottomRight]));
  }

  private stroke(item: Item, box: Rectangle, isSolid: boolean): void {
    this.strokes.push({ item, box, isSolid, flips: this.flips });
    this.flips = [];
  }
}

export const PS1_VIDEO: Commanded = {
  ports: ['GP0', 'GP1'],
  ram: { address: 0, size: RAM_SIZE },
  painting: () => new GpuPainting(),
};
