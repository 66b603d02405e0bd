import { Branch } from '../../r3000/r3000';
import type { Tally } from '../compiler/tally';
import type { Interpreter } from '../interpreter';
import type { Mainboard } from '../mainboard';
import { KnownLoops } from './known-loops';
import { MAX_INSTRUCTIONS, Round } from './round';
import { Routes } from './routes';

/** One round to settle, one to measure the gains, and one to prove them. */
const MAX_UNPROVEN_ROUNDS = 3;
/** Compiled code does this many rounds in the time that a proof takes. */
const MIN_ROUNDS = 32;
/** A round of a known loop that is this many instructions longer than before has most likely left the loop. */
const MAX_DETOUR = 24;
/** Whatever was done this long ago holds nothing up. */
const SETTLED = -4;

const enum Timing {
  LoadRegister,
  Page,
  BusFree,
  ExternalFree,
  ExternalReady,
  MultiplyDone,
  Count,
}

/**
 * Skips the rounds of a loop that only waits, to the exact cycle. It interprets a round and proves that the next ones
 * would take the same path in the same time, and change nothing but counters, such as the time-outs in most SDKs' waits.
 */
export class IdleSkipper {
  /** Whether the last probe left the CPU at the end of a run of instructions, having moved it. */
  endedAtSite = false;
  private readonly round: Round;
  private readonly routes: Routes;
  private readonly known: KnownLoops;
  /** Where the probe began, and where it takes the rounds to begin. */
  private entry = 0;
  private top = 0;
  private skipped = 0;
  private longestRound = MAX_INSTRUCTIONS;
  /** The last place in the round that could be its top and came before any poll. */
  private beforePolls = 0;
  private readonly pipeline = new Float64Array(Timing.Count);

  constructor(
    private readonly board: Mainboard,
    private readonly interpreter: Interpreter,
    private readonly tally: Tally,
  ) {
    this.round = new Round(board);
    this.routes = new Routes(board.timers);
    this.known = new KnownLoops(this.round);
  }

  /** False if the CPU is in a known loop, and the next event is too near for a proof to pay. */
  get mayPay(): boolean {
    const { scheduler, r3000 } = this.board;
    return scheduler.budget >= MIN_ROUNDS * this.known.periodOf(r3000.pc);
  }

  /** Runs on from some place in what may be such a loop, or `wasIdle` lately. True if skipping it paid. */
  probe(wasIdle: boolean): boolean {
    const { known } = this;
    const { pc } = this.board.r3000;
    this.endedAtSite = false;
    this.skipped = 0;
    this.entry = this.top = pc;
    this.longestRound = MAX_INSTRUCTIONS;
    if (wasIdle && known.periodOf(pc) !== 0) {
      this.top = known.recall(pc);
      this.longestRound = Math.min(known.lengthOf(pc) + MAX_DETOUR, MAX_INSTRUCTIONS);
    } else this.round.forget();
    if (pc !== this.top && !this.goRound()) return false;
    if (this.skipRounds()) {
      this.top = this.beforePolls;
      if (this.goRound()) this.skipRounds();
    }
    return this.skipped >= MIN_ROUNDS;
  }

  /** True if it gave up because a value that is polled before the top is used after it, and an earlier top would do. */
  private skipRounds(): boolean {
    const { round, routes } = this;
    const { scheduler } = this.board;
    const { flow } = this.board.probes;
    let hasPairs = false;
    routes.clear();
    for (let patience = MAX_UNPROVEN_ROUNDS; patience > 0; patience--) {
      const start = scheduler.now;
      this.notePipeline();
      if (flow.isOn) flow.beginTurn(start);
      if (!this.goRound()) break;
      const rounds = round.end();
      if (round.influence.isCarried && this.hasBetterTop) return true;
      if (!this.notePipeline() || rounds === 0 || (flow.isOn && !flow.isSteady(scheduler.now))) {
        routes.clear();
        continue;
      }
      // The probes can repeat only the round that they have just seen.
      if (flow.isOn) routes.clear();
      routes.add(start, scheduler.now, rounds, round.polls, round.influence.uses);
      routes.plan(scheduler.now, scheduler.deadline);
      const period = (scheduler.now - start) | 0;
      if (this.skipped === 0) this.known.add(this.entry, this.top, period);
      if (routes.rounds > 0) this.skip(routes.rounds, routes.cycles);
      if (scheduler.budget < MIN_ROUNDS * period) break;
      // Such a loop has another route to be found.
      if (round.polls.pairs > 0 && !hasPairs) patience += MAX_UNPROVEN_ROUNDS;
      hasPairs ||= round.polls.pairs > 0;
      if (routes.rounds >= MIN_ROUNDS) patience = 1 + 2 * MAX_UNPROVEN_ROUNDS;
    }
    return false;
  }

  /** A place in a function that the round calls twice would not tell where the round begins. */
  private get hasBetterTop(): boolean {
    return this.top === this.entry && this.beforePolls !== this.top && this.round.visitsTo(this.beforePolls) === 1;
  }

  /** False if the CPU did not come back, or did something that must be seen each time. */
  private goRound(): boolean {
    const { scheduler, r3000: cpu, bus } = this.board;
    const { mistakes } = bus;
    const { exposedStores } = bus.timing;
    const { shadow } = this.board.probes;
    const { reports } = shadow;
    this.beforePolls = this.top;
    this.round.begin();
    // DMA takes the bus only in an event.
    const longest = bus.timing.dmaHasBus ? 0 : this.longestRound;
    for (let count = 0; count < longest && scheduler.budget > 0; count++) {
      if (this.interpreter.isAnnounced(cpu.pc) || !this.round.follow()) break;
      this.endedAtSite = cpu.step();
      this.round.complete();
      if (cpu.redirected || bus.mistakes !== mistakes || shadow.reports !== reports) break;
      if (bus.timing.exposedStores !== exposedStores) break;
      if (!this.endedAtSite || cpu.slotOf !== Branch.None) continue;
      if (cpu.pc === this.top) return scheduler.budget > 0;
      if (this.round.polls.count === 0) this.beforePolls = cpu.pc;
    }
    this.endedAtSite = false;
    return false;
  }

  /** Takes down all that the timing of a round depends on, and tells whether it is as it was the last time. */
  private notePipeline(): boolean {
    const { scheduler, r3000: cpu, bus, space } = this.board;
    const { now } = scheduler;
    const changes =
      this.note(Timing.LoadRegister, cpu.loadRegister) +
      this.note(Timing.Page, bus.timing.page) +
      this.note(Timing.BusFree, bus.timing.freeAt - now) +
      this.note(Timing.ExternalFree, space.control.freeAt - now) +
      this.note(Timing.ExternalReady, space.control.readyAt - now) +
      this.note(Timing.MultiplyDone, cpu.multiplyDoneAt - now);
    return changes === 0;
  }

  /** Gives 1 if it has changed. */
  private note(which: Timing, value: number): number {
    const old = this.pipeline[which];
    this.pipeline[which] = Math.max(value, SETTLED);
    return this.pipeline[which] === old ? 0 : 1;
  }

  private skip(rounds: number, cycles: number): void {
    const { scheduler, r3000: cpu, bus, space } = this.board;
    this.tally.noteSkip(cycles);
    this.skipped += rounds;
    this.round.repeat(rounds);
    if (this.board.probes.flow.isOn) this.board.probes.flow.repeatTurn(rounds, cycles);
    scheduler.budget -= cycles;
    bus.timing.freeAt += cycles;
    space.control.freeAt += cycles;
    space.control.readyAt += cycles;
    cpu.multiplyDoneAt += cycles;
  }
}
