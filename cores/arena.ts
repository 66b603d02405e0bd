const WASM_PAGE = 0x10000;
const ALIGNMENT = 16;

const align = (bytes: number, unit: number): number => Math.ceil(bytes / unit) * unit;

/**
 * A core's one `WebAssembly.Memory`, so that the interpreter and compiled code work on the same bytes.
 * It never grows, so views stay valid; pages that are never touched cost nothing.
 */
export class Arena {
  /** @internal Left out of the declarations, since a user may have no types for WebAssembly. */
  readonly memory: WebAssembly.Memory;
  readonly buffer: ArrayBuffer;
  /** Where `shared` began, and how far down it has come. */
  readonly sharedEnd: number;
  sharedStart: number;
  /** Lies above all else, so that its size moves nothing. */
  readonly rom: Uint8Array<ArrayBuffer>;
  private stateEnd = 0;

  constructor(capacity: number, romSize = 0) {
    this.sharedStart = this.sharedEnd = align(capacity, WASM_PAGE);
    const pages = align(this.sharedEnd + romSize, WASM_PAGE) / WASM_PAGE;
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.buffer = this.memory.buffer;
    this.rom = new Uint8Array(this.buffer, this.sharedEnd, romSize);
  }

  /** Everything that `state` handed out lies below this offset. */
  get stateSize(): number {
    return this.stateEnd;
  }

  /** Bytes that belong to one machine: RAM, registers. Their `byteOffset` is their address in compiled code. */
  state(size: number): Uint8Array<ArrayBuffer> {
    const start = this.stateEnd;
    this.stateEnd += align(size, ALIGNMENT);
    return this.view(start, size);
  }

  /** Bytes that all machines on the core share: tables, caches. */
  shared(size: number): Uint8Array<ArrayBuffer> {
    this.sharedStart -= align(size, ALIGNMENT);
    return this.view(this.sharedStart, size);
  }

  private view(start: number, size: number): Uint8Array<ArrayBuffer> {
    if (this.stateEnd > this.sharedStart) throw new Error(`The arena has no room for ${size} more bytes`);
    return new Uint8Array(this.buffer, start, size);
  }
}

export const asHalfwords = (bytes: Uint8Array): Uint16Array =>
  new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length >> 1);

export const asWords = (bytes: Uint8Array): Int32Array =>
  new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
