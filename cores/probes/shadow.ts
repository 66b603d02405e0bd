import { Writer } from '../core';
import { type ProbeBoard, UNMARKABLE } from './board';

/** The bits that a byte of memory can be marked with. */
export const enum Mark {
  /** These two are put on for one run of the core at a time, and so are in no state. */
  WatchRead = 1 << 0,
  WatchWrite = 1 << 1,
  /** A store takes it off, and is not reported for it. */
  Unset = 1 << 2,
  RedZone = 1 << 3,
  Freed = 1 << 4,
  AwaitsDma = 1 << 5,
  /** For any other use. */
  TrapRead = 1 << 6,
  TrapWrite = 1 << 7,

  Watches = WatchRead | WatchWrite,
  ReportsRead = WatchRead | Unset | RedZone | Freed | TrapRead,
  ReportsWrite = WatchWrite | RedZone | Freed | AwaitsDma | TrapWrite,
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
  /** The marks that they had before: the first byte's are the lowest eight bits. */
  readonly marks: number;
  readonly by: Writer;
  /** As in `Host`. */
  readonly pc: number;
}

/** Repeats a byte's marks through a word. */
export const EVERY_BYTE = 0x01010101;
/** In place of a `pc`: the access is the CPU's, and the console knows whom to blame. */
const CURRENT_PC = 1;

/** A byte of marks for each byte of writable memory, at the same offset as that has in the arena. */
export class Shadow {
  /** Whether any byte may be marked. */
  isOn = false;
  /** Whether the marks are saved and restored with the machine. */
  isKept = false;
  /** Reports unmarked bytes too. Compiled code does not, so this goes with an observer. */
  reportsAll = false;
  /** Marks as `Unset` the bytes that a subtraction from the stack pointer uncovers, and keeps `lowestStack`. */
  followsStack = false;
  /** Signed. */
  lowestStack = -1;
  /** Changes with each report. */
  reports = 0;
  readonly marks: Uint8Array;
  private readonly memory: Uint8Array;
  private isReporting = false;

  /** The first `size` bytes of the arena can be marked. */
  constructor(
    private readonly board: ProbeBoard,
    size: number,
  ) {
    this.marks = board.arena.shared(size);
    this.memory = new Uint8Array(board.arena.buffer, 0, size);
  }

  /** From now on this machine and its forks keep their marks. */
  keep(): void {
    this.isOn = this.isKept = true;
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
    for (let i = 0; i < length; i++) {
      const offset = isWhole ? first + i : board.locate((address + i) | 0);
      if (offset !== UNMARKABLE) marks[offset] = (marks[offset] & ~off) | on;
    }
  }

  /** The marks of up to four bytes, as in `Access`. */
  marksOf(offset: number, size: number): number {
    let found = 0;
    for (let i = 0; i < size; i++) found |= this.marks[offset + i] << (8 * i);
    return found;
  }

  /** Whether the unit can be moved with no call of `note`. `offset` may lie past what can be marked. */
  isClear(offset: number, size: number): boolean {
    return offset >>> 0 >= this.marks.length || (!this.reportsAll && this.marksOf(offset, size) === 0);
  }

  /** Before an access by compiled code: false if it is for the interpreter, and otherwise all that `note` would do. */
  admits(address: number, size: number, isWrite: boolean): boolean {
    const offset = this.board.locate(address);
    if (offset === UNMARKABLE || offset & (size - 1)) return true;
    const found = this.marksOf(offset, size);
    if (found & this.reporting(isWrite)) return false;
    if (isWrite && found !== 0) this.markSet(offset, size);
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
      const found = this.marksOf(offset, size);
      if (isWrite && found !== 0) this.markSet(offset, size);
      if (found & this.reporting(isWrite) || this.reportsAll) this.report(at, size, isWrite, found, pc);
    }
  }

  /** The stack pointer has gone down to `address`, past `uncovered` bytes that the same instruction does not store. */
  lowerStack(address: number, uncovered: number): void {
    if (!this.followsStack || uncovered < 0) return;
    if (address >>> 0 < this.lowestStack >>> 0) this.lowestStack = address;
    if (uncovered > 0 && uncovered < this.marks.length) this.mark(address, uncovered, Mark.Unset, 0);
  }

  private reporting(isWrite: boolean): number {
    return Math.imul(isWrite ? Mark.ReportsWrite : Mark.ReportsRead, EVERY_BYTE);
  }

  private markSet(offset: number, size: number): void {
    for (let i = 0; i < size; i++) this.marks[offset + i] &= ~Mark.Unset;
  }

  private report(address: number, size: number, isWrite: boolean, marks: number, pc: number): void {
    'use javascript';
    const { board } = this;
    const offset = board.locate(address);
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 0x100 + this.memory[offset + i];
    // Finding whom to blame reads memory too.
    this.isReporting = true;
    try {
      this.reports = (this.reports + 1) | 0;
      const by = pc !== CURRENT_PC ? Writer.Dma : board.inFirmware ? Writer.Bios : Writer.Cpu;
      const blamed = pc === CURRENT_PC ? board.pc : pc >>> 0;
      board.host.access?.({ address: address >>> 0, size, isWrite, value, marks: marks >>> 0, by, pc: blamed });
    } finally {
      this.isReporting = false;
    }
  }
}
