import { mix } from '../base/mix';

/** Up to this much, a list holds its saves; a longer one makes each when it is asked for. */
const MAX_HELD_BYTES = 64 << 20;
const BYTE_BITS = 8;
/** What an unwritten chip holds. */
const BLANK = 0xff;
/** Two independent digests, of which a float has room for 52 bits. */
const SEEDS = [0x243f6a88, 0x13198a2e];
const LOW_BITS = 20;

const digestOf = (seed: number, change: number): number => mix(mix(mix(seed, change), seed), change);

/** The contents that a save goes through, kept as the changes from one to the next. */
export class SaveStates {
  private readonly first: Uint8Array;
  private readonly current: Uint8Array;
  /** Each is an offset, and below it the new byte. */
  private readonly changes: number[] = [];
  /** For each distinct content, by its digest: how many of the changes lead to it. In the order of their coming. */
  private readonly states = new Map<number, number>();
  private readonly digests = Int32Array.from(SEEDS);

  /** A chip may show its size only once it is written, so `start` is cut or padded to `size`. Null: an empty slot. */
  constructor(start: Uint8Array | null, size: number) {
    this.first = new Uint8Array(size).fill(BLANK);
    if (start) this.first.set(start.subarray(0, size));
    this.current = this.first.slice();
    if (start) this.note();
  }

  get count(): number {
    return this.states.size;
  }

  private get digest(): number {
    return this.digests[0] * 2 ** LOW_BITS + (this.digests[1] >>> (32 - LOW_BITS));
  }

  /** As `Host.saved`. */
  write(offset: number, bytes: Uint8Array, steps: number): void {
    const { current, digests } = this;
    const changed: number[] = [];
    for (let at = offset; at < Math.min(offset + bytes.length, current.length); at++)
      if (current[at] !== bytes[at - offset]) changed.push(at);
    const bytesPerStep = Math.ceil(changed.length / steps);
    changed.forEach((at, index) => {
      const before = (at << BYTE_BITS) | current[at];
      const after = (at << BYTE_BITS) | (current[at] = bytes[at - offset]);
      SEEDS.forEach((seed, lane) => (digests[lane] += digestOf(seed, after) - digestOf(seed, before)));
      this.changes.push(after);
      if ((index + 1) % bytesPerStep === 0) this.note();
    });
    this.note();
  }

  /** Each stands where it first came, but that the last is last if the save has changed at all. */
  list(): Uint8Array[] {
    const latest = this.states.get(this.digest);
    const ends = [...this.states.values()];
    if (latest !== undefined && latest !== ends[0]) ends.push(...ends.splice(ends.indexOf(latest), 1));
    const contentAfter = this.player();
    if (ends.length * this.first.length <= MAX_HELD_BYTES) return ends.map(contentAfter);
    const saves = new Array<Uint8Array>(ends.length);
    ends.forEach((end, index) =>
      Object.defineProperty(saves, index, {
        get: () => contentAfter(end),
        set: (value: Uint8Array) => Object.defineProperty(saves, index, { value, writable: true }),
        enumerable: true,
        configurable: true,
      }),
    );
    return saves;
  }

  private note(): void {
    if (!this.states.has(this.digest)) this.states.set(this.digest, this.changes.length);
  }

  /** Quickest when it is asked in order. */
  private player(): (end: number) => Uint8Array {
    const { first, changes } = this;
    const bytes = first.slice();
    let done = 0;
    return (end) => {
      if (end < done) {
        bytes.set(first);
        done = 0;
      }
      for (; done < end; done++) bytes[changes[done] >> BYTE_BITS] = changes[done];
      return bytes.slice();
    };
  }
}
