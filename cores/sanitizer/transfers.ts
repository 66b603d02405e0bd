/** What DMA and the kernel do to memory, which no instruction of the program shows. */
import { UNMARKABLE } from '../probes/board';
import { EVERY_BYTE, Mark, type Shadow } from '../probes/shadow';
import { blamed, CURRENT, type SanitizerBoard, writerOf } from './board';
import type { Objects } from './objects';
import { ARGUMENT_REGISTERS, type InstructionSet } from './operation';
import { Proof, Use } from './suspicion';
import type { UnsetValues } from './unset';

/** The words that describe what a channel has yet to read. A list has no one range. */
const enum Awaited {
  Address,
  Length,
  /** The bytes that are still marked. */
  Left,
  Starter,
  Count,
}

const MAX_CHANNELS = 7;
const FORBIDDEN = (Mark.RedZone | Mark.Freed) * EVERY_BYTE;
const AWAITED = Mark.AwaitsDma * EVERY_BYTE;

/** Addresses are signed. `pc` is the instruction that started a channel, or `CURRENT`. */
export class Transfers {
  /** While an allocator runs. */
  isMuted = false;
  checksBounds = false;
  private readonly awaited = new Int32Array(MAX_CHANNELS * Awaited.Count);
  /** For the kernel's reads and for its writes: the argument at which a run of them began, and where it has got to. */
  private readonly runStarts = new Int32Array(2);
  private readonly runEnds = new Int32Array(2);

  constructor(
    private readonly board: SanitizerBoard,
    private readonly shadow: Shadow,
    private readonly set: InstructionSet,
    private readonly objects: Objects,
    private readonly unset: UnsetValues,
  ) {}

  /** As a channel is started. */
  checkRange(address: number, length: number, isWrite: boolean, pc: number): void {
    const { objects } = this;
    if (!this.checksBounds || this.isMuted || length <= 0 || !objects.find(address)) return;
    if (!objects.holds(address, length, isWrite)) objects.stray(address, length, isWrite, Proof.Given, address, 0, pc);
  }

  /** A channel will read these bytes, which must not change until then. False if it was to read the first already. */
  await(channel: number, address: number, length: number, pc: number): boolean {
    const { awaited, shadow } = this;
    const at = channel * Awaited.Count;
    const offset = this.board.locate(address);
    if (offset === UNMARKABLE || shadow.marks[offset] & Mark.AwaitsDma) return false;
    const isFirst = awaited[at + Awaited.Left] === 0;
    awaited[at + Awaited.Address] = address;
    awaited[at + Awaited.Length] = isFirst ? length : 0;
    awaited[at + Awaited.Left] = (awaited[at + Awaited.Left] + length) | 0;
    awaited[at + Awaited.Starter] = pc;
    shadow.mark(address, length, Mark.AwaitsDma, 0);
    return true;
  }

  /** The channel has ended, or was stopped. */
  release(channel: number): void {
    const { awaited, shadow } = this;
    const at = channel * Awaited.Count;
    if (awaited[at + Awaited.Left] === 0) return;
    awaited[at + Awaited.Left] = 0;
    const length = awaited[at + Awaited.Length];
    if (length !== 0) shadow.mark(awaited[at + Awaited.Address], length, 0, Mark.AwaitsDma);
    else shadow.unmarkAll(Mark.AwaitsDma);
  }

  /** A channel has read up to a word. Gives its unset bits. */
  read(channel: number, address: number, size: number, pc: number): number {
    const { marks } = this.shadow;
    const offset = this.board.locate(address);
    const found = offset === UNMARKABLE ? 0 : this.shadow.marksOf(offset, size);
    if (found === 0) return 0;
    if (found & Mark.Freed) this.trespass(address, size, false, pc);
    const left = channel * Awaited.Count + Awaited.Left;
    if (found & AWAITED && this.awaited[left] >= size) {
      for (let i = 0; i < size; i++) marks[offset + i] &= ~Mark.AwaitsDma;
      this.awaited[left] -= size;
    }
    return this.unset.bitsAt(offset, size);
  }

  /** Up to a word has been written, with these unset bits from `source`. */
  written(address: number, size: number, unset: number, source: number, pc: number): void {
    const offset = this.board.locate(address);
    if (offset === UNMARKABLE) return;
    const found = this.shadow.marksOf(offset, size);
    if (found & FORBIDDEN) this.trespass(address, size, true, pc);
    if (found & AWAITED) this.race(address, size, pc);
    if (found | unset) this.unset.write(address, offset, size, unset, source);
  }

  /** DMA has given hardware an unset value. `sink` is as in `UnsetUse`. */
  sentUnset(source: number, sink: number, bits: number, pc: number): void {
    this.unset.report(Use.Hardware, source, pc, sink, bits, pc);
  }

  /** After an access by a routine of the kernel. What it writes counts as set. */
  byKernel(address: number, length: number, isWrite: boolean): void {
    const { runStarts, runEnds, board } = this;
    const way = Number(isWrite);
    const goesOn = address === runEnds[way];
    if (this.isArgument(address)) runStarts[way] = address;
    else if (!goesOn) runStarts[way] = 0;
    const start = runStarts[way];
    const end = (runEnds[way] = (address + length) | 0);
    if (start !== 0 && this.objects.findStatic(start)) this.checkRange(start, (end - start) | 0, isWrite, CURRENT);
    for (let done = 0; done < length;) {
      const at = (address + done) | 0;
      const size = Math.min(4 - (at & 3), length - done);
      const offset = board.locate(at);
      done += size;
      if (isWrite) this.written(at, size, 0, 0, CURRENT);
      else if (offset !== UNMARKABLE && this.shadow.marks[offset] & FORBIDDEN) this.trespass(at, size, false, CURRENT);
    }
  }

  trespass(address: number, size: number, isWrite: boolean, pc: number): void {
    if (!this.isMuted) this.reportTrespass(address, size, isWrite, pc);
  }

  /** Bytes that a channel has yet to read are changed. */
  race(address: number, size: number, pc: number): void {
    'use javascript';
    const { awaited, board } = this;
    const offset = board.locate(address);
    const word = (channel: number, index: Awaited): number => awaited[channel * Awaited.Count + index];
    const busy = Array.from({ length: MAX_CHANNELS }, (_, channel) => channel).filter((c) => word(c, Awaited.Left));
    const holds = (c: number): boolean =>
      (offset - board.locate(word(c, Awaited.Address))) >>> 0 < word(c, Awaited.Length);
    const channel = busy.find(holds) ?? busy.find((c) => word(c, Awaited.Length) === 0);
    if (channel === undefined) return;
    const touch = { address: address >>> 0, size, isWrite: true, by: writerOf(this.board, pc) };
    const starter = word(channel, Awaited.Starter) >>> 0;
    board.host.suspect?.({ kind: 'dma-race', ...touch, channel, starter }, blamed(board, pc));
  }

  private reportTrespass(address: number, size: number, isWrite: boolean, pc: number): void {
    'use javascript';
    const touch = { address: address >>> 0, size, isWrite, by: writerOf(this.board, pc) };
    this.board.host.suspect?.({ kind: 'trespass', ...touch }, blamed(this.board, pc));
  }

  private isArgument(address: number): boolean {
    const { firstArgument, operation } = this.set;
    for (let i = 0; i < ARGUMENT_REGISTERS - 1; i++) if (operation.valueIn(firstArgument + i) === address) return true;
    return false;
  }
}
