import { Branch } from '../../r3000/r3000';
import type { Interpreter } from '../interpreter';
import type { Mainboard } from '../mainboard';
import { Round } from './round';

const MAX_INSTRUCTIONS = 200;
/** One round to settle, one to measure the gains, and one to prove them. */
const MAX_UNPROVEN_ROUNDS = 3;
/** Compiled code does this many rounds in the time that a proof takes. */
const MIN_ROUNDS = 64;
/** Whatever was done this long ago holds nothing up. */
const SETTLED = -4;

/**
 * Skips the rounds of a loop that only waits, to the exact cycle. It interprets a round and proves that the next ones
 * would take the same path in the same time, and change nothing but counters, such as the time-outs in most SDKs' waits.
 */
export class IdleSkipper {
  /** Whether the last probe left the CPU at the end of a run of instructions, having moved it. */
  endedAtSite = false;
  private readonly round: Round;
  private top = 0;
  private readonly pipeline = new Float64Array(6);

  constructor(
    private readonly board: Mainboard,
    private readonly interpreter: Interpreter,
  ) {
    this.round = new Round(board);
  }

  /** Runs on from the top of what may be such a loop. True if skipping it paid. */
  probe(): boolean {
    const { round } = this;
    const { scheduler, r3000: cpu } = this.board;
    this.endedAtSite = false;
    if (cpu.pc !== this.top) round.forget();
    this.top = cpu.pc;
    let isIdle = false;
    for (let unproven = 0; unproven < MAX_UNPROVEN_ROUNDS; unproven++) {
      const start = scheduler.now;
      this.notePipeline();
      round.begin();
      if (!this.goRound()) break;
      const rounds = round.end();
      if (!this.notePipeline() || rounds === 0) continue;
      const period = scheduler.now - start;
      const room = Math.min(scheduler.deadline, round.polls.end()) - scheduler.now;
      const count = Math.min(rounds, Math.floor(room / period));
      if (count <= 0) continue;
      this.skip(count, period);
      if (count < MIN_ROUNDS) break;
      isIdle = true;
      unproven = -MAX_UNPROVEN_ROUNDS;
    }
    return isIdle;
  }

  /** False if the CPU did not come back, or did something that must be seen each time. */
  private goRound(): boolean {
    const { scheduler, r3000: cpu, bus } = this.board;
    const { mistakes } = bus;
    for (let count = 0; count < MAX_INSTRUCTIONS && scheduler.budget > 0; count++) {
      if (this.interpreter.isBreakpoint(cpu.pc) || bus.timing.dmaHasBus || !this.round.follow()) break;
      this.endedAtSite = cpu.step();
      if (cpu.redirected || bus.mistakes !== mistakes) break;
      if (this.endedAtSite && cpu.pc === this.top && cpu.slotOf === Branch.None) return scheduler.budget > 0;
    }
    this.endedAtSite = false;
    return false;
  }

  /** Takes down all that the timing of a round depends on, and tells whether it is as it was the last time. */
  private notePipeline(): boolean {
    const { scheduler, r3000: cpu, bus, space } = this.board;
    const ahead = (cycle: number): number => Math.max(cycle - scheduler.now, SETTLED);
    const state = [
      cpu.loadRegister,
      bus.timing.page,
      ahead(bus.timing.freeAt),
      ahead(space.control.freeAt),
      ahead(space.control.readyAt),
      ahead(cpu.multiplyDoneAt),
    ];
    const isSame = state.every((value, index) => value === this.pipeline[index]);
    this.pipeline.set(state);
    return isSame;
  }

  private skip(rounds: number, period: number): void {
    const { scheduler, r3000: cpu, bus, space } = this.board;
    const cycles = (rounds * period) | 0;
    this.round.repeat(rounds);
    scheduler.budget -= cycles;
    bus.timing.freeAt += cycles;
    space.control.freeAt += cycles;
    space.control.readyAt += cycles;
    cpu.multiplyDoneAt += cycles;
  }
}
