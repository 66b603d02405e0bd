import type { EventId } from '../scheduler';
import { Irq, type Board, type Device } from './board';
import type { TimingListener } from './gpu/display';
import type { Gpu } from './gpu/gpu';
import type { Blanking, TickSource } from './gpu/video-clock';

const enum Port {
  Value = 0,
  Mode = 4,
  Target = 8,
}

const enum Mode {
  Sync = 1 << 0,
  ResetAtTarget = 1 << 3,
  IrqAtTarget = 1 << 4,
  IrqAtMax = 1 << 5,
  Repeat = 1 << 6,
  Toggle = 1 << 7,
  /** For counters 0 and 1. */
  VideoSource = 1 << 8,
  /** For counter 2. */
  Divided = 1 << 9,
  Writable = 0x3ff,
  NoIrq = 1 << 10,
  ReachedTarget = 1 << 11,
  ReachedMax = 1 << 12,
  Reached = ReachedTarget | ReachedMax,
}

const enum Sync {
  PauseInBlank,
  ResetAfterBlank,
  CountInBlank,
  WaitForBlank,
  Off,
}

export const TIMERS_ADDRESS = 0x1f801100;
/** A counter that runs freely has another value after each tick, and none twice within this many. */
export const FREE_TICKS = 256;
const MAX = 0xffff;
/** A counter stands still for this many cycles after its value or mode is written. */
const WRITE_DELAY = 2;
/** Interrupts that would come faster are merged; no handler is that quick. */
const MIN_IRQ_SPACING = 16;

const EIGHTH_CLOCK: TickSource = Object.freeze({
  ticksAt: (cycle: number) => Math.floor(cycle / 8),
  cycleOf: (ticks: number) => ticks * 8,
});

/** A root counter. It is brought up to date when it is touched; only an interrupt needs an event. */
class Counter {
  /** -1 in the extra cycle for which a counter on the system clock stays at 0 after its target. */
  private value = 0;
  private mode: number = Mode.NoIrq;
  private target = 0;
  private sync = Sync.Off;
  /** `value` holds as of this cycle. */
  private countedTo = 0;
  private irqArmed = true;
  private irqDue = false;
  private readonly event: EventId;

  constructor(
    private readonly board: Board,
    private readonly irq: Irq,
    private readonly otherSource: TickSource,
    /** Counter 2 has none. */
    private readonly blanking?: Blanking,
  ) {
    this.event = board.scheduler.define(() => {
      this.catchUp();
      this.schedule(MIN_IRQ_SPACING);
    });
  }

  peek(port: number): number {
    this.catchUp();
    if (port === Port.Value) return Math.max(this.value, 0);
    if (port === Port.Mode) return this.mode;
    return port === Port.Target ? this.target : 0;
  }

  read(port: number): number {
    const value = this.peek(port);
    if (port === Port.Mode) this.mode &= ~Mode.Reached;
    return value;
  }

  write(port: number, value: number): void {
    this.catchUp();
    if (port === Port.Value) this.restart(value & MAX);
    else if (port === Port.Mode) this.setMode(value);
    else if (port === Port.Target) this.target = value & MAX;
    this.schedule(1);
  }

  runsFreely(): boolean {
    this.catchUp();
    const repeatsSoon = this.mode & Mode.ResetAtTarget && (this.isOnSystemClock || this.target < FREE_TICKS);
    return this.sync === Sync.Off && !repeatsSoon && this.countedTo <= this.board.scheduler.now;
  }

  nextTick(cycle: number): number {
    return this.cycleOf(this.ticksAt(cycle) + 1);
  }

  stableUntil(port: number, bits: number): number {
    this.catchUp();
    if (port === Port.Value) return bits === 0 ? Infinity : this.cycleAfter(1);
    if (port !== Port.Mode) return Infinity;
    return this.mode & Mode.Reached ? 0 : this.cycleAfter(Math.min(this.ticksTo(this.target), this.ticksTo(MAX)));
  }

  catchUp(): void {
    const { now } = this.board.scheduler;
    const { blanking } = this;
    while (this.countedTo < now) {
      const from = this.countedTo;
      const gated = blanking !== undefined && this.sync !== Sync.Off;
      const edge = gated ? blanking.nextEdge(from) : Infinity;
      const to = Math.min(edge, now);
      if (this.isCounting()) this.count(this.ticksAt(to) - this.ticksAt(from));
      this.countedTo = to;
      if (gated && to === edge && blanking.isActive(from)) this.endBlank();
    }
  }

  /** Raises an interrupt that has come due, and sets the event for the next, at least `spacing` cycles on. */
  schedule(spacing: number): void {
    const { board, mode } = this;
    if (this.irqDue) board.raise(this.irq);
    this.irqDue = false;
    if (!this.irqArmed || !(mode & (Mode.IrqAtTarget | Mode.IrqAtMax))) return board.scheduler.cancel(this.event);
    const toTarget = mode & Mode.IrqAtTarget ? this.ticksTo(this.target) : Infinity;
    const due = this.cycleAfter(Math.min(toTarget, mode & Mode.IrqAtMax ? this.ticksTo(MAX) : Infinity));
    board.scheduler.at(this.event, Math.max(due, board.scheduler.now + spacing));
  }

  private setMode(value: number): void {
    this.mode = (value & Mode.Writable) | Mode.NoIrq | (this.mode & Mode.Reached);
    this.sync = value & Mode.Sync ? (value >> 1) & 3 : Sync.Off;
    this.irqArmed = true;
    this.restart(0);
  }

  private get isOnSystemClock(): boolean {
    return !(this.mode & (this.blanking ? Mode.VideoSource : Mode.Divided));
  }

  private ticksAt(cycle: number): number {
    return this.isOnSystemClock ? cycle : this.otherSource.ticksAt(cycle);
  }

  private cycleOf(ticks: number): number {
    return this.isOnSystemClock ? ticks : this.otherSource.cycleOf(ticks);
  }

  private restart(value: number): void {
    this.value = value;
    this.countedTo = this.board.scheduler.now + WRITE_DELAY;
  }

  /** Counter 2 behaves as if in a blank that never ends. */
  private isCounting(): boolean {
    const { sync } = this;
    if (sync === Sync.Off || sync === Sync.ResetAfterBlank) return true;
    if (sync === Sync.WaitForBlank) return false;
    return (this.blanking?.isActive(this.countedTo) ?? true) === (sync === Sync.CountInBlank);
  }

  private endBlank(): void {
    if (this.sync === Sync.WaitForBlank) this.sync = Sync.Off;
    else if (this.sync !== Sync.PauseInBlank) this.value = 0;
  }

  /** The cycle of that many more ticks, or of the blanking edge that comes first and may change things. */
  private cycleAfter(ticks: number): number {
    const { blanking, countedTo } = this;
    const edge = blanking && this.sync !== Sync.Off ? blanking.nextEdge(countedTo) : Infinity;
    if (ticks === Infinity || !this.isCounting()) return edge;
    return Math.min(edge, this.cycleOf(this.ticksAt(countedTo) + ticks));
  }

  /**
   * A reset at the target takes two cycles of the system clock. So on that clock the counter loops
   * through -1 to the target, and on a slower one through 0 to just below it.
   */
  private get loopStart(): number {
    return this.isOnSystemClock ? -1 : 0;
  }

  private get loopLength(): number {
    return this.isOnSystemClock ? this.target + 2 : Math.max(this.target, 1);
  }

  /** A value above the target runs on to the maximum first. */
  private get isLooping(): boolean {
    return (this.mode & Mode.ResetAtTarget) !== 0 && this.value <= this.target;
  }

  /** Ticks until the counter next arrives at `mark`, the target or the maximum. */
  private ticksTo(mark: number): number {
    const ahead = mark - this.value;
    if (!this.isLooping) return ahead > 0 ? ahead : ahead + MAX + 1;
    if (mark > this.target) return Infinity;
    return ahead > 0 ? ahead : this.loopLength;
  }

  private count(ticks: number): void {
    if (ticks === 0) return;
    const toWrap = MAX + 1 - this.value;
    if (this.mode & Mode.ResetAtTarget && !this.isLooping && ticks > toWrap) {
      this.count(toWrap);
      return this.count(ticks - toWrap);
    }
    const { isLooping, mode } = this;
    const period = isLooping ? this.loopLength : MAX + 1;
    const start = isLooping ? this.loopStart : 0;
    const atTarget = arrivals(ticks, this.ticksTo(this.target), period);
    const atMax = arrivals(ticks, this.ticksTo(MAX), period);
    this.value = (start + ((this.value - start + ticks) % period)) | 0;
    if (atTarget + atMax === 0) return;

    this.mode |= (atTarget ? Mode.ReachedTarget : 0) | (atMax ? Mode.ReachedMax : 0);
    const byTarget = mode & Mode.IrqAtTarget ? atTarget : 0;
    const byMax = mode & Mode.IrqAtMax ? atMax : 0;
    this.interrupt(this.target === MAX ? Math.max(byTarget, byMax) : byTarget + byMax);
  }

  private interrupt(times: number): void {
    if (times === 0 || !this.irqArmed) return;
    const { mode } = this;
    if (!(mode & Mode.Repeat)) {
      this.irqArmed = false;
      times = 1;
    }
    // When toggling, only a falling bit 10 is an interrupt.
    if (!(mode & Mode.Toggle) || mode & Mode.NoIrq || times > 1) this.irqDue = true;
    if (mode & Mode.Toggle && times % 2 === 1) this.mode ^= Mode.NoIrq;
  }
}

/** How often within `ticks` something happens that comes `first` and then once in each `period`. */
function arrivals(ticks: number, first: number, period: number): number {
  return ticks < first ? 0 : 1 + Math.floor((ticks - first) / period);
}

const hasCounter = (address: number): boolean => (address & 0x30) !== 0x30;

/** The three root counters. */
export class Timers implements Device, TimingListener {
  private readonly counters: readonly Counter[];

  constructor(board: Board, gpu: Gpu) {
    const { clock } = gpu.display;
    this.counters = [
      new Counter(board, Irq.Timer0, clock.dots, clock.hblank),
      new Counter(board, Irq.Timer1, clock.hblank, clock.vblank),
      new Counter(board, Irq.Timer2, EIGHTH_CLOCK),
    ];
    gpu.display.listener = this;
  }

  read(address: number): number {
    return hasCounter(address) ? this.counterAt(address).read(address & 15) : 0;
  }

  peek(address: number): number {
    return hasCounter(address) ? this.counterAt(address).peek(address & 15) : 0;
  }

  write(address: number, value: number): void {
    if (hasCounter(address)) this.counterAt(address).write(address & 15, value);
  }

  stableUntil(address: number, bits = -1): number {
    return hasCounter(address) ? this.counterAt(address).stableUntil(address & 15, bits) : Infinity;
  }

  /** Whether a physical address is that of the value of a counter that runs freely: see `FREE_TICKS`. */
  runsFreely(address: number): boolean {
    return (address & ~0x30) === TIMERS_ADDRESS && hasCounter(address) && this.counterAt(address).runsFreely();
  }

  /** The first later cycle at which such a counter has another value. */
  nextTick(address: number, cycle: number): number {
    return this.counterAt(address).nextTick(cycle);
  }

  beforeTimingChange(): void {
    for (const counter of this.counters) counter.catchUp();
  }

  afterTimingChange(): void {
    for (const counter of this.counters) counter.schedule(1);
  }

  private counterAt(address: number): Counter {
    return this.counters[(address >> 4) & 3];
  }
}
