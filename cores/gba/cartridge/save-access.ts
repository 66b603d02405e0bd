import { type FaultKind, type WarningKind, Writer } from '../../core';
import type { Board } from '../board';
import { isRom } from '../bus/memory';
import { wouldPoll } from './polling';

/** The access that the save chip is serving, and what is wrong with it. */
export class SaveAccess {
  private address = 0;
  private by: Writer | undefined = undefined;

  constructor(private readonly board: Board) {}

  /** A peek or a poke, for which no time passes and nobody is blamed. */
  get isByHost(): boolean {
    return this.by === undefined;
  }

  get isByDma(): boolean {
    return this.by === Writer.Dma;
  }

  get isFromRom(): boolean {
    return this.by === Writer.Cpu && isRom(this.board.arm7.pc >>> 24);
  }

  /** Whether the read is the first of several, by which the program waits for `status` to pass. */
  isPoll(status: number): boolean {
    return this.by !== Writer.Cpu || this.aside(() => wouldPoll(this.board.arm7, this.board.bus, status));
  }

  begin(address: number, by: Writer | undefined): void {
    this.address = address;
    this.by = by;
  }

  /** Makes the access last longer. */
  stall(cycles: number): void {
    this.board.scheduler.budget -= cycles;
  }

  /** The chip's bytes from `offset` on have come to be these, one after another. */
  changed(offset: number, bytes: Uint8Array): void {
    this.board.host.saved?.(0, offset, bytes, bytes.length);
  }

  fault(message: string): void {
    this.report('bad-save-access', message);
  }

  warn(message: string): void {
    if (this.board.findsWarnings) this.report('unportable', message);
  }

  private report(kind: FaultKind | WarningKind, message: string): void {
    const { board, address } = this;
    if (!this.isByHost) this.aside(() => board.host.fault(kind, message, address, board.pc));
  }

  /** `look` may peek at the cartridge, which begins another access. */
  private aside<Result>(look: () => Result): Result {
    const { address, by } = this;
    const result = look();
    this.begin(address, by);
    return result;
  }
}
