import { Bytes, type Code, Type } from './code';

/** All parameters are i32, and so is the result if there is one. */
export interface Signature {
  readonly parameters: number;
  readonly returns: boolean;
}

/** Numbered after the parameters, in this order. */
export interface Locals {
  readonly i32?: number;
  readonly i64?: number;
  readonly v128?: number;
}

export type WasmFunction = (...parameters: number[]) => number;

export interface Import extends Signature {
  readonly call: (...parameters: number[]) => unknown;
  /** It comes from another module, and needs no bridge. */
  readonly isWasm?: boolean;
}

const enum Section {
  Type = 1,
  Import,
  Function,
  Global = 6,
  Export,
  Code = 10,
}

const enum External {
  Function,
  Table,
  Memory,
}

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const AT_LEAST = 0x00;
const PAGE_SIZE = 0x10000;
const MUTABLE = 1;
const END = 0x0b;

/** A section that is a counted list. */
class List extends Bytes {
  count = 0;

  item(): this {
    this.count++;
    return this;
  }

  /** Imports and exports are named by number. */
  name(index: number): this {
    const digits = String(index);
    this.unsigned(digits.length);
    for (let i = 0; i < digits.length; i++) this.byte(digits.charCodeAt(i));
    return this;
  }
}

/** For a module that a `ModuleBuilder` wrote. Its imports are the memory, the table if it has one, and the functions. */
export function instantiate(module: WebAssembly.Module, imports: readonly WebAssembly.ImportValue[]): WasmFunction[] {
  const { exports } = new WebAssembly.Instance(module, { 0: Object.fromEntries(imports.entries()) });
  return Object.values(exports) as WasmFunction[];
}

/** Collects functions that work on one memory, and turns them into a running module. */
export class ModuleBuilder {
  private readonly types = new List();
  private readonly imports = new List();
  private readonly functions = new List();
  private readonly globals = new List();
  private readonly exports = new List();
  private readonly bodies = new List();
  private readonly signatures: Signature[] = [];
  private readonly importValues: WebAssembly.ImportValue[] = [];

  /** `imported` are functions 0, 1, ... to `Code.call`; those added follow them. */
  constructor(
    memory: WebAssembly.Memory,
    private readonly imported: readonly Import[] = [],
    table?: WebAssembly.Table,
  ) {
    // The engine leaves the bounds check out where an address is fixed and below the least size.
    this.import(External.Memory, memory)
      .byte(AT_LEAST)
      .unsigned(memory.buffer.byteLength / PAGE_SIZE);
    if (table) this.import(External.Table, table).byte(FUNCTION_REFERENCE).byte(AT_LEAST).unsigned(0);
    for (const func of imported) this.import(External.Function, func.call).unsigned(this.signature(func));
  }

  /** The number that `Code.callIndirect` takes. */
  signature(signature: Signature): number {
    const { parameters, returns } = signature;
    const known = this.signatures.findIndex((other) => other.parameters === parameters && other.returns === returns);
    if (known >= 0) return known;
    this.types.item().byte(FUNCTION_TYPE).unsigned(parameters);
    for (let i = 0; i < parameters; i++) this.types.byte(Type.I32);
    this.types.bytes(returns ? [1, Type.I32] : [0]);
    return this.signatures.push(signature) - 1;
  }

  /** Copies `code`, and gives the number that `Code.call` takes. */
  add(signature: Signature, { i32 = 0, i64 = 0, v128 = 0 }: Locals, code: Code): number {
    const position = this.functions.count;
    const index = this.imported.length + position;
    this.functions.item().unsigned(this.signature(signature));
    this.exports.item().name(position).byte(External.Function).unsigned(index);
    const locals = new Bytes().byte(3).unsigned(i32).byte(Type.I32).unsigned(i64).byte(Type.I64);
    locals.unsigned(v128).byte(Type.V128);
    this.bodies.item().unsigned(locals.length + code.length + 1);
    this.bodies.bytes(locals.view).bytes(code.view).byte(END);
    return index;
  }

  /** `value` is the code of a constant. Globals are numbered from 0. */
  addGlobal(type: Type, value: ArrayLike<number>): void {
    this.globals.item().byte(type).byte(MUTABLE).bytes(value).byte(END);
  }

  /** The functions, in the order in which they were added. Browsers allow this only in a worker. */
  instantiate(): WasmFunction[] {
    return instantiate(new WebAssembly.Module(this.binary()), this.importValues);
  }

  binary(): Uint8Array<ArrayBuffer> {
    const binary = new Bytes().bytes(MAGIC_AND_VERSION);
    const section = (id: Section, list: List): void => {
      const count = new Bytes().unsigned(list.count);
      binary.byte(id).unsigned(count.length + list.length);
      binary.bytes(count.view).bytes(list.view);
    };
    section(Section.Type, this.types);
    section(Section.Import, this.imports);
    section(Section.Function, this.functions);
    section(Section.Global, this.globals);
    section(Section.Export, this.exports);
    section(Section.Code, this.bodies);
    return binary.view;
  }

  private import(kind: External, value: WebAssembly.ImportValue): List {
    const position = this.importValues.push(value) - 1;
    return this.imports.item().name(0).name(position).byte(kind);
  }
}
