/** A line of a background: colours into `layer`, or where a kernel says so, palette indices into `indices`. */
import { Offset } from '../../bus/memory';
import { OPAQUE, type Buffers } from '../line';
import { Vram } from '../registers';
import { alongLine, asLayer, LINE_END, LINE_START, tileRow, VECTOR_BYTES } from './common';
import { int, lanes, repeat, when, type Bytecode, type Kernel, type Value } from './wasm';

const enum MapEntry {
  Tile = 0x3ff,
  FlipH = 1 << 10,
  FlipV = 1 << 11,
  PaletteShift = 12,
}

/** The sixteen colours of a palette fill two vectors, so no lane has to visit memory. */
function fromSmallPalette(offset: Value, bytePairs: Value): Bytecode {
  return lanes.or(
    lanes.pickBytes(lanes.load(Offset.Palette, offset), bytePairs),
    lanes.pickBytes(lanes.load(Offset.Palette + VECTOR_BYTES, offset), lanes.sub(bytePairs, lanes.each(0x1010))),
  );
}

/**
 * Indices if `colors256`. `mapRow` and `tiles` are offsets in VRAM; `wide` is 32 if the map has a second screen block
 * to the right. Gives 0 if the whole line is transparent.
 */
export const text =
  ({ layer, indices }: Buffers, colors256: boolean): Kernel =>
  ({ ints: [place, column, entry, at, shown], vectors: [dots, bytePairs] }, mapRow, wide, scroll, tiles, row) => {
    const out = (colors256 ? indices : layer).byteOffset;
    const rowBytes = colors256 ? 8 : 4;
    const inMap = int.add(int.shl(int.and(column, 31), 1), int.shl(int.and(column, wide), 6));
    const flippedRow = int.xor(row, int.select(int.and(entry, MapEntry.FlipV), 7, 0));
    const mirrored = lanes.each(int.select(int.and(entry, MapEntry.FlipH), -1, 0));
    const firstWord = int.load32(Offset.Vram, at);
    const anyDot = colors256 ? int.or(firstWord, int.load32(Offset.Vram + 4, at)) : firstWord;
    const inColor = [
      bytePairs.set(lanes.add(lanes.mul(dots, lanes.each(0x0202)), lanes.each(0x0100))),
      dots.set(asLayer(fromSmallPalette(int.shl(int.shr(entry, MapEntry.PaletteShift), 5), bytePairs), dots)),
    ];
    return [
      column.set(int.shr(scroll, 3)),
      place.set(int.sub(LINE_START, int.shl(int.and(scroll, 7), 1))),
      repeat(
        place,
        LINE_END,
        VECTOR_BYTES,
        entry.set(int.load16(Offset.Vram, int.add(mapRow, inMap))),
        at.set(int.add(tiles, int.mul(int.add(int.shl(int.and(entry, MapEntry.Tile), 3), flippedRow), rowBytes))),
        when(
          int.select(int.below(at, Vram.Obj), anyDot, 0),
          [shown.set(1), dots.set(tileRow(at, colors256, mirrored)), ...(colors256 ? [] : inColor)],
          [dots.set(lanes.each(0))],
        ),
        lanes.store(out, place, dots),
        column.set(int.add(column, 1)),
      ),
      shown,
    ];
  };

/** Indices. `x` and `y` have eight fraction bits; the map is 2^`order` tiles wide; a bit of `outside` leaves it. */
export const affine =
  ({ indices }: Buffers): Kernel =>
  ({ ints: [place, tile, last] }, x, y, dx, dy, map, tiles, order, outside) => {
    const tileOf = (position: Value): Bytecode => int.and(int.shr(position, 11), last);
    const inTile = int.add(int.and(int.shr(y, 5), 0x38), int.and(int.shr(x, 8), 7));
    const dot = int.load8(Offset.Vram, int.add(tiles, int.shl(tile, 6), inTile));
    return [
      last.set(int.sub(int.shl(1, order), 1)),
      alongLine(
        place,
        2,
        tile.set(int.load8(Offset.Vram, int.add(map, int.shl(tileOf(y), order), tileOf(x)))),
        int.store16(indices.byteOffset, place, int.select(int.and(int.or(x, y), outside), 0, dot)),
        x.set(int.add(x, dx)),
        y.set(int.add(y, dy)),
      ),
    ];
  };

/** Indices if `paletted`. */
export const bitmap =
  ({ layer, indices }: Buffers, paletted: boolean): Kernel =>
  ({ ints: [place, at] }, x, y, dx, dy, page, width, height) => {
    const out = (paletted ? indices : layer).byteOffset;
    const pixel = paletted
      ? int.load8(Offset.Vram, int.add(page, at))
      : int.or(int.load16(Offset.Vram, int.add(page, at, at)), OPAQUE);
    return [
      alongLine(
        place,
        2,
        at.set(int.add(int.mul(int.shr(y, 8), width), int.shr(x, 8))),
        when(
          int.and(int.below(int.shr(x, 8), width), int.below(int.shr(y, 8), height)),
          [int.store16(out, place, pixel)],
          [int.store16(out, place, 0)],
        ),
        x.set(int.add(x, dx)),
        y.set(int.add(y, dy)),
      ),
    ];
  };

/** The same for a whole row at `at` that is neither turned nor scaled. */
export const bitmapRow =
  ({ layer, indices }: Buffers, paletted: boolean): Kernel =>
  ({ ints: [place] }, at) => [
    alongLine(
      place,
      VECTOR_BYTES,
      paletted
        ? lanes.store(indices.byteOffset, place, lanes.loadBytes(Offset.Vram, at))
        : lanes.store(layer.byteOffset, place, lanes.or(lanes.load(Offset.Vram, at), lanes.each(OPAQUE))),
      at.set(int.add(at, paletted ? VECTOR_BYTES / 2 : VECTOR_BYTES)),
    ),
  ];
