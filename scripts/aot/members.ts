/** Reading and writing the properties of objects that are known. */
import type { CellType } from '../../cores/aot/image';
import { arrayProperty, isTypedArray, loadElement, storeElement, type TypedArray } from './arrays';
import type { Frame } from './frame';
import type { AnyFunction } from './sources';
import { asIndex, asKind, i32, isObject, type Kind, kindOf, kindOfConstant, known, numeric } from './values';
import { propertyOf, refuse, requireStrict, Unsupported, type Value } from './values';

/** The typed array that stands for a constant list of numbers. */
const tables = new WeakMap<object, TypedArray | Float64Array>();

export function objectIn(value: Value): object {
  if (value.is !== 'known' || !isObject(value.value)) throw new Unsupported('This is no known object');
  return value.value;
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
    if (property?.set) return void callAccessor(frame, property.set as AnyFunction, object, name, [value]);
    if (!isCell(frame, object, name)) throw new Unsupported(`${name} is no number or boolean that may change`);
    requireStrict(value);
    const { kind, address } = cellOf(frame, object, name, numeric(value).kind);
    frame.body.add(`(${kind === 'f64' ? kind : 'i32'}.store offset=${address} ${i32(0)} ${asKind(value, kind)})`);
  });
}

function callAccessor(frame: Frame, func: AnyFunction, object: object, key: string, values: readonly Value[]): Value {
  if (frame.unit.sources.of(func).staysJavaScript) refuse(`${key} stays JavaScript, so it has to be a method`);
  return frame.unit.call(frame, func, object, key, values);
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
  if (stored && (first === 'bool') !== (stored === 'bool')) refuse(`${key} is given both booleans and numbers`);
  unit.widen(name, { is: 'number', kind: first === 'u31' ? 'i32' : first });
  const kind = kindOf(unit.widen(name, { is: 'number', kind: stored ?? first })) as Kind;
  if (kind === 'f64' && first !== kind && !unit.floatCauses.has(key)) unit.floatCauses.set(key, culprit);
  return { kind, address: unit.layout.cell(object, key, kind as CellType) };
}

function readField(frame: Frame, object: object, key: string): Value {
  const { unit, body } = frame;
  if (unit.graph.isOutside(object)) throw new Unsupported('An object that is outside can only be called');
  const property = propertyOf(object, key);
  if (property?.get) return callAccessor(frame, property.get, object, key, []);
  if (isCell(frame, object, key)) {
    const { kind, address } = cellOf(frame, object, key);
    return body.load(kind, `(${kind === 'f64' ? kind : 'i32'}.load offset=${address} ${i32(0)})`);
  }
  unit.constants.require(object, key);
  const isInherited = property && !Object.hasOwn(object, key);
  if (!property && Array.isArray(object)) return body.leave('(unreachable)');
  // A frozen object cannot change, but another core may have another.
  const isHeld = unit.graph.has(object) || (unit.graph.reaches(object) && property);
  if (isHeld && !isInherited) unit.layout.assume(object, key, property?.value);
  return known(property?.value);
}

/** From an array, or an object with the keys 0, 1 and so on. */
function readItem(frame: Frame, list: object, index: Value): Value {
  const { unit, body } = frame;
  const items = Object.values(list);
  if (Object.keys(list).some((key, position) => key !== String(position))) throw new Unsupported('This list has gaps');
  unit.constants.require(list);
  if (!items.every((item) => typeof item === 'number')) {
    if (Array.isArray(list)) readField(frame, list, 'length');
    const code = asIndex(index, unit.isChecked);
    if (unit.isChecked) body.trapUnlessBelow(code, i32(items.length));
    const options = items.map((_, position) => objectIn(readField(frame, list, String(position))));
    return { is: 'choice', options, code, isElement: true };
  }
  if (unit.graph.has(list)) throw new Unsupported("A core's own list of numbers has to be a typed array");
  if (!tables.has(list))
    tables.set(list, (items.every((item) => item === (item | 0)) ? Int32Array : Float64Array).from(items));
  return loadElement(frame, tables.get(list) as TypedArray, index);
}
