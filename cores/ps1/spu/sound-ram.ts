import { Irq, type Board } from '../board';
import { RAM_HALFWORDS, RAM_MASK } from './sample';

export function signedHalfwords(board: Board, count: number): Int16Array {
  const bytes = board.arena.state(2 * count);
  return new Int16Array(bytes.buffer, bytes.byteOffset, count);
}

/** Sound RAM, and the interrupt that an access to one address in it raises. */
export class SoundRam {
  readonly halfwords: Int16Array;
  irqAddress = 0;
  irqEnabled = false;
  irq = false;

  constructor(private readonly board: Board) {
    this.halfwords = signedHalfwords(board, RAM_HALFWORDS);
  }

  get isWatched(): boolean {
    return this.irqEnabled && !this.irq;
  }

  /** Reports an access to `count` halfwords. */
  touch(address: number, count: number): void {
    if (((this.irqAddress - address) & RAM_MASK) < count) this.interrupt();
  }

  interrupt(): void {
    if (!this.isWatched) return;
    this.irq = true;
    this.board.raise(Irq.Spu);
  }
}
