import type { EventId, Scheduler } from '../scheduler';
import { type Device, Irq } from './board';
import type { Interrupts } from './interrupts';
import { Io } from './io-map';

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
/** One divider serves all timers and never stops. This is how far it has counted when the program gets control. */
const DIVIDER_PHASE = 24;

class Timer {
  reload = 0;
  control = 0;
  /** The count in cycle `countedTo`. */
  counter = 0;
  countedTo = 0;
  /** A write takes a cycle to act. */
  nextReload = 0;
  nextControl = 0;
  /** What a timer that was just started still shows, before cycle `countedTo`. */
  stale = 0;

  constructor(
    readonly index: number,
    readonly event: EventId,
  ) {}

  get isClocked(): boolean {
    return (this.control & (Control.Enable | Control.Cascade)) === Control.Enable;
  }

  get cascades(): boolean {
    return (this.control & (Control.Enable | Control.Cascade)) === (Control.Enable | Control.Cascade);
  }

  get divisor(): number {
    return DIVISORS[this.control & Control.Prescaler];
  }

  get overflowsAt(): number {
    return (this.pulsesBy(this.countedTo) + OVERFLOW - this.counter) * this.divisor - DIVIDER_PHASE;
  }

  countAt(cycle: number): number {
    if (!this.isClocked) return this.counter;
    if (cycle < this.countedTo) return this.stale;
    const count = this.counter + this.pulsesBy(cycle) - this.pulsesBy(this.countedTo);
    return count < OVERFLOW ? count : this.reload + ((count - OVERFLOW) % (OVERFLOW - this.reload));
  }

  catchUp(cycle: number): void {
    if (cycle < this.countedTo) return;
    this.counter = this.countAt(cycle) | 0;
    this.countedTo = cycle;
  }

  private pulsesBy(cycle: number): number {
    return Math.floor((cycle + DIVIDER_PHASE) / this.divisor);
  }
}

/** Follows the overflows by itself, and so must know when their rhythm changes. */
export interface TimerListener {
  beforeChange(cycle: number): void;
  afterChange(cycle: number): void;
}

/** The four timers. A count follows from the clock; an overflow is an event only if it interrupts or cascades. */
export class Timers implements Device {
  listener: TimerListener | undefined = undefined;
  private readonly timers: Timer[] = [];
  private readonly writeEvent: EventId;
  private written = 0;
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
    let counts = false;
    for (const { nextControl, index } of this.timers) {
      counts = (nextControl & Control.Enable) !== 0 && (counts || !(nextControl & Control.Cascade));
      if (counts && nextControl & Control.Irq) sources |= 1 << (Irq.Timer0 + index);
    }
    return sources;
  }

  read(offset: number): number {
    const timer = this.timers[(offset - Io.Timers) >> 2];
    if (offset & 2) return timer.nextControl;
    return this.paused ? timer.counter : timer.countAt(this.scheduler.now) | 0;
  }

  write(offset: number, value: number): void {
    const timer = this.timers[(offset - Io.Timers) >> 2];
    if (offset & 2) timer.nextControl = value & (timer.index === 0 ? Control.All & ~Control.Cascade : Control.All);
    else timer.nextReload = value;
    this.written |= 1 << timer.index;
    this.scheduler.after(this.writeEvent, 1);
  }

  /** The first cycle in which `read` may give another value, unless an event changes it. */
  stableUntil(offset: number): number {
    const timer = this.timers[(offset - Io.Timers) >> 2];
    const { now } = this.scheduler;
    if (!timer.isClocked) return Infinity;
    return now < timer.countedTo ? now + 1 : now + timer.divisor - ((now + DIVIDER_PHASE) % timer.divisor);
  }

  /** Sets what a timer that is not running shows. */
  preset(index: number, count: number): void {
    this.timers[index].counter = count;
  }

  /** In Stop the system clock stands still. */
  pause(paused: boolean): void {
    if (paused === this.paused) return;
    const { now } = this.scheduler;
    this.listener?.beforeChange(now);
    for (const timer of this.timers) {
      if (paused) timer.catchUp(now);
      else timer.countedTo = now;
    }
    this.paused = paused;
    this.afterChange(now);
  }

  /** The first overflow after `cycle`, which lies after the last write; Infinity if there will be none. */
  overflowAfter(index: number, cycle: number): number {
    const timer = this.timers[index];
    if (this.paused) return Infinity;
    if (timer.cascades) {
      const next = this.overflowAfter(index - 1, cycle);
      return next === Infinity ? next : next + (OVERFLOW - 1 - timer.counter) * this.period(index - 1);
    }
    if (!timer.isClocked) return Infinity;
    timer.catchUp(cycle);
    return timer.overflowsAt;
  }

  /** The cycles between two overflows of a timer that counts. */
  period(index: number): number {
    const timer = this.timers[index];
    return (OVERFLOW - timer.reload) * (timer.cascades ? this.period(index - 1) : timer.divisor);
  }

  private applyWrites(cycle: number): void {
    this.listener?.beforeChange(cycle);
    for (const timer of this.timers) {
      if (!(this.written & (1 << timer.index))) continue;
      const starts = (timer.nextControl & ~timer.control & Control.Enable) !== 0;
      timer.catchUp(cycle);
      timer.reload = timer.nextReload;
      timer.control = timer.nextControl;
      if (starts) this.start(timer, cycle);
    }
    this.written = 0;
    this.afterChange(cycle);
  }

  private afterChange(cycle: number): void {
    for (const timer of this.timers) this.plan(timer, cycle);
    this.listener?.afterChange(cycle);
  }

  /** Loading the counter takes a cycle, in which the old count can still overflow. */
  private start(timer: Timer, cycle: number): void {
    timer.stale = timer.counter;
    if (timer.isClocked && timer.overflowsAt === cycle + 1) this.signal(timer, cycle + 1);
    timer.counter = timer.reload;
    timer.countedTo = cycle + 1;
  }

  private plan(timer: Timer, cycle: number): void {
    if (this.paused || !timer.isClocked || !this.isHeard(timer)) return this.scheduler.cancel(timer.event);
    timer.catchUp(cycle);
    this.scheduler.at(timer.event, timer.overflowsAt);
  }

  private isHeard({ index, control }: Timer): boolean {
    return (control & Control.Irq) !== 0 || (index + 1 < TIMER_COUNT && this.timers[index + 1].cascades);
  }

  private onOverflow(timer: Timer, cycle: number): void {
    timer.counter = timer.reload;
    timer.countedTo = cycle;
    this.scheduler.at(timer.event, cycle + (OVERFLOW - timer.reload) * timer.divisor);
    this.signal(timer, cycle);
  }

  private signal({ index, control }: Timer, cycle: number): void {
    if (control & Control.Irq) this.interrupts.raise(Irq.Timer0 + index, cycle + 1);
    if (index + 1 === TIMER_COUNT) return;
    const next = this.timers[index + 1];
    if (!next.cascades || ++next.counter < OVERFLOW) return;
    next.counter = next.reload;
    this.signal(next, cycle);
  }
}
