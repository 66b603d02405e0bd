/** Reading and writing the properties of objects that are known. */
import type { CellType } from '../../cores/aot/image';
import { arrayProperty, isTypedArray, loadElement, storeElement, type TypedArray } from './arrays';
import type { Frame } from './frame';
import type { AnyFunction } from './sources';
import { asInt, asKind, i32, type Kind, kindOf, kindOfConstant, known, numeric, Unsupported } from './values';
import type { Value } from './values';

/** The typed array that stands for a constant list of numbers. */
const tables = new WeakMap<object, TypedArray | Float64Array>();

export function objectIn(value: Value): object {
  if (value.is !== 'known' || Object(value.value) !== value.value) throw new Unsupported('This is no known object');
  return value.value as object;
}

export function propertyOf(object: object | null, key: string): PropertyDescriptor | undefined {
  if (!object) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? propertyOf(Object.getPrototypeOf(object), key);
}

export function readMember(frame: Frame, holder: Value, key: Value): Value {
  return frame.body.split(holder, (option) => {
    const object = objectIn(option);
    if (isTypedArray(object)) {
      const name = key.is === 'known' && typeof key.value === 'string' ? key.value : undefined;
      return name ? arrayProperty(frame, object, name) : loadElement(frame, object, key);
    }
    return key.is === 'known' ? readField(frame, object, String(key.value)) : readItem(frame, object, key);
  });
}

export function writeMember(frame: Frame, holder: Value, key: Value, value: Value): void {
  frame.body.split(holder, (option) => {
    const object = objectIn(option);
    if (isTypedArray(object)) return storeElement(frame, object, key, value);
    if (key.is !== 'known') throw new Unsupported('Only a typed array can be written by index');
    const name = String(key.value);
    const property = propertyOf(object, name);
    if (property?.set) return void frame.unit.call(frame, property.set as AnyFunction, object, name, [value]);
    if (!isCell(frame, object, name)) throw new Unsupported(`${name} is no number or boolean that may change`);
    const { kind, address } = cellOf(frame, object, name, numeric(value).kind);
    frame.body.add(`(${kind === 'f64' ? kind : 'i32'}.store offset=${address} ${i32(0)} ${asKind(value, kind)})`);
  });
}

function isCell({ unit }: Frame, object: object, key: string): boolean {
  const isNumber = kindOfConstant(propertyOf(object, key)?.value) !== undefined;
  return isNumber && unit.graph.has(object) && !Array.isArray(object) && !unit.plan.constants.includes(key);
}

/** A field holds whatever it starts with and whatever compiled code puts there. JavaScript may add any signed integer. */
function cellOf(
  { unit, name: culprit }: Frame,
  object: object,
  key: string,
  stored?: Kind,
): { kind: Kind; address: number } {
  const first = unit.plan.floats.includes(key) ? 'f64' : (kindOfConstant(Reflect.get(object, key)) as Kind);
  const name = `${unit.idOf(object)}.${key}`;
  unit.widen(name, { is: 'number', kind: first === 'u31' ? 'i32' : first });
  const kind = kindOf(unit.widen(name, { is: 'number', kind: stored ?? 'bool' })) as Kind;
  if (kind === 'f64' && first !== kind && !unit.floatCauses.has(key)) unit.floatCauses.set(key, culprit);
  if (first === 'bool' && kind !== 'bool') throw new Unsupported(`${key} is a boolean, and is given a number`);
  return { kind, address: unit.layout.cell(object, key, kind as CellType) };
}

function readField(frame: Frame, object: object, key: string): Value {
  const { unit, body } = frame;
  if (unit.graph.isOutside(object)) throw new Unsupported('An object that is outside can only be called');
  const property = propertyOf(object, key);
  if (!property && Array.isArray(object)) return body.leave('(unreachable)');
  if (property?.get) return unit.call(frame, property.get, object, key, []);
  if (isCell(frame, object, key)) {
    const { kind, address } = cellOf(frame, object, key);
    return body.load(kind, `(${kind === 'f64' ? kind : 'i32'}.load offset=${address} ${i32(0)})`);
  }
  if (unit.graph.has(object) && Object.hasOwn(object, key)) unit.layout.assume(object, key, property?.value);
  return known(property?.value);
}

/** From an array, or an object with the keys 0, 1 and so on. */
function readItem(frame: Frame, list: object, index: Value): Value {
  const { unit, body } = frame;
  const items = Object.values(list);
  if (Object.keys(list).some((key, position) => key !== String(position))) throw new Unsupported('This list has gaps');
  if (!items.every((item) => typeof item === 'number')) {
    if (Array.isArray(list)) readField(frame, list, 'length');
    if (unit.isChecked) body.trapUnlessBelow(asInt(index), items.length);
    const options = items.map((_, position) => objectIn(readField(frame, list, String(position))));
    return { is: 'choice', options, code: asInt(index) };
  }
  if (unit.graph.has(list)) throw new Unsupported("A core's own list of numbers has to be a typed array");
  if (!tables.has(list))
    tables.set(list, (items.every((item) => item === (item | 0)) ? Int32Array : Float64Array).from(items));
  return loadElement(frame, tables.get(list) as TypedArray, index);
}
