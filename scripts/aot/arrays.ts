/** Typed arrays, all of which lie in the arena at addresses that are known. */
import type { Frame } from './frame';
import {
  asFloat,
  asIndex,
  asKind,
  i32,
  type Kind,
  known,
  refuse,
  requireStrict,
  Unsupported,
  type Value,
} from './values';

export type TypedArray = Int32Array;

export const WASM_PAGE = 0x10000;

const ELEMENTS: Record<string, readonly [kind: Kind, load: string, store: string]> = {
  Int8Array: ['i32', 'i32.load8_s', 'i32.store8'],
  Uint8Array: ['u31', 'i32.load8_u', 'i32.store8'],
  Int16Array: ['i32', 'i32.load16_s', 'i32.store16'],
  Uint16Array: ['u31', 'i32.load16_u', 'i32.store16'],
  Int32Array: ['i32', 'i32.load', 'i32.store'],
  Uint32Array: ['u32', 'i32.load', 'i32.store'],
  Float64Array: ['f64', 'f64.load', 'f64.store'],
};

export const isTypedArray = (value: unknown): value is TypedArray => ArrayBuffer.isView(value);
export const holdsIntegers = (array: TypedArray): boolean => elementOf(array)[0] !== 'f64';

const elementOf = ({ constructor: { name } }: TypedArray): (typeof ELEMENTS)[string] =>
  ELEMENTS[name] ?? refuse(`No translation for a ${name}`);

/** Whether it is a copy, made by the build, of an array that no field of the core holds. */
const isTable = ({ unit }: Frame, { buffer }: TypedArray): boolean =>
  buffer !== unit.arena.buffer && !unit.graph.views.has(buffer);

function addressOf(frame: Frame, array: TypedArray): number {
  const { arena, constants, layout } = frame.unit;
  if (array.buffer === arena.buffer && array.byteOffset === arena.sharedEnd)
    refuse("The ROM's length is not known to the build: use a view of the whole arena");
  if (isTable(frame, array)) constants.require(array);
  return layout.addressOf(array);
}

function requireWritable(frame: Frame, array: TypedArray): void {
  if (isTable(frame, array) && !frame.unit.constants.isScratch(array))
    refuse('JavaScript would not see this write: keep the array in a field of the core, or make it with `scratch`');
}

function lengthOf({ unit }: Frame, array: TypedArray): string {
  if (!unit.layout.isWholeArena(array)) return i32(array.length);
  return `(i32.mul (memory.size) ${i32(WASM_PAGE / array.BYTES_PER_ELEMENT)})`;
}

const bytes = (array: TypedArray, count: string): string => `(i32.mul ${count} ${i32(array.BYTES_PER_ELEMENT)})`;

/** The operands of a load or store. */
function place(frame: Frame, array: TypedArray, index: Value): string {
  const { isChecked } = frame.unit;
  const code = asIndex(index, isChecked);
  if (isChecked) frame.body.trapUnlessBelow(code, lengthOf(frame, array));
  return `offset=${addressOf(frame, array)} ${bytes(array, code)}`;
}

export function loadElement(frame: Frame, array: TypedArray, index: Value): Value {
  const [kind, load] = elementOf(array);
  return { ...frame.body.load(kind, `(${load} ${place(frame, array, index)})`), isElement: true };
}

export function storeElement(frame: Frame, array: TypedArray, index: Value, value: Value): void {
  const [kind, , store] = elementOf(array);
  requireWritable(frame, array);
  frame.body.add(`(${store} ${place(frame, array, index)} ${asKind(value, kind)})`);
}

export function arrayProperty(frame: Frame, array: TypedArray, key: string): Value {
  const { arena, layout } = frame.unit;
  const isKnown = key === 'byteOffset' ? array.buffer === arena.buffer : !layout.isWholeArena(array);
  if (!isKnown || !/^(length|byteLength|byteOffset)$/.test(key)) refuse(`No translation for this array's ${key}`);
  // Having a place, the array is held to its size by `install`.
  if (!isTable(frame, array)) addressOf(frame, array);
  return known(Reflect.get(array, key));
}

/** `fill`, `set` and `copyWithin`. Positions are clamped as in JavaScript; where `set` would throw, it traps. */
export function callArrayMethod(frame: Frame, array: TypedArray, method: string, values: readonly Value[]): Value {
  const { body } = frame;
  const length = lengthOf(frame, array);
  const at = (of: TypedArray, index: string): string => `(i32.add ${i32(addressOf(frame, of))} ${bytes(of, index)})`;
  const position = (value: Value | undefined, otherwise: string): string => {
    if (!value) return otherwise;
    requireStrict(value);
    return body.load('i32', `(call $position ${asFloat(value)} ${length})`).code;
  };
  const [first = known(undefined), second, third] = values;
  requireWritable(frame, array);
  if (method === 'fill') {
    const [start, end] = [position(second, i32(0)), position(third, length)];
    if (array.BYTES_PER_ELEMENT === 1) {
      const count = `(call $overlap (i32.sub ${end} ${start}) ${length})`;
      body.add(`(memory.fill ${at(array, start)} ${asKind(first, 'i32')} ${count})`);
      return known(array);
    }
    const [index, done, again] = [body.local(known(0)), body.label(), body.label()];
    const next = `(local.get ${index})`;
    const store = body.capture(() => storeElement(frame, array, { is: 'number', kind: 'i32', code: next }, first));
    body.add(`(local.set ${index} ${start})
      (block ${done} (loop ${again} (br_if ${done} (i32.ge_s ${next} ${end})) ${store.lines.join(' ')}
        (local.set ${index} (i32.add ${next} ${i32(1)})) (br ${again})))`);
  } else if (method === 'copyWithin') {
    const [target, start, end] = [position(first, i32(0)), position(second, i32(0)), position(third, length)];
    const count = `(call $overlap (i32.sub ${end} ${start}) (i32.sub ${length} ${target}))`;
    body.add(`(memory.copy ${at(array, target)} ${at(array, start)} ${bytes(array, count)})`);
  } else if (method === 'set' && first.is === 'known' && first.value?.constructor === array.constructor) {
    const source = first.value as TypedArray;
    const count = lengthOf(frame, source);
    const start = second ? body.load('i32', `(i32.trunc_sat_f64_s ${asFloat(second)})`).code : i32(0);
    body.trapUnlessBelow(start, `(call $overlap (i32.add (i32.sub ${length} ${count}) ${i32(1)}) ${i32(2 ** 31 - 1)})`);
    body.add(`(memory.copy ${at(array, start)} ${at(source, i32(0))} ${bytes(source, count)})`);
  } else throw new Unsupported(`No translation for this use of a typed array's ${method}`);
  return known(array);
}

/** See `cores/aot/copy-words.ts`. */
export function copyWords(frame: Frame, [target, at, source, from, count]: readonly Value[]): Value {
  const [to, words] = [target, source].map((value) =>
    value.is === 'known' && value.value instanceof Int32Array ? value.value : refuse('copyWords takes an Int32Array'),
  );
  const start = (array: TypedArray, index: Value): string =>
    `(i32.add ${i32(addressOf(frame, array))} ${bytes(array, asIndex(index, false))})`;
  requireWritable(frame, to);
  frame.body.add(`(call $copyWords ${start(to, at)} ${start(words, from)} ${bytes(to, asIndex(count, false))})`);
  return known(undefined);
}
