/** What the kernels share. A place is a byte offset into a line buffer. */
import { Offset } from '../../bus/memory';
import { Video } from '../../board';
import { OPAQUE, placeOf } from '../line';
import { all, int, lanes, LANES, repeat, type Bytecode, type Value, type Variable } from './wasm';

export const VECTOR_BYTES = 2 * LANES;
export const LINE_START = placeOf(0);
export const LINE_END = placeOf(Video.Width);

/** Runs `body` for each eight pixels of the line, or with a step of 2 for each one. */
export const alongLine = (place: Variable, step: number, ...body: Value[]): Bytecode =>
  all(place.set(LINE_START), repeat(place, LINE_END, step, ...body));

/** Runs `body` for each eight pixels that touch the span. */
export const alongSpan = (place: Variable, start: Value, end: Value, ...body: Value[]): Bytecode =>
  all(place.set(int.and(start, -VECTOR_BYTES)), repeat(place, end, VECTOR_BYTES, ...body));

/** The mask of those of the eight pixels at `place` that lie in the span. */
export function inSpan(place: Value, start: Value, end: Value): Bytecode {
  const places = lanes.add(lanes.each(place), lanes.of(0, 2, 4, 6, 8, 10, 12, 14));
  return lanes.andNot(lanes.less(places, lanes.each(end)), lanes.less(places, lanes.each(start)));
}

export const isZero = (vector: Value): Bytecode => lanes.equal(vector, lanes.each(0));

/** `colors` as a layer has them: opaque unless the index is zero. */
export const asLayer = (colors: Value, indices: Value): Bytecode =>
  lanes.andNot(lanes.or(colors, lanes.each(OPAQUE)), isZero(indices));

/** For `pickBytes`, a lane whose low byte is picked and whose high byte is zero. */
const LOW = 0xff00;
const pattern = (...bytes: number[]): Bytecode => lanes.of(...bytes.map((byte) => LOW | byte));

/** The eight palette indices of a tile's row at `offset` in VRAM. `mirrored` is a mask. */
export function tileRow(offset: Value, colors256: boolean, mirrored: Value): Bytecode {
  if (colors256) {
    const order = lanes.select(mirrored, pattern(7, 6, 5, 4, 3, 2, 1, 0), pattern(0, 1, 2, 3, 4, 5, 6, 7));
    return lanes.pickBytes(lanes.load(Offset.Vram, offset), order);
  }
  const order = lanes.select(mirrored, pattern(3, 3, 2, 2, 1, 1, 0, 0), pattern(0, 0, 1, 1, 2, 2, 3, 3));
  // Lanes cannot be shifted by different amounts, but can be multiplied: the wanted half of each byte goes to the top.
  const [low, high] = [1 << 12, 1 << 8];
  const lift = lanes.select(
    mirrored,
    lanes.of(high, low, high, low, high, low, high, low),
    lanes.of(low, high, low, high, low, high, low, high),
  );
  return lanes.shr(lanes.mul(lanes.pickBytes(lanes.loadWord(Offset.Vram, offset), order), lift), 12);
}
