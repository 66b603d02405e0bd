/** From layers to the finished line. */
import { Video } from '../../board';
import { Offset } from '../../bus/memory';
import { COLOR, Dot, Role, type Buffers } from '../line';
import { WINDOW_EFFECTS } from '../registers';
import { alongLine, alongSpan, asLayer, inSpan, isZero, LINE_START, VECTOR_BYTES } from './common';
import { int, lanes, LANES, repeat, when, type Bytecode, type Kernel, type Value } from './wasm';

const CHANNEL_SHIFTS = [0, 5, 10];
const CHANNEL = 31;

const lacks = (vector: Value, bits: Value): Bytecode => isZero(lanes.and(vector, lanes.each(bits)));

/** The offsets of so many vectors in a row, for a loop that does little with each. */
const inARow = (count: number): number[] => Array.from({ length: count }, (_, index) => index * VECTOR_BYTES);

/** A whole line of the buffer at address `line`. */
export const fill: Kernel = ({ vectors: [filler] }, line, value) => [
  filler.set(lanes.each(value)),
  ...inARow(Video.Width / LANES).map((offset) => lanes.store(LINE_START + offset, line, filler)),
];

const COMPARED_AT_ONCE = 8;

/** Gives 1 if the memories at two addresses differ. `length` is a multiple of 128. */
export const differs: Kernel = ({ ints: [end], vectors: [changes] }, first, second, length) => {
  const differences = inARow(COMPARED_AT_ONCE).map((at) => lanes.xor(lanes.load(at, first), lanes.load(at, second)));
  const step = COMPARED_AT_ONCE * VECTOR_BYTES;
  return [
    end.set(int.add(first, length)),
    repeat(first, end, step, changes.set(lanes.or(changes, ...differences)), second.set(int.add(second, step))),
    lanes.any(changes),
  ];
};

/** Gives a span of pixels a window's control. */
export const cover =
  ({ controls: { byteOffset } }: Buffers): Kernel =>
  ({ ints: [place] }, start, end, control) => {
    const covered = lanes.select(inSpan(place, start, end), lanes.each(control), lanes.load(byteOffset, place));
    return [alongSpan(place, start, end, lanes.store(byteOffset, place, covered))];
  };

/** Turns the indices in the low bytes of `from` into the colours of the palette at offset `palette`. */
export const colorize =
  (from: Uint16Array, to: Uint16Array, palette: number): Kernel =>
  ({ ints: [place], vectors: [dots] }, start, end) => {
    const colors = lanes.gather(Offset.Palette + palette, (lane) =>
      int.shl(int.load8(from.byteOffset + 2 * lane, place), 1),
    );
    return [
      alongSpan(
        place,
        start,
        end,
        dots.set(lanes.and(lanes.load(from.byteOffset, place), lanes.each(Dot.Index))),
        when(lanes.any(dots), [dots.set(asLayer(colors, dots))]),
        lanes.store(to.byteOffset, place, dots),
      ),
    ];
  };

/**
 * Lays a background, or the sprites of one priority, over the line. Only with `inFull` does it mind the windows and
 * keep what the effects need. `second` is `SECOND_TARGET` or 0.
 */
export const merge =
  (buffers: Buffers, ofSprites: boolean, inFull: boolean): Kernel =>
  ({ ints: [place], vectors: [color, shown, old] }, start, end, layerBit, role, second, priority) => {
    const at = (line: Uint16Array): Bytecode => lanes.load(line.byteOffset, place);
    const put = (line: Uint16Array, value: Value): Bytecode =>
      lanes.store(line.byteOffset, place, lanes.select(shown, value, at(line)));
    const { layer, spriteColors, dots, controls, top, under, roles } = buffers;
    const steps = [color.set(at(ofSprites ? spriteColors : layer)), shown.set(lanes.topBit(color))];
    let roleOfDot = lanes.each(role);
    if (ofSprites) {
      const priorities = lanes.and(at(dots), lanes.each(Dot.Priority));
      steps.push(shown.set(lanes.and(shown, lanes.equal(priorities, lanes.each(priority)))));
      roleOfDot = lanes.or(roleOfDot, lanes.and(at(dots), lanes.each(Dot.SemiTransparent)));
    }
    if (inFull) {
      steps.push(
        shown.set(lanes.andNot(shown, lacks(at(controls), layerBit))),
        color.set(lanes.or(lanes.and(color, lanes.each(COLOR)), lanes.each(second))),
        old.set(at(top)),
        put(under, old),
        put(roles, roleOfDot),
      );
    }
    return [alongSpan(place, start, end, ...steps, put(top, color))];
  };

/** `row` is the line's offset in the canvas. */
const toCanvas = ({ canvas }: Buffers, row: Value, place: Value, colors: Value): Bytecode =>
  lanes.store(canvas.byteOffset - LINE_START, int.add(row, place), colors);

export const output =
  (buffers: Buffers): Kernel =>
  ({ ints: [place] }, row) => {
    const colors = lanes.and(lanes.load(buffers.top.byteOffset, place), lanes.each(COLOR));
    return [alongLine(place, VECTOR_BYTES, toCanvas(buffers, row, place, colors))];
  };

/**
 * Every effect is (top x weight + other) / 16 on each channel. For a blend, `other` is the colour underneath times
 * EVB; for a fade it is `fadeBias`. `blending` and `fading` are `Role.FirstTarget` if that is BLDCNT's effect.
 */
export const outputWithEffects =
  (buffers: Buffers): Kernel =>
  ({ ints: [place], vectors }, row, blending, eva, evb, fading, fadeWeight, fadeBias) => {
    const [top, under, role, blends, fades, weight, underWeight, bias] = vectors;
    const at = (line: Uint16Array): Bytecode => lanes.load(line.byteOffset, place);
    const channel = (shift: number): Bytecode => {
      const of = (color: Value): Bytecode => lanes.and(lanes.shr(color, shift), lanes.each(CHANNEL));
      const sum = lanes.add(lanes.mul(of(top), weight), lanes.mul(of(under), underWeight), bias);
      return lanes.shl(lanes.min(lanes.shr(sum, 4), lanes.each(CHANNEL)), shift);
    };
    const [red, green, blue] = CHANNEL_SHIFTS.map(channel);
    // A semi-transparent sprite blends even where the window allows no effect.
    const forbidden = lanes.and(lacks(at(buffers.controls), WINDOW_EFFECTS), lanes.each(Role.FirstTarget));
    return [
      alongLine(
        place,
        VECTOR_BYTES,
        top.set(lanes.and(at(buffers.top), lanes.each(COLOR))),
        under.set(at(buffers.under)),
        role.set(lanes.andNot(at(buffers.roles), forbidden)),
        blends.set(lanes.andNot(lanes.topBit(under), lacks(role, int.or(blending, Role.SemiTransparent)))),
        fades.set(lanes.andNot(lanes.each(-1), lacks(role, fading), blends)),
        when(lanes.any(lanes.or(blends, fades)), [
          weight.set(
            lanes.select(blends, lanes.each(eva), lanes.select(fades, lanes.each(fadeWeight), lanes.each(16))),
          ),
          underWeight.set(lanes.and(blends, lanes.each(evb))),
          bias.set(lanes.and(fades, lanes.each(fadeBias))),
          top.set(lanes.or(red, green, blue)),
        ]),
        toCanvas(buffers, row, place, top),
      ),
    ];
  };
