import type { Picture } from '../../cores/core';
import { grouped, plural } from '../base/format';
import { diffPng, type Difference } from '../picture/compare';
import { encodePng } from '../picture/png';

const sizeOf = ({ width, height }: Pick<Picture, 'width' | 'height'>): string => `${width} x ${height}`;

/** `3 pixels differ, of 38,400, within { x: 120, y: 80, width: 17, height: 17 }` */
export function describeDifference({ expected, actual, changed }: Difference): string {
  if (!changed) return `the sizes differ: expected ${sizeOf(expected)}, received ${sizeOf(actual)}`;
  const { count, box } = changed;
  return (
    `${plural(count, 'pixel')} ${count === 1 ? 'differs' : 'differ'}, of ${grouped(actual.pixels.length)}, ` +
    `within { x: ${box.x}, y: ${box.y}, width: ${box.width}, height: ${box.height} }`
  );
}

/** `the same picture comes 3 frames later` */
export const describeShift = (shift: number): string =>
  `the same picture comes ${plural(Math.abs(shift), 'frame')} ${shift > 0 ? 'later' : 'earlier'}`;

/** By file name. */
export const picturesOf = (difference: Difference): Record<string, Uint8Array> => ({
  'expected.png': encodePng(difference.expected),
  'actual.png': encodePng(difference.actual),
  'diff.png': diffPng(difference),
});
