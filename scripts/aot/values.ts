/** What the compiler knows of a value, and the WebAssembly text that gives it. */

/** `u31` is an integer that is the same whether it is read as signed or not. All but `f64` are held in an i32. */
export type Kind = 'bool' | 'u31' | 'i32' | 'u32' | 'f64';

export type Shape =
  | { readonly is: 'known'; readonly value: unknown }
  /** Where JavaScript may hold a boolean or undefined, a loose one has the number that it would make of that. */
  | { readonly is: 'number'; readonly kind: Kind; readonly isLoose?: boolean }
  /** One of several objects or functions, held as its index. */
  | { readonly is: 'choice'; readonly options: readonly unknown[] }
  /** A number on one path and something else on another. It can only be dropped. */
  | { readonly is: 'mixed'; readonly resultOf?: string };

/** `code` has no effect and reads nothing that can change, so it may be used later, twice or not at all. */
export type Value = Shape & {
  readonly code: string;
  /** For a term of a sum that may have wrapped: the term as a float, in case the rest of the sum is one. */
  readonly exact?: string;
  /** Straight from an array, past whose end JavaScript has undefined. */
  readonly isElement?: boolean;
};

export interface Numeric {
  readonly kind: Kind;
  readonly code: string;
}

/** The source does something that has no translation. */
export class Unsupported extends Error {}

export function refuse(message: string): never {
  throw new Unsupported(message);
}

/** The code that follows cannot be reached, as far as is known yet. */
export class DeadEnd extends Error {}

export const isObject = (value: unknown): value is object => Object(value) === value;
export const isLoose = (shape: Shape): boolean => shape.is === 'number' && shape.isLoose === true;

export function propertyOf(object: object | null, key: string): PropertyDescriptor | undefined {
  if (!object) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? propertyOf(Object.getPrototypeOf(object), key);
}

export const known = (value: unknown): Value => ({ is: 'known', value, code: '' });
export const number = (kind: Kind, code: string): Value => ({ is: 'number', kind, code });
export const i32 = (value: number): string => `(i32.const ${value | 0})`;

function f64(value: number): string {
  const text = Object.is(value, -0) ? '-0' : String(value);
  return `(f64.const ${text.replace('Infinity', 'inf').replace('NaN', 'nan')})`;
}

export function kindOfConstant(value: unknown): Kind | undefined {
  if (typeof value === 'boolean') return 'bool';
  if (typeof value !== 'number') return undefined;
  if (Object.is(value, value | 0)) return value >= 0 ? 'u31' : 'i32';
  return Object.is(value, value >>> 0) ? 'u32' : 'f64';
}

export const kindOf = (shape: Shape): Kind | undefined =>
  shape.is === 'number' ? shape.kind : shape.is === 'known' ? kindOfConstant(shape.value) : undefined;

export const isNatural = (kind: Kind): boolean => kind === 'bool' || kind === 'u31';

/** The narrowest kind that holds both. */
export function joinKinds(a: Kind, b: Kind): Kind {
  if (a === b || a === 'bool') return b;
  if (isNatural(b)) return a;
  return a === 'u31' ? b : 'f64';
}

const optionsOf = (shape: Shape): readonly unknown[] =>
  shape.is === 'choice' ? shape.options : shape.is === 'known' ? [shape.value] : [];

/** Gives `a` itself if that covers `b`. */
export function join(a: Shape, b: Shape): Shape {
  if (a.is === 'mixed' || (a.is === 'known' && b.is === 'known' && Object.is(a.value, b.value))) return a;
  const [first, second] = [kindOf(a), kindOf(b)];
  if (first && second) {
    const kind = joinKinds(first, second);
    const loose = isLoose(a) || isLoose(b) || (first === 'bool') !== (second === 'bool');
    return a.is === 'number' && a.kind === kind && isLoose(a) === loose ? a : { is: 'number', kind, isLoose: loose };
  }
  if (first || second || b.is === 'mixed') return { is: 'mixed' };
  const added = [...new Set(optionsOf(b))].filter((option) => !optionsOf(a).includes(option));
  return added.length === 0 ? a : { is: 'choice', options: [...optionsOf(a), ...added] };
}

/** Without what holds for one value alone. */
export const shapeOf = (shape: Shape): Shape =>
  shape.is === 'number' ? { is: 'number', kind: shape.kind, isLoose: shape.isLoose } : shape;

/** For a use that tells a number from a boolean and from undefined. */
export function requireStrict(value: Value): void {
  if (value.is === 'mixed') {
    const what = value.resultOf ? `The result of ${value.resultOf} (does a switch lack its default?)` : 'This';
    refuse(`${what} is a number on one path, and undefined or an object on another`);
  }
  if (isLoose(value)) refuse('This may be a boolean or undefined: say which with `| 0`, `Number` or `Boolean` first');
}

/** For a use that asks whether it is undefined, which has to be known now. */
export function requireDefined(value: Value): void {
  requireStrict(value);
  if (value.isElement) refuse('An element past the end is not undefined in compiled code: test the index');
}

/** Undefined if nothing has to be kept at run time. */
export const typeOf = (shape: Shape): 'i32' | 'f64' | undefined =>
  shape.is === 'choice' ? 'i32' : shape.is !== 'number' ? undefined : shape.kind === 'f64' ? 'f64' : 'i32';

export function numeric(value: Value): Numeric {
  const kind = kindOf(value);
  if (value.is === 'mixed') requireStrict(value);
  if (!kind) refuse(`A number is needed, not ${value.is === 'known' ? String(value.value) : 'an object or a string'}`);
  if (value.is !== 'known') return { kind, code: value.code };
  return { kind, code: (kind === 'f64' ? f64 : i32)(Number(value.value)) };
}

export function asFloat(value: Value): string {
  const { kind, code } = numeric(value);
  if (value.is === 'known') return f64(Number(value.value));
  if (value.exact) return value.exact;
  return kind === 'f64' ? code : `(f64.convert_i32_${kind === 'u32' ? 'u' : 's'} ${code})`;
}

/** As `value | 0`. */
export function asInt(value: Value): string {
  const { kind, code } = numeric(value);
  if (value.is === 'known') return i32(Number(value.value));
  return kind === 'f64' ? `(call $toInt32 ${code})` : code;
}

/** An index that is no whole number finds nothing in JavaScript. */
export function asIndex(value: Value, isChecked: boolean): string {
  const { kind, code } = numeric(value);
  if (kind === 'bool') refuse('A boolean is no index');
  return kind === 'f64' && isChecked ? `(call $whole ${code})` : asInt(value);
}

export const asKind = (value: Value, kind: Kind): string => (kind === 'f64' ? asFloat(value) : asInt(value));

/** As `Boolean(value)`. */
export function truth(value: Value): Value {
  if (value.is === 'known') return known(Boolean(value.value));
  const { kind, code } = numeric(value);
  if (kind === 'bool') return value;
  return number('bool', kind === 'f64' ? `(f64.gt (f64.abs ${code}) ${f64(0)})` : `(i32.ne ${code} ${i32(0)})`);
}
