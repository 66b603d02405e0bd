import type { Arena } from '../arena';

/** What a core's `aot-plan.ts` tells the ahead-of-time compiler. See docs/ahead-of-time.md. */
export interface Plan {
  /** An example. Every other core must have the same objects, and the same things at the same places in its arena. */
  readonly core: { readonly arena: Arena };
  /** The methods that JavaScript will call in their compiled form, with the types of their parameters. */
  readonly entries: readonly (readonly [object: object, method: string, ...parameters: ('i32' | 'f64')[]])[];
  /** Objects whose methods all stay JavaScript. */
  readonly outside: readonly object[];
  /** The names of fields that hold the same number in every core, for ever. */
  readonly constants: readonly string[];
  /** The names of fields that outgrow 32 bits though only integers are added to them. */
  readonly floats: readonly string[];
  /** The names of parameters for each constant value of which a function is compiled anew. */
  readonly variants: readonly string[];
  /** Other WebAssembly that is the same for every core, and so need not be written at run time. */
  readonly modules: Readonly<Record<string, Uint8Array>>;
  /** From the core's own copy of `state.ts`. */
  isState(object: object): boolean;
}

/** Entries for methods that take integers alone. */
export const methodsOf = <Holder extends object>(
  object: Holder,
  ...names: (keyof Holder & string)[]
): Plan['entries'] =>
  names.map((name) => [object, name, ...new Array<'i32'>((object[name] as () => unknown).length).fill('i32')]);
