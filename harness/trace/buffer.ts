import type { Core, Phase, Width, Writer } from '../../cores/core';
import { Detail, detail, Header, packDetails } from '../../cores/write-entry';

/** One store or DMA word, as the core reported it. `index` counts them from boot. */
export interface RawWrite {
  index: number;
  address: number;
  value: number;
  width: Width;
  by: Writer;
  pc: number;
  continues: boolean;
  frame: number;
  cycle: number;
  scanline: number;
  phase: Phase;
}

/** The object is reused from call to call. */
export type RawVisitor = (write: Readonly<RawWrite>) => void;

const FIRST_CHUNK_WORDS = 512;
const MAX_CHUNK_WORDS = 0x8000;
const MAX_BURST = 256;
/** 4 MiB: about 170,000 single writes. */
const CAPACITY_WORDS = 0x100000;
const MAX_CYCLE_OFFSET = 2 ** 30;

/** Only ever appended to, and only by the buffer that made it, so forks can share what it holds so far. */
interface Chunk {
  readonly words: Int32Array;
  readonly firstIndex: number;
  readonly firstCycle: number;
  used: number;
  /** Whether a fork may hold it too. */
  shared: boolean;
}

const NO_ROOM: Chunk = { words: new Int32Array(0), firstIndex: 0, firstCycle: 0, used: 0, shared: true };

/** The newest MMIO writes of one machine. */
export class TraceBuffer {
  /** Writes since boot. */
  count = 0;
  private chunks: Chunk[] = [];
  private tail = NO_ROOM;
  private heldWords = 0;

  /** The index of the oldest write still held. */
  get dropped(): number {
    return this.chunks.length > 0 ? this.chunks[0].firstIndex : this.count;
  }

  /** Sees each write just before it is dropped. */
  onDrop: RawVisitor | undefined = undefined;

  fork(): TraceBuffer {
    const copy = new TraceBuffer();
    copy.count = this.count;
    copy.heldWords = this.heldWords;
    for (const chunk of this.chunks) chunk.shared = true;
    copy.chunks = this.chunks.map((chunk) => (chunk === this.tail ? { ...chunk } : chunk));
    return copy;
  }

  /** Without telling `onDrop`. */
  dropAll(): void {
    this.chunks = [];
    this.tail = NO_ROOM;
    this.heldWords = 0;
  }

  add(core: Core, address: number, value: number, width: Width, by: Writer, pc: number, continues: boolean): void {
    const at = this.addEntry(core, address, 1, width, by, pc, continues);
    this.tail.words[at] = value;
  }

  addBurst(
    core: Core,
    address: number,
    values: Int32Array,
    by: Writer,
    pc: number,
    continues: boolean,
    start: number,
    count: number,
  ): void {
    for (const end = start + count; start < end; continues = true) {
      const size = Math.min(end - start, MAX_BURST);
      let at = this.addEntry(core, address, size, 32, by, pc, continues);
      const { words } = this.tail;
      for (const last = at + size; at < last;) words[at++] = values[start++];
    }
  }

  addBatch(core: Core, entries: Int32Array, size: number, count: number): void {
    const chunk = this.chunkFor(size, core.cycles);
    chunk.words.set(entries.subarray(0, size), chunk.used);
    chunk.used += size;
    this.count += count;
  }

  /** Visits the writes still held whose index is `from` or more. */
  scan(from: number, visit: RawVisitor): void {
    const { chunks } = this;
    chunks.forEach((chunk, i) => {
      if ((chunks[i + 1]?.firstIndex ?? this.count) > from) scanChunk(chunk, from, visit);
    });
  }

  /** Gives the place of the entry's values in the tail. */
  private addEntry(
    core: Core,
    address: number,
    count: number,
    width: Width,
    by: Writer,
    pc: number,
    continues: boolean,
  ): number {
    const cycle = core.cycles;
    const chunk = this.chunkFor(Header.Size + count, cycle);
    const { words, used } = chunk;
    words[used + Header.Address] = address;
    words[used + Header.Pc] = pc;
    words[used + Header.Details] =
      packDetails(count, width, by, core.phase, core.scanline) | (Number(continues) << Detail.Continues);
    words[used + Header.Frame] = core.frame + 1;
    words[used + Header.Cycle] = cycle;
    chunk.used = used + Header.Size + count;
    this.count += count;
    return used + Header.Size;
  }

  private chunkFor(size: number, cycle: number): Chunk {
    const { tail } = this;
    const fits = tail.used + size <= tail.words.length && cycle - tail.firstCycle <= MAX_CYCLE_OFFSET;
    return fits ? tail : this.startChunk(size, cycle);
  }

  private startChunk(leastSize: number, firstCycle: number): Chunk {
    const size = Math.min(Math.max(FIRST_CHUNK_WORDS, this.tail.used * 2, leastSize), MAX_CHUNK_WORDS);
    let words: Int32Array | undefined;
    this.heldWords += size;
    while (this.heldWords > CAPACITY_WORDS) {
      const [oldest] = this.chunks.splice(0, 1);
      this.heldWords -= oldest.words.length;
      if (this.onDrop) scanChunk(oldest, 0, this.onDrop);
      // Fresh memory costs more than the writes that fill it.
      if (!oldest.shared && oldest.words.length === size) words = oldest.words;
    }
    this.tail = { words: words ?? new Int32Array(size), firstIndex: this.count, firstCycle, used: 0, shared: false };
    this.chunks.push(this.tail);
    return this.tail;
  }
}

function scanChunk({ words, used, firstIndex, firstCycle }: Chunk, from: number, visit: RawVisitor): void {
  const write = {} as RawWrite;
  let index = firstIndex;
  for (let at = 0; at < used;) {
    const details = words[at + Header.Details];
    const count = details >>> Detail.Count;
    if (index + count > from) {
      write.address = words[at + Header.Address] >>> 0;
      write.pc = words[at + Header.Pc] >>> 0;
      write.frame = words[at + Header.Frame];
      write.cycle = firstCycle + ((words[at + Header.Cycle] - firstCycle) | 0);
      write.by = detail(details, Detail.By, Detail.Phase);
      write.phase = detail(details, Detail.Phase, Detail.Bytes);
      write.width = (detail(details, Detail.Bytes, Detail.Scanline) * 8) as Width;
      write.scanline = detail(details, Detail.Scanline, Detail.Count);
      for (let i = Math.max(0, from - index); i < count; i++) {
        write.index = index + i;
        write.value = words[at + Header.Size + i] >>> 0;
        write.continues = i > 0 || detail(details, Detail.Continues, Detail.By) === 1;
        visit(write);
      }
    }
    index += count;
    at += Header.Size + count;
  }
}
