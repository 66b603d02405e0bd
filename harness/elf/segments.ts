import type { Segment } from '../../cores/core';
import { hex } from '../base/format';

export interface Range {
  readonly start: number;
  readonly size: number;
}

export const contains = ({ start, size }: Range, address: number, length = 1): boolean =>
  address >= start && address + length <= start + size;

export const describeSegment = ({ address, bytes }: Segment): string =>
  `${hex(address)} to ${hex(address + bytes.length - 1)}`;

/** From `address` to the end of the segment that holds it. */
export function bytesFrom(segments: readonly Segment[], address: number): Uint8Array | undefined {
  const found = segments.find((segment) => contains({ start: segment.address, size: segment.bytes.length }, address));
  return found?.bytes.subarray(address - found.address);
}
