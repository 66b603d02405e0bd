import { ANY_OBJECT, type Argument, type CellType, type Expected, type Image } from '../../cores/aot/image';
import type { Plan } from '../../cores/aot/plan';
import type { Graph } from './graph';
import { isObject, refuse } from './values';

/** Enough for a vector. */
const ARRAY_ALIGNMENT = 16;
const CELL_SIZE = 8;
export const MAX_ARGUMENTS = 12;

/** Gives each thing that compiled code uses a place in the arena, and lists what `install` has to do about it. */
export class Layout {
  /** Where the arguments of a call to JavaScript are put. */
  readonly arguments: number;
  private readonly objects: Image['objects'][number][] = [];
  private readonly numbers = new Map<object, number>();
  private readonly cells = new Map<string, Image['cells'][number]>();
  private readonly constants = new Map<string, Image['constants'][number]>();
  private readonly moved: Image['moved'][number][] = [];
  private readonly resident = new Map<number, Image['resident'][number]>();
  private readonly calls = new Map<string, Image['calls'][number]>();
  private readonly links: number[] = [];
  private readonly buffers = new Map<ArrayBufferLike, number>();
  private readonly tables = new Map<number, Uint8Array>();
  private stateEnd: number;
  private sharedStart: number;

  constructor(
    private readonly plan: Plan,
    private readonly graph: Graph,
  ) {
    this.stateEnd = plan.core.arena.stateSize;
    this.sharedStart = plan.core.arena.sharedStart;
    this.arguments = this.allocate(CELL_SIZE * MAX_ARGUMENTS, false);
  }

  /** The object's place in `Image.objects`, counting the core as 0. */
  numberOf(object: object): number {
    const slot = this.graph.slotOf(object);
    if (!slot) return 0;
    if (!this.numbers.has(object)) this.numbers.set(object, this.objects.push([this.numberOf(slot[0]), slot[1]]));
    return this.numbers.get(object) as number;
  }

  cell(object: object, key: string, type: CellType): number {
    const holder = this.numberOf(object);
    const name = `${holder}.${key}`;
    const address = this.cells.get(name)?.[3] ?? this.allocate(CELL_SIZE, this.graph.isState(object), CELL_SIZE);
    this.cells.set(name, [holder, key, type, address]);
    return address;
  }

  /** Compiled code takes it for granted that this field keeps its value. */
  assume(object: object, key: string, value: unknown): void {
    const holder = this.numberOf(object);
    this.constants.set(`${holder}.${key}`, [holder, key, this.expectation(object, key, value)]);
  }

  addressOf(array: ArrayBufferView): number {
    const { buffer, byteOffset } = array;
    if (buffer === this.plan.core.arena.buffer) {
      const number = this.numberOf(array);
      this.resident.set(number, [number, byteOffset, this.isWholeArena(array) ? 0 : array.byteLength]);
      return byteOffset;
    }
    if (!this.buffers.has(buffer)) this.buffers.set(buffer, this.place(buffer));
    return (this.buffers.get(buffer) as number) + byteOffset;
  }

  /** The length of such a view depends on the program. */
  isWholeArena({ buffer, byteLength }: ArrayBufferView): boolean {
    return buffer === this.plan.core.arena.buffer && byteLength === buffer.byteLength;
  }

  /** The number by which compiled code asks for this call. */
  call(object: object, method: string, parameters: readonly Argument[], isResultUsed: boolean): number {
    const call = [this.numberOf(object), method, parameters, isResultUsed] as const;
    const name = JSON.stringify(call);
    this.calls.set(name, call);
    return [...this.calls.keys()].indexOf(name);
  }

  /** The number of the import that is this function of another WebAssembly module. */
  link(func: object): number {
    const object = this.numberOf(func);
    return this.links.includes(object) ? this.links.indexOf(object) : this.links.push(object) - 1;
  }

  /** The constant tables, as WebAssembly text. The arena starts as zeros. */
  get data(): string {
    const escape = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex').replace(/../g, '\\$&');
    const filled = [...this.tables].filter(([, bytes]) => bytes.some((byte) => byte !== 0));
    return filled.map(([address, bytes]) => `(data (i32.const ${address}) "${escape(bytes)}")`).join('\n');
  }

  describe(): Omit<Image, 'entries'> {
    const { arena } = this.plan.core;
    return {
      state: [arena.stateSize, this.stateEnd - arena.stateSize],
      shared: [this.sharedStart, arena.sharedStart - this.sharedStart],
      objects: this.objects,
      cells: [...this.cells.values()],
      constants: [...this.constants.values()],
      moved: this.moved,
      resident: [...this.resident.values()],
      arguments: this.arguments,
      calls: [...this.calls.values()],
      links: this.links,
    };
  }

  private expectation(holder: object, key: string, value: unknown): Expected {
    if (!isObject(value)) return String(value);
    const slot = this.graph.reaches(value) ? this.graph.slotOf(value) : [holder, key];
    const isAlias = slot?.[0] !== holder || slot[1] !== key;
    return isAlias && typeof value !== 'function' ? this.numberOf(value) : ANY_OBJECT;
  }

  private place(buffer: ArrayBufferLike): number {
    const slots = this.graph.views.get(buffer) ?? [];
    const isState = slots.some(([holder, key]) => this.graph.isState(Reflect.get(holder, key)));
    const address = this.allocate(buffer.byteLength, isState);
    for (const [holder, key] of slots) this.moved.push([this.numberOf(holder), key, address, buffer.byteLength]);
    if (slots.length > 0 && this.graph.pinned.has(buffer))
      refuse(`${slots[0][1]} is shared with an outside or frozen object, so it has to be made in the arena`);
    if (slots.length === 0) this.tables.set(address, new Uint8Array(buffer));
    return address;
  }

  private allocate(size: number, isState: boolean, alignment = ARRAY_ALIGNMENT): number {
    if (!isState) return (this.sharedStart = (this.sharedStart - size) & -alignment);
    const start = (this.stateEnd + alignment - 1) & -alignment;
    this.stateEnd = start + size;
    return start;
  }
}
