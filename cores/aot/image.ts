/** What the ahead-of-time compiler makes of a core. An object is given by its number: see `Image.objects`. */

export type CellType = 'bool' | 'i32' | 'u32' | 'f64';

/** Of a call to JavaScript. A number or a boolean lies at its position in `Image.arguments`. */
export type Argument = 'number' | 'boolean' | { readonly object: number } | { readonly constant?: string };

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
  /** Fields that must never change, with the value if that is a number. */
  readonly constants: readonly Field<[value?: number | boolean]>[];
  /** Typed arrays that move into the arena, with the new place of their buffers. */
  readonly moved: readonly Field<[address: number]>[];
  /** Typed arrays that are in the arena already. */
  readonly resident: readonly (readonly [array: number, address: number])[];
  /** The methods that it exports. */
  readonly entries: readonly Field<[]>[];
  /** The methods that it calls in JavaScript, and the address of their arguments. */
  readonly calls: readonly Field<[parameters: readonly Argument[]]>[];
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
