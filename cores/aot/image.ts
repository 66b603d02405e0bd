/** What the ahead-of-time compiler makes of a core. An object is given by its number: see `Image.objects`. */

export type CellType = 'bool' | 'i32' | 'u32' | 'f64';

/** Of a call to JavaScript. A number or a boolean lies at its position in `Image.arguments`. */
export type Argument = 'number' | 'boolean' | { readonly object: number } | { readonly constant?: string };

/** What a field must hold: an object by its number, or anything else as `String` spells it. */
export type Expected = number | string;
export const ANY_OBJECT = -1;

type Region = readonly [start: number, size: number];
type Field<Rest extends unknown[]> = readonly [holder: number, key: string, ...Rest];

export interface Image {
  /** What it takes from the arena. */
  readonly state: Region;
  readonly shared: Region;
  /** The core is object 0, and these are objects 1, 2 and so on. */
  readonly objects: readonly Field<[]>[];
  /** Numbers and booleans that move into the arena. */
  readonly cells: readonly Field<[type: CellType, address: number]>[];
  /** Fields that must never change, or never come to be. */
  readonly constants: readonly Field<[value: Expected]>[];
  /** Typed arrays that move into the arena, with the new place of their buffers and the size of those. */
  readonly moved: readonly Field<[address: number, size: number]>[];
  /** Typed arrays that are in the arena already. One that spans it all has the size 0. */
  readonly resident: readonly (readonly [array: number, address: number, size: number])[];
  /** The methods that it exports. */
  readonly entries: readonly Field<[givesBoolean: boolean]>[];
  /** The methods that it calls in JavaScript, and the address of their arguments. */
  readonly calls: readonly Field<[parameters: readonly Argument[], isResultUsed: boolean]>[];
  readonly arguments: number;
  /** The functions of other WebAssembly modules that it imports. */
  readonly links: readonly number[];
}

/** Loads a WebAssembly module's bytes. */
export type Binary = () => Uint8Array<ArrayBuffer>;

export interface Built {
  readonly image: Image;
  /** `Plan.modules`, and the core itself as `core`. */
  readonly modules: Readonly<Record<string, Binary>>;
}
