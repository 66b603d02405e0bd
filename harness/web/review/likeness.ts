/** Which changed pictures are likely to have one cause. */
import { grouped, plural } from '../../base/format';
import { toCss } from '../../picture/colour';
import type { Difference } from '../../picture/compare';
import type { Rectangle } from '../../base/rectangle';

export interface Traits {
  /** The golden's picture comes this many frames later. */
  readonly shift?: number;
  readonly count: number;
  /** Undefined if the sizes differ. */
  readonly box?: Rectangle;
  readonly isWidespread: boolean;
  /** The commonest changes, such as `#ff0000 to #00ff00`, each with its share of the changed pixels. */
  readonly colours: Readonly<Record<string, number>>;
}

const KEPT_COLOURS = 16;
/** How much two changes must have in common. */
const ALIKE = 0.5;
const SAME_COUNT = 0.8;

export function traitsOf({ expected, actual, changed }: Difference, shift: number | undefined): Traits {
  if (!changed) return { shift, count: 0, isWidespread: true, colours: {} };
  const { count, box } = changed;
  const pairs = new Map<number, number>();
  const colourCount = 2 ** actual.depth;
  actual.pixels.forEach((pixel, i) => {
    const pair = expected.pixels[i] * colourCount + pixel;
    if (pixel !== expected.pixels[i]) pairs.set(pair, (pairs.get(pair) ?? 0) + 1);
  });
  const named = (pair: number): string =>
    [Math.floor(pair / colourCount), pair % colourCount].map((pixel) => toCss(pixel, actual.depth)).join(' to ');
  const commonest = [...pairs].sort((a, b) => b[1] - a[1]).slice(0, KEPT_COLOURS);
  const colours = Object.fromEntries(commonest.map(([pair, pixels]) => [named(pair), pixels / count]));
  return { shift, count, box, isWidespread: areaOf(box) > ALIKE * actual.pixels.length, colours };
}

const areaOf = ({ width, height }: Rectangle): number => width * height;

function overlapOf(a: Rectangle, b: Rectangle): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return (Math.max(0, width) * Math.max(0, height)) / Math.max(areaOf(a), areaOf(b));
}

const sharedColours = (a: Traits, b: Traits): number =>
  Object.entries(a.colours).reduce((sum, [pair, share]) => sum + (Object.hasOwn(b.colours, pair) ? share : 0), 0);

/** A title for a group that `first` began and `other` may join; undefined if they are not alike. */
export function likenessOf(first: Traits, other: Traits): string | undefined {
  const [{ box, shift, colours }, { box: otherBox }] = [first, other];
  // One delay shifts a picture that stays for a while by less than one that is gone in a frame.
  if (Math.sign(shift ?? 0) !== Math.sign(other.shift ?? 0)) return undefined;
  if (shift) return `Timing: the same picture comes ${shift > 0 ? 'later' : 'earlier'}`;
  if (!box || !otherBox) return box === otherBox ? 'The size of the picture' : undefined;
  if (Math.min(sharedColours(first, other), sharedColours(other, first)) > ALIKE && first !== other) {
    const [commonest, ...rest] = Object.keys(colours);
    return `Colour: ${commonest}${rest.length > 0 ? ', and others' : ''}`;
  }
  if (first.isWidespread || other.isWidespread) return first === other ? 'Most of the picture' : undefined;
  const size = `${box.width} x ${box.height}`;
  if (first === other) return `${plural(first.count, 'pixel')} at (${box.x}, ${box.y})`;
  if (overlapOf(box, otherBox) > ALIKE) return `The ${size} pixels at (${box.x}, ${box.y})`;
  const isSameShape =
    box.width === otherBox.width &&
    box.height === otherBox.height &&
    Math.min(first.count, other.count) > SAME_COUNT * Math.max(first.count, other.count);
  return isSameShape && first.count > 1
    ? `Something of ${size}, with ${grouped(first.count)} changed pixels`
    : undefined;
}
