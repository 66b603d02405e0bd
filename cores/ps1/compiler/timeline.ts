import type { Emitter } from '../../compiler/emitter';
import { Load, Op } from '../../compiler/wasm/code';
import { Cycles } from '../bus/timing';
import { Cell, TIME_BIAS } from './cells';
import type { Layout } from './layout';
import { MAX_BUS_BACKLOG } from './support';
import { LONGEST_WAIT } from './wait-tables';

/** In place of a time that a cell has yet to be told. */
export const TOLD = -TIME_BIAS;
/** A bus that has been free for this long is, even to a store, as one that has never been used. */
export const IDLE_BUS = Cycles.RamStoreOtherPage - Cycles.RamStore;

/** What is known, as a block is written, of the time in a cell. */
export class Moment {
  /** In `Timeline.cycles`. */
  latest = 0;
  /** Whether it is `latest` in every run of the block. A stall of unknown length ends that. */
  isExact = false;
  /** An exact time is written to the cell only when something may look there. Until then it is this; else `TOLD`. */
  untold = TOLD;

  constructor(readonly cell: Cell) {}

  set(time: number): void {
    this.latest = this.untold = time;
    this.isExact = true;
  }

  /** The cell has it. */
  bound(latest: number): void {
    this.latest = latest;
    this.isExact = false;
    this.untold = TOLD;
  }
}

/** The time of a block, and what it may wait for. A wait is a constant where it can be, and else is looked up. */
export class Timeline {
  /** Those that the budget has not been charged. */
  cycles = 0;
  readonly bus = new Moment(Cell.BusFree);
  readonly load = new Moment(Cell.LoadDone);
  readonly multiplier = new Moment(Cell.MultiplyDone);
  readonly gte = new Moment(Cell.GteDone);

  constructor(
    private readonly code: Emitter,
    private readonly layout: Layout,
  ) {}

  /** At the top of a block, and after a routine has charged all time but its instruction's one cycle. */
  restart(): void {
    this.cycles = 0;
    this.bus.bound(MAX_BUS_BACKLOG + 1);
    this.load.bound(LONGEST_WAIT);
    this.multiplier.bound(LONGEST_WAIT);
    this.gte.bound(LONGEST_WAIT);
  }

  /** For a way out to the interpreter. */
  get untoldBus(): number {
    return this.bus.latest + IDLE_BUS > this.cycles ? this.bus.untold : TOLD;
  }

  /** Pushes the budget as it is at this instruction. */
  now(): Emitter {
    // V8's first tier has a short form for adding a constant, and none for subtracting one.
    return this.cycles === 0 ? this.code.budget() : this.code.budget().with(Op.Add, 0 - this.cycles);
  }

  /** Stalls until `delay` after a moment. */
  waitFor(moment: Moment, delay: number): void {
    if (moment.isExact) this.cycles = Math.max(this.cycles, moment.latest + delay);
    if (moment.latest + delay <= this.cycles) return;
    this.loseTrack();
    this.stall(moment, delay);
    moment.latest = this.cycles - delay;
  }

  /** The same in code that only some runs of the block pass through. */
  stall(moment: Moment, delay: number): void {
    const { code, cycles } = this;
    if (moment.latest + delay <= cycles) return;
    if (moment.isExact) return void code.spend(moment.latest + delay - cycles);
    code.budget();
    this.pushLead(moment).load(Load.U8, this.layout.waits.stall + cycles - delay);
    code.op(Op.Sub).setBudget();
  }

  /** Pushes a moment's lead as it would be with no `cycles`. */
  pushLead({ isExact, latest, cell }: Moment): Emitter {
    const { code } = this;
    return isExact ? code.const(TIME_BIAS - latest) : code.read(this.layout.cell(cell)).budget().op(Op.Sub);
  }

  /** Before a stall of unknown length, after which a moment may have passed sooner. */
  loseTrack(): void {
    this.tellBus();
    this.tell(this.load);
    this.bus.isExact = this.load.isExact = this.gte.isExact = false;
  }

  tellBus(): void {
    this.bus.untold = this.untoldBus;
    this.tell(this.bus);
  }

  tell(moment: Moment): void {
    this.write(moment.cell, moment.untold);
    moment.untold = TOLD;
  }

  write(cell: Cell, time: number): void {
    if (time === TOLD) return;
    this.code.beginWrite().budget();
    this.code.with(Op.Add, TIME_BIAS - time).write(this.layout.cell(cell));
  }
}
