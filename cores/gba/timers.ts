import type { EventId, Scheduler } from '../scheduler';
import { type Device, Irq } from './board';
import type { Interrupts } from './interrupts';
import { Io } from './bus/io-map';

const enum Control {
  Prescaler = 3,
  Cascade = 1 << 2,
  Irq = 1 << 6,
  Enable = 1 << 7,
  All = Prescaler | Cascade | Irq | Enable,
}

const DIVISORS = [1, 64, 256, 1024];
const OVERFLOW = 0x10000;
const TIMER_COUNT = 4;
/** One divider serves all timers and never stops. Its count as the program gets control is fitted to alyosha's `timer`. */
const DIVIDER_PHASE = 24;

/** The first of `first`, `first + spacing` and so on that lies after `cycle`. */
const beatAfter = (cycle: number, first: number, spacing: number): number =>
  cycle < first ? first : cycle + spacing - ((cycle - first) % spacing);

/** Until the next write, a timer's input pulses at an even rate, so its count and its overflows follow from the clock. */
class Timer {
  reload = 0;
  control = 0;
  /** The count before `firstPulse`, which is Infinity while no pulse comes. */
  counter = 0;
  firstPulse = Infinity;
  spacing = 1;
  /** A write takes a cycle to act. */
  nextReload = 0;
  nextControl = 0;
  /** A timer that was just started shows its `stale` count until `loadedAt`. */
  stale = 0;
  loadedAt = -0;

  constructor(
    readonly index: number,
    readonly event: EventId,
  ) {}

  get period(): number {
    return (OVERFLOW - this.reload) * this.spacing;
  }

  overflowAfter(cycle: number): number {
    return beatAfter(cycle, this.firstPulse + (OVERFLOW - 1 - this.counter) * this.spacing, this.period);
  }

  countAt(cycle: number): number {
    if (cycle < this.firstPulse) return this.counter;
    const count = this.counter + 1 + Math.floor((cycle - this.firstPulse) / this.spacing);
    return (count < OVERFLOW ? count : this.reload + ((count - OVERFLOW) % (OVERFLOW - this.reload))) | 0;
  }
}

/** Follows the overflows by itself, and so must know when their rhythm changes. */
export interface TimerListener {
  beforeChange(cycle: number): void;
  afterChange(cycle: number): void;
}

/** The four timers. An overflow is an event only if it sets a bit in IF. */
export class Timers implements Device {
  listener: TimerListener | undefined = undefined;
  private readonly timers: Timer[] = [];
  private readonly writeEvent: EventId;
  private paused = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly interrupts: Interrupts,
  ) {
    for (let index = 0; index < TIMER_COUNT; index++) {
      const event = scheduler.define((due) => this.onOverflow(this.timers[index], due));
      this.timers.push(new Timer(index, event));
    }
    this.writeEvent = scheduler.define((due) => this.applyWrites(due));
  }

  /** The bits of IF that the timers will set if left alone. */
  get comingInterrupts(): number {
    let sources = 0;
    for (const { control, firstPulse, index } of this.timers) {
      if (control & Control.Irq && firstPulse !== Infinity) sources |= 1 << (Irq.Timer0 + index);
    }
    return sources;
  }

  read(offset: number): number {
    const timer = this.timerAt(offset);
    const { now } = this.scheduler;
    if (offset & 2) return timer.nextControl;
    return now < timer.loadedAt ? timer.stale : timer.countAt(now);
  }

  /** The first cycle in which `read` may give another value, unless an event changes it. */
  stableUntil(offset: number): number {
    const { loadedAt, firstPulse, spacing } = this.timerAt(offset);
    const { now } = this.scheduler;
    return now < loadedAt ? loadedAt : beatAfter(now, firstPulse, spacing);
  }

  write(offset: number, value: number): void {
    const timer = this.timerAt(offset);
    if (offset & 2) timer.nextControl = value & (timer.index === 0 ? Control.All & ~Control.Cascade : Control.All);
    else timer.nextReload = value;
    this.scheduler.after(this.writeEvent, 1);
  }

  /** Sets what a timer that is not running shows. */
  preset(index: number, count: number): void {
    this.timers[index].counter = count;
  }

  /** In Stop the system clock stands still. */
  pause(paused: boolean): void {
    if (paused === this.paused) return;
    this.settle(this.scheduler.now);
    this.paused = paused;
    this.rewire(this.scheduler.now);
  }

  /** For the timers whose overflows have had no event, since their bits were in IF already. */
  resumeEvents(): void {
    const { scheduler } = this;
    for (const timer of this.timers) {
      const isSilent = (timer.control & Control.Irq) !== 0 && scheduler.when(timer.event) === Infinity;
      if (isSilent) scheduler.at(timer.event, timer.overflowAfter(scheduler.now));
    }
  }

  /** Infinity if there will be none. */
  overflowAfter(index: number, cycle: number): number {
    return this.timers[index].overflowAfter(cycle);
  }

  /** The cycles between two overflows of a timer that counts. */
  period(index: number): number {
    return this.timers[index].period;
  }

  private timerAt(offset: number): Timer {
    return this.timers[(offset - Io.Timers) >> 2];
  }

  private applyWrites(cycle: number): void {
    this.settle(cycle);
    for (const timer of this.timers) {
      const starts = (timer.nextControl & ~timer.control & Control.Enable) !== 0;
      timer.reload = timer.nextReload;
      timer.control = timer.nextControl;
      if (starts) this.start(timer, cycle);
    }
    this.rewire(cycle);
  }

  /** Loading the counter takes a cycle, in which the old count can still overflow. */
  private start(timer: Timer, cycle: number): void {
    timer.stale = timer.counter;
    timer.counter = timer.reload;
    if (timer.control & Control.Cascade) return;
    timer.loadedAt = cycle + 1;
    const overflows = timer.stale === OVERFLOW - 1 && dividerPulseAfter(cycle, timer) === timer.loadedAt;
    if (overflows && timer.control & Control.Irq) this.raise(timer, timer.loadedAt);
  }

  /** Brings every `counter` up to date; `rewire` must follow. */
  private settle(cycle: number): void {
    this.listener?.beforeChange(cycle);
    for (const timer of this.timers) timer.counter = timer.countAt(cycle);
  }

  private rewire(cycle: number): void {
    const { timers, scheduler } = this;
    for (const timer of timers) {
      if (this.paused || !(timer.control & Control.Enable)) {
        timer.firstPulse = Infinity;
      } else if (timer.control & Control.Cascade) {
        timer.firstPulse = timers[timer.index - 1].overflowAfter(cycle);
        timer.spacing = timers[timer.index - 1].period;
      } else {
        timer.firstPulse = dividerPulseAfter(Math.max(cycle, timer.loadedAt), timer);
        timer.spacing = DIVISORS[timer.control & Control.Prescaler];
      }
      scheduler.at(timer.event, timer.control & Control.Irq ? timer.overflowAfter(cycle) : Infinity);
    }
    this.listener?.afterChange(cycle);
  }

  private onOverflow(timer: Timer, cycle: number): void {
    if (this.interrupts.leavesUnheeded(Irq.Timer0 + timer.index)) return;
    this.scheduler.at(timer.event, cycle + timer.period);
    this.raise(timer, cycle);
  }

  private raise({ index }: Timer, overflowCycle: number): void {
    this.interrupts.raise(Irq.Timer0 + index, overflowCycle + 1);
  }
}

const dividerPulseAfter = (cycle: number, { control }: Timer): number =>
  beatAfter(cycle, -DIVIDER_PHASE, DIVISORS[control & Control.Prescaler]);
