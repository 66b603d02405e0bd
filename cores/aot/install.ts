import type { Arena } from '../arena';
import { ANY_OBJECT, type Argument, type Binary, type Built, type CellType, type Expected, type Image } from './image';

type Fields = Record<string, unknown>;
type Method = (...parameters: unknown[]) => unknown;

const compiled = new Map<Binary, WebAssembly.Module>();

/** Compiled once, so that every core gains by what the engine has optimised for another. */
export function moduleFrom(binary: Binary): WebAssembly.Module {
  let module = compiled.get(binary);
  if (!module) compiled.set(binary, (module = new WebAssembly.Module(binary())));
  return module;
}

/**
 * Puts a core's compiled methods in place of their JavaScript. The fields that they use move into the arena, where the
 * methods that stay JavaScript reach them through accessors.
 */
export function install({ image, modules }: Built, core: { readonly arena: Arena }): void {
  const { arena } = core;
  const before = objectsOf(image, core);
  reserve(image, arena, before);
  for (const [holder, key, address] of image.moved)
    before[holder][key] = move(before[holder][key] as Int32Array, arena, address);

  const objects = objectsOf(image, core);
  const views = { words: new Int32Array(arena.buffer), floats: new Float64Array(arena.buffer) };
  for (const [holder, key, type, address] of image.cells) {
    const value = objects[holder][key];
    // Not enumerable, so that a state has it once: with the arena's bytes.
    Object.defineProperty(objects[holder], key, { ...accessors(views, key, type, address), enumerable: false });
    objects[holder][key] = value;
  }
  for (const [holder, key] of image.constants) {
    // An array's length stays writable, since restoring a state sets it.
    if (key === 'length' && Array.isArray(objects[holder])) Object.seal(objects[holder]);
    else Object.defineProperty(objects[holder], key, { writable: false });
  }

  const { exports } = new WebAssembly.Instance(moduleFrom(modules.core), {
    core: { memory: arena.memory, call: caller(image, objects, views.floats) },
    links: Object.fromEntries(image.links.map((func, index) => [index, objects[func] as unknown as Method])),
  });
  image.entries.forEach(([holder, key, givesBoolean], index) => {
    const entry = exports[index] as Method;
    const value = givesBoolean ? (...parameters: unknown[]) => entry(...parameters) !== 0 : entry;
    Object.defineProperty(objects[holder], key, { value });
  });
  for (const holder of new Set(image.cells.map(([holder]) => holder))) makeFast(objects[holder]);
}

/** Redefining a field turns an object into a slow dictionary, which V8 undoes for one that it finds used as a prototype. */
function makeFast(object: object): void {
  for (const key in Object.create(object)) void key;
}

/** Whether `install` has put a compiled form in this method's place. */
export const isCompiled = (object: object, method: string): boolean => Object.hasOwn(object, method);

function objectsOf(image: Image, core: object): Fields[] {
  const objects = [core as Fields];
  for (const [holder, key] of image.objects) objects.push(objects[holder][key] as Fields);
  return objects;
}

function reserve(image: Image, arena: Arena, objects: readonly Fields[]): void {
  const expect = (what: string, holds: boolean): void => {
    if (!holds) throw new Error(`This core differs from the one that was compiled ahead of time, in its ${what}`);
  };
  expect('state', arena.state(image.state[1]).byteOffset === image.state[0]);
  expect('shared memory', arena.shared(image.shared[1]).byteOffset <= image.shared[0]);
  for (const [array, address, size] of image.resident) {
    const { byteOffset, byteLength } = objects[array];
    expect(image.objects[array - 1][1], byteOffset === address && byteLength === (size || arena.buffer.byteLength));
  }
  for (const [holder, key, , size] of image.moved)
    expect(key, (objects[holder][key] as Int32Array).buffer.byteLength === size);
  for (const [holder, key, expected] of image.constants) expect(key, matches(objects[holder][key], expected, objects));
}

function matches(value: unknown, expected: Expected, objects: readonly Fields[]): boolean {
  if (Object(value) !== value) return String(value) === expected;
  return expected === ANY_OBJECT || objects[expected as number] === value;
}

function move(array: Int32Array, arena: Arena, address: number): Int32Array {
  const moved = new (array.constructor as Int32ArrayConstructor)(
    arena.buffer,
    address + array.byteOffset,
    array.length,
  );
  moved.set(array);
  return moved;
}

function accessors(
  { words, floats }: { words: Int32Array; floats: Float64Array },
  key: string,
  type: CellType,
  address: number,
): PropertyDescriptor {
  const index = address >> (type === 'f64' ? 3 : 2);
  const get = {
    f64: () => floats[index],
    bool: () => words[index] !== 0,
    u32: () => words[index] >>> 0,
    i32: () => words[index],
  }[type];
  const cells = type === 'f64' ? floats : words;
  const set = (value: number): void => {
    cells[index] = value;
    if (get() !== value && !Object.is(get(), value))
      throw new RangeError(`The compiled core keeps ${key} as ${type}, which cannot hold ${value}`);
  };
  return { get, set };
}

function constantOf(parameter: Argument, objects: readonly Fields[]): unknown {
  if (typeof parameter === 'string') return undefined;
  return 'object' in parameter ? objects[parameter.object] : parameter.constant;
}

/** All calls to JavaScript go through one import, since the engine compiles a bridge for each signature. */
function caller({ calls, arguments: address }: Image, objects: readonly Fields[], floats: Float64Array): Method {
  const first = address / Float64Array.BYTES_PER_ELEMENT;
  // An array that has held only numbers would be converted for each call.
  const lists: (unknown[] | undefined)[] = calls.map(() => undefined);
  return (call) => {
    const { 0: holder, 1: method, 2: parameters, 3: isResultUsed } = calls[call as number];
    const values = (lists[call as number] ??= parameters.map((parameter) => constantOf(parameter, objects)));
    for (let index = 0; index < values.length; index++) {
      if (parameters[index] === 'number') values[index] = floats[first + index];
      else if (parameters[index] === 'boolean') values[index] = floats[first + index] !== 0;
    }
    const result = (objects[holder] as Record<string, Method>)[method](...values);
    if (!isResultUsed) return 0;
    if (typeof result === 'number' || typeof result === 'boolean' || result === undefined) return result;
    throw new TypeError(`${method} gives compiled code ${String(result)}, which is no number or boolean`);
  };
}
