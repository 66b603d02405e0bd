import { Writer } from '../../core';
import type { Board } from '../board';
import { isRom } from '../bus/memory';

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
    if (!this.isByHost) this.board.host.fault('bad-save-access', message, this.address, this.board.pc);
  }

  warn(message: string): void {
    const { board } = this;
    if (board.findsWarnings && !this.isByHost) board.host.fault('unportable', message, this.address, board.pc);
  }
}
