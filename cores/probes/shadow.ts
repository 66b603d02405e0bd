import { asWords } from '../arena';
import { Writer } from '../core';
import { notState } from '../state';
import { type ProbeBoard, UNMARKABLE } from './board';

/** The bits that a byte of memory can be marked with. */
export const enum Mark {
  /** These two are put on for one run of the core at a time, and so are in no state. */
  WatchRead = 1 << 0,
  WatchWrite = 1 << 1,
  /** The rest are the sanitizer's. */
  UnsetShift = 2,
  Unset = 1 << UnsetShift,
  RedZone = 1 << 3,
  Freed = 1 << 4,
  AwaitsDma = 1 << 5,
  /** Code that was interrupted may be about to write it. */
  Contested = 1 << 6,

  Watches = WatchRead | WatchWrite,
  /** Compiled code leaves such an access to the interpreter. Any other store takes `Unset` off. */
  ReportsRead = WatchRead | Unset | RedZone | Freed | Contested,
  ReportsWrite = WatchWrite | RedZone | Freed | AwaitsDma | Contested,
}

/** A load or a store that has just happened, or up to a word of a longer transfer. */
export interface Access {
  /** As the program gave it, which may be a mirror. */
  readonly address: number;
  /** In bytes. */
  readonly size: number;
  readonly isWrite: boolean;
  /** What the bytes hold now, unsigned. */
  readonly value: number;
  readonly by: Writer;
  /** As in `Host`. */
  readonly pc: number;
}

/** Repeats a byte's marks through a word. */
export const EVERY_BYTE = 0x01010101;
/** A stack pointer that is further than this below the lowest so far is on another stack. */
const STACK_GAP = 0x1000;
/** In place of a `pc`: the access is the CPU's, and the console knows whom to blame. */
const CURRENT_PC = 1;

/** A byte of marks for each byte of writable memory, at the same offset as that has in the arena. */
export class Shadow {
  /** Whether any byte may be watched. */
  isOn = false;
  /** Whether `kept` is saved and restored with the machine. */
  isKept = false;
  /** Marks as `Unset` the bytes that a subtraction from the stack pointer uncovers, and keeps `lowestStack`. */
  followsStack = false;
  /** Signed; both 0 until the stack is first used. */
  stackTop = 0;
  lowestStack = 0;
  /** Changes with each report. */
  reports = 0;
  readonly marks: Uint8Array;
  /** The marks, and the tables that go with them. */
  readonly kept: Uint8Array[];
  private readonly words: Int32Array;
  private readonly memory: Uint8Array;
  private isReporting = false;

  /** The first `size` bytes of the arena can be marked. */
  constructor(
    private readonly board: ProbeBoard,
    size: number,
  ) {
    this.marks = board.arena.shared(size);
    this.kept = notState([this.marks]);
    this.words = asWords(this.marks);
    this.memory = new Uint8Array(board.arena.buffer, 0, size);
  }

  get hasMarks(): boolean {
    return this.isOn || this.isKept;
  }

  /** A table that only the states of a machine with `isKept` have. It is all zeros for any other. */
  keptWords(count: number): Int32Array {
    const bytes = this.board.arena.shared(4 * count);
    this.kept.push(bytes);
    return asWords(bytes);
  }

  /** The byte's index in `marks`, or `UNMARKABLE`. */
  offsetOf(address: number): number {
    return this.board.locate(address | 0);
  }

  /** Takes the bits of `off` from each byte, and puts on those of `on`. The address is signed. */
  mark(address: number, length: number, on: number, off: number): void {
    const { marks, board } = this;
    const first = board.locate(address);
    const isWhole = first !== UNMARKABLE && board.locate((address + length - 1) | 0) === first + length - 1;
    if (isWhole && ((first | length) & 3) === 0) return this.markWords(first >> 2, (first + length) >> 2, on, off);
    for (let i = 0; i < length; i++) {
      const offset = isWhole ? first + i : board.locate((address + i) | 0);
      if (offset !== UNMARKABLE) marks[offset] = (marks[offset] & ~off) | on;
    }
  }

  unmarkAll(off: number): void {
    this.markWords(0, this.words.length, 0, off);
  }

  /** The marks of up to four bytes in one word: the first byte's are the lowest eight bits. */
  marksOf(offset: number, size: number): number {
    return (this.words[offset >> 2] >> (8 * (offset & 3))) & (-1 >>> (32 - 8 * size));
  }

  /** Whether the unit can be moved with no call of `note`. `offset` may lie past what can be marked. */
  isClear(offset: number, size: number): boolean {
    return offset >>> 0 >= this.marks.length || this.marksOf(offset, size) === 0;
  }

  /** Before an access by compiled code: false if it is for the interpreter, and otherwise all that that would do. */
  admits(address: number, size: number, isWrite: boolean): boolean {
    const offset = this.board.locate(address);
    if (offset === UNMARKABLE || offset & (size - 1)) return true;
    const found = this.marksOf(offset, size);
    if (found & this.reporting(isWrite)) return false;
    if (isWrite && found !== 0) this.words[offset >> 2] ^= (found & (Mark.Unset * EVERY_BYTE)) << (8 * (offset & 3));
    return true;
  }

  /** After any other access, while `isOn`. `pc` is given for DMA alone: the instruction that started it. */
  note(address: number, length: number, isWrite: boolean, pc = CURRENT_PC): void {
    for (let done = 0; done < length && !this.isReporting;) {
      const at = (address + done) | 0;
      const size = Math.min(4 - (at & 3), length - done);
      const offset = this.board.locate(at);
      done += size;
      if (offset === UNMARKABLE) continue;
      const watch = (isWrite ? Mark.WatchWrite : Mark.WatchRead) * EVERY_BYTE;
      if (this.marksOf(offset, size) & watch) this.report(at, size, isWrite, pc);
    }
  }

  /** What has just happened must be seen each time, so no loop that does it may be skipped. */
  noteReport(): void {
    this.reports = (this.reports + 1) | 0;
  }

  /** The program's own stack starts here. */
  beginStack(top: number): void {
    if (top < this.lowestStack || top > this.stackTop) this.lowestStack = top;
    this.stackTop = top;
  }

  /** The stack pointer has gone down to `address`, past `uncovered` bytes that the same instruction does not store. */
  lowerStack(address: number, uncovered: number): void {
    if (!this.followsStack || uncovered >>> 0 >= this.marks.length) return;
    const before = (address + uncovered) | 0;
    if (this.stackTop === 0) this.stackTop = this.lowestStack = before;
    if (address < this.lowestStack && ((this.lowestStack - before) | 0) <= STACK_GAP) this.lowestStack = address;
    if (uncovered > 0) this.mark(address, uncovered, Mark.Unset, 0);
  }

  private reporting(isWrite: boolean): number {
    return Math.imul(isWrite ? Mark.ReportsWrite : Mark.ReportsRead, EVERY_BYTE);
  }

  private markWords(first: number, end: number, on: number, off: number): void {
    const { words } = this;
    const [set, kept] = [Math.imul(on, EVERY_BYTE), ~Math.imul(off, EVERY_BYTE)];
    for (let word = first; word < end; word++) words[word] = (words[word] & kept) | set;
  }

  private report(address: number, size: number, isWrite: boolean, pc: number): void {
    'use javascript';
    const { board } = this;
    const offset = board.locate(address);
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 0x100 + this.memory[offset + i];
    // Finding whom to blame reads memory too.
    this.isReporting = true;
    try {
      this.noteReport();
      const by = pc !== CURRENT_PC ? Writer.Dma : board.inFirmware ? Writer.Bios : Writer.Cpu;
      const blamed = pc === CURRENT_PC ? board.pc : pc >>> 0;
      board.host.access?.({ address: address >>> 0, size, isWrite, value, by, pc: blamed });
    } finally {
      this.isReporting = false;
    }
  }
}
