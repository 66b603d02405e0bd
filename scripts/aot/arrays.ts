/** Typed arrays, all of which lie in the arena at addresses that are known. */
import type { Frame } from './frame';
import { asInt, asKind, i32, type Kind, known, Unsupported, type Value } from './values';

export type TypedArray = Int32Array;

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
export const holdsIntegers = (array: TypedArray): boolean => ELEMENTS[array.constructor.name][0] !== 'f64';

const bytes = (array: TypedArray, count: string): string => `(i32.mul ${count} ${i32(array.BYTES_PER_ELEMENT)})`;

/** The operands of a load or store. */
function place({ body, unit }: Frame, array: TypedArray, index: Value): string {
  // The arena's own length, and so that of a view that reaches its end, depends on the program.
  const isOpenEnded =
    array.byteOffset + array.byteLength === array.buffer.byteLength && array.buffer === unit.arena.buffer;
  if (unit.isChecked && !isOpenEnded) body.trapUnlessBelow(asInt(index), array.length);
  return `offset=${unit.layout.addressOf(array)} ${bytes(array, asInt(index))}`;
}

export function loadElement(frame: Frame, array: TypedArray, index: Value): Value {
  const [kind, load] = ELEMENTS[array.constructor.name];
  return frame.body.load(kind, `(${load} ${place(frame, array, index)})`);
}

export function storeElement(frame: Frame, array: TypedArray, index: Value, value: Value): void {
  const [kind, , store] = ELEMENTS[array.constructor.name];
  frame.body.add(`(${store} ${place(frame, array, index)} ${asKind(value, kind)})`);
}

export function arrayProperty({ unit }: Frame, array: TypedArray, key: string): Value {
  if (key === 'byteOffset') return known(unit.layout.addressOf(array));
  if (key !== 'length' && key !== 'byteLength') throw new Unsupported(`No translation for a typed array's ${key}`);
  if (unit.graph.has(array)) unit.layout.assume(array, key, array[key]);
  return known(array[key]);
}

/** `fill`, `set` and `copyWithin`, with positions that lie inside the arrays. */
export function callArrayMethod(frame: Frame, array: TypedArray, method: string, values: readonly Value[]): Value {
  const { body, unit } = frame;
  const at = (of: TypedArray, index: Value): string =>
    `(i32.add ${i32(unit.layout.addressOf(of))} ${bytes(of, asInt(index))})`;
  const [first, second = known(0), end = known(array.length)] = values;
  if (method === 'fill') {
    const [index, done, again] = [body.local(known(0)), body.label(), body.label()];
    const next = `(local.get ${index})`;
    const store = body.capture(() => storeElement(frame, array, { is: 'number', kind: 'i32', code: next }, first));
    body.add(`(local.set ${index} ${asInt(second)})
      (block ${done} (loop ${again} (br_if ${done} (i32.ge_s ${next} ${asInt(end)})) ${store.lines.join(' ')}
        (local.set ${index} (i32.add ${next} ${i32(1)})) (br ${again})))`);
  } else if (method === 'copyWithin') {
    const size = bytes(array, `(i32.sub ${asInt(end)} ${asInt(second)})`);
    body.add(`(memory.copy ${at(array, first)} ${at(array, second)} ${size})`);
  } else if (method === 'set' && first.is === 'known' && first.value?.constructor === array.constructor) {
    const source = first.value as TypedArray;
    body.add(`(memory.copy ${at(array, second)} ${at(source, known(0))} ${i32(source.byteLength)})`);
  } else throw new Unsupported(`No translation for this use of a typed array's ${method}`);
  return known(array);
}
