import { Irq } from '../board';
import type { Context } from './context';
import { pendingInterrupts } from './interrupt-control';

const NAMES = ['VBLANK', 'GPU', 'CDROM', 'DMA', '', '', '', 'controller', 'SIO', 'SPU', 'lightpen'];
/** A fast timer can be pending at every return, though it is acknowledged each time. */
const TIMERS = (1 << Irq.Timer0) | (1 << Irq.Timer1) | (1 << Irq.Timer2);
/** A handler that takes longer than this is doing the program's work. */
const MAX_PERIOD = 10_000;
/** About half a second's worth. */
const ROUNDS = 10_000;

/** Notices an interrupt that nothing acknowledges, which keeps the program from ever running again. */
export class StormWatch {
  private pc = 0;
  private cycle = 0;
  private stuck = 0;
  private rounds = 0;

  /** On each interrupt, with the address at which it came. */
  note(k: Context, pc: number): void {
    const { now } = k.board.scheduler;
    const continues = pc === this.pc && (now - this.cycle) / MAX_PERIOD < this.rounds + 1;
    this.stuck = continues ? this.stuck & pendingInterrupts(k) : 0;
    if (this.stuck === 0) {
      this.pc = pc;
      this.cycle = now;
      this.stuck = ~TIMERS;
      this.rounds = 0;
    } else if (++this.rounds === ROUNDS) this.report(k, pc);
  }

  private report(k: Context, pc: number): void {
    'use javascript';
    const name = NAMES.find((_, irq) => this.stuck & (1 << irq));
    k.board.host.crash(
      'deadlock',
      `The ${name} interrupt is enabled in I_MASK, but no handler acknowledges it`,
      pc >>> 0,
    );
  }
}
