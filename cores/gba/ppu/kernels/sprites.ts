/**
 * A row of one sprite goes into `indices`, and from there into the sprite line. A tile's offset is
 * `(row + (column & columnMask)) & TILE_SPACE`; offsets below `firstVisible` belong to a bitmap.
 */
import { Offset } from '../../bus/memory';
import { Dot, OUTSIDE, type Buffers } from '../line';
import { TILE_BYTES, TILE_SPACE } from '../oam';
import { Vram } from '../registers';
import { alongSpan, inSpan, isZero, tileRow, VECTOR_BYTES } from './common';
import { int, lanes, repeat, when, type Kernel } from './wasm';

/** `place` is where the first tile begins; `step` is negative for a mirrored sprite. */
export const regular =
  ({ indices }: Buffers, colors256: boolean): Kernel =>
  ({ ints: [at], vectors: [mirrored] }, place, end, row, column, step, columnMask, firstVisible) => [
    mirrored.set(lanes.topBit(lanes.each(step))),
    repeat(
      place,
      end,
      VECTOR_BYTES,
      at.set(int.and(int.add(row, int.and(column, columnMask)), TILE_SPACE)),
      when(
        int.below(at, firstVisible),
        [lanes.store(indices.byteOffset, place, lanes.each(OUTSIDE))],
        [lanes.store(indices.byteOffset, place, tileRow(int.add(at, Vram.Obj), colors256, mirrored))],
      ),
      column.set(int.add(column, step)),
    ),
  ];

/** `u` and `v` are the texel at `place`, with eight fraction bits. */
export const affine =
  ({ indices }: Buffers, colors256: boolean): Kernel =>
  ({ ints: [at, x, y] }, place, end, u, v, du, dv, width, height, base, rowBytes, columnMask, firstVisible) => {
    const depth = colors256 ? 1 : 0;
    const row = int.add(int.and(base, int.xor(columnMask, -1)), int.mul(int.shr(y, 3), rowBytes));
    const column = int.add(base, int.mul(int.shr(x, 3), TILE_BYTES << depth));
    const inTile = int.shr(int.add(int.shl(int.and(y, 7), 3), int.and(x, 7)), 1 - depth);
    const byte = int.load8(Offset.Vram + Vram.Obj, at);
    const dot = colors256 ? byte : int.and(int.shr(byte, int.shl(int.and(x, 1), 2)), 15);
    return [
      repeat(
        place,
        end,
        2,
        x.set(int.shr(u, 8)),
        y.set(int.shr(v, 8)),
        when(
          int.and(int.below(x, width), int.below(y, height)),
          [
            at.set(int.and(int.add(row, int.and(column, columnMask), inTile), TILE_SPACE)),
            int.store16(indices.byteOffset, place, int.select(int.below(at, firstVisible), OUTSIDE, dot)),
          ],
          [int.store16(indices.byteOffset, place, OUTSIDE)],
        ),
        u.set(int.add(u, du)),
        v.set(int.add(v, dv)),
      ),
    ];
  };

/** Even a transparent dot gives its priority, and its mosaic, to the dot of lower priority that it meets. */
export const plot =
  ({ indices, dots }: Buffers): Kernel =>
  ({ ints: [place], vectors: [index, old, inside, mark] }, start, end, marks) => {
    const bits = (vector: typeof old, mask: number) => lanes.and(vector, lanes.each(mask));
    const wins = lanes.or(isZero(bits(old, Dot.Index)), lanes.less(bits(mark, Dot.Priority), bits(old, Dot.Priority)));
    const changed = lanes.select(isZero(index), lanes.each(Dot.Priority | Dot.Mosaic), lanes.each(~Dot.Window));
    const drawn = lanes.select(lanes.and(inside, wins, changed), lanes.or(mark, index), old);
    const windowed = lanes.or(old, lanes.and(lanes.andNot(inside, isZero(index)), lanes.each(Dot.Window)));
    return [
      mark.set(lanes.each(marks)),
      alongSpan(
        place,
        start,
        end,
        index.set(lanes.load(indices.byteOffset, place)),
        old.set(lanes.load(dots.byteOffset, place)),
        inside.set(lanes.andNot(inSpan(place, start, end), lanes.topBit(index))),
        when(
          int.and(marks, Dot.Window),
          [lanes.store(dots.byteOffset, place, windowed)],
          [lanes.store(dots.byteOffset, place, drawn)],
        ),
      ),
    ];
  };
