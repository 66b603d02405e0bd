import type { EventId, Scheduler } from '../scheduler';
import { type Device, Irq } from './board';
import { Io } from './bus/io-map';

const SOURCES = 14;
const ALL_SOURCES = (1 << SOURCES) - 1;
/** The sources that need no clock, and so can end a Stop. */
export const UNCLOCKED_SOURCES = (1 << Irq.Serial) | (1 << Irq.Keypad) | (1 << Irq.GamePak);

/** More than any access but one that waits for the picture processor, which is taken to be this long at most. */
const HISTORY_CYCLES = 24;
const HISTORY_MASK = (1 << HISTORY_CYCLES) - 1;
/** The cycles of the history that a later instruction may still sample. */
const NOT_YET_SAMPLED = 0b11;
/** From a source's bit in IF to the end of a halt: fitted to hw-test's `haltcnt` and alyosha's `halt_pc`. */
const WAKE_CYCLES = 3;

export const enum Power {
  Running,
  Halted,
  Stopped,
}

/** IE, IF and IME, the request line to the CPU, and the waking of a CPU that sleeps. */
export class Interrupts implements Device {
  enabled = 0;
  flags = 0;
  master = false;
  power = Power.Running;

  /** Sources that have fired, and the cycle in which each reaches IF. */
  private arriving = 0;
  private readonly arrivesAt = new Float64Array(SOURCES);
  /** A write takes a cycle to act. */
  private nextEnabled = 0;
  private nextMaster = false;
  private acknowledged = 0;
  private isWritingQuietly = false;
  /** Sources that do not fire until they are acknowledged. */
  private unheeded = 0;

  /** The request as it was in each of the CPU's last cycles, with that of `historyAt` in bit 0. */
  private history = 0;
  private historyAt = 0;
  private stalledFrom = Infinity;
  private wakeCycles = WAKE_CYCLES;

  private readonly writeEvent: EventId;
  private readonly arrivalEvent: EventId;
  private readonly wakeEvent: EventId;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly onStop: (stopped: boolean) => void,
    private readonly onHeed: () => void,
  ) {
    // In this order, so that acknowledging a source in the cycle in which it arrives clears it.
    this.arrivalEvent = scheduler.define((due) => this.arrive(due));
    this.writeEvent = scheduler.define((due) => this.applyWrite(due));
    this.wakeEvent = scheduler.define(() => this.setPower(Power.Running));
  }

  /**
   * Between instructions: whether the CPU has seen a request. It takes a cycle to get there, and is sampled as an
   * instruction's last bus cycle begins, however many wait states then stretch that to `lastCycle`.
   */
  isRequested(lastCycle: number): boolean {
    if (this.history === 0) return false;
    this.advance(this.scheduler.now);
    const sampled = this.history >> Math.min(lastCycle + 1, HISTORY_CYCLES - 1);
    if (sampled & 1) return true;
    // One that is still on its way must be looked for as soon as it can be sampled.
    if (this.history & NOT_YET_SAMPLED) this.scheduler.lookUpAt(this.scheduler.now + (this.history & 0b10 ? 1 : 2));
    return false;
  }

  /** For compiled code: whether no request can be seen after a bus cycle of this length that ends now, nor later. */
  isQuiet(lastCycle: number): boolean {
    'use inline';
    if (this.history === 0) return true;
    this.advance(this.scheduler.now);
    return (this.history & ((4 << lastCycle) - 1)) === 0;
  }

  /** For compiled code, before a write that `finishQuietWrite` follows. */
  beginQuietWrite(): void {
    this.isWritingQuietly = true;
  }

  /** The write acts with no event, unless another is due by then or the CPU may take an interrupt by it or before it. */
  finishQuietWrite(cpuAccepts: boolean): void {
    const { scheduler } = this;
    this.isWritingQuietly = false;
    const requests = this.nextMaster && (this.nextEnabled & this.flags & ~this.acknowledged) !== 0;
    if (scheduler.budget <= 1 || (cpuAccepts && (requests || !this.isQuiet(0)))) scheduler.after(this.writeEvent, 1);
    else this.applyWrite(scheduler.now + 1);
  }

  /** The sources that are in IF or on their way there. */
  get raised(): number {
    return this.flags | this.arriving;
  }

  /** Whether the source's bit is in IF and is being left there. If so, `onHeed` is called when that ends. */
  leavesUnheeded(irq: Irq): boolean {
    const bit = this.flags & ~this.acknowledged & (1 << irq);
    this.unheeded |= bit;
    return bit !== 0;
  }

  /** The source's bit in IF is set in `cycle`. */
  raise(irq: Irq, cycle: number): void {
    const bit = 1 << irq;
    // A source that nobody acknowledges, and that no write could before it arrives, needs no event.
    if (this.flags & ~this.acknowledged & bit && cycle <= this.scheduler.now + 1) return;
    if (this.arriving & bit && this.arrivesAt[irq] <= cycle) return;
    this.arriving |= bit;
    this.arrivesAt[irq] = cycle;
    if (cycle < this.scheduler.when(this.arrivalEvent)) this.scheduler.at(this.arrivalEvent, cycle);
  }

  /** The synchroniser runs on the CPU's clock, which stands still while the CPU waits for DMA. Infinity ends that. */
  stallFrom(cycle: number): void {
    this.advance(this.scheduler.now);
    this.stalledFrom = cycle;
  }

  /**
   * A halt acts a cycle after the write. If the CPU has the bus it `runsOn` into the next instruction for that cycle,
   * which is made up for here by waking it a cycle early.
   */
  setPower(power: Power, runsOn = false): void {
    this.wakeCycles = runsOn ? WAKE_CYCLES - 1 : WAKE_CYCLES;
    this.advance(this.scheduler.now);
    this.power = power;
    this.onStop(power === Power.Stopped);
    this.scheduler.interrupt();
    this.scheduler.cancel(this.wakeEvent);
    if (power !== Power.Running) this.planWaking(this.scheduler.now);
  }

  read(offset: number): number {
    return offset === Io.Ie ? this.enabled : offset === Io.If ? this.flags : Number(this.master);
  }

  write(offset: number, value: number, mask: number): void {
    'use inline';
    if (offset === Io.Ie) this.nextEnabled = value & ALL_SOURCES;
    else if (offset === Io.If) this.acknowledge(value & mask);
    else this.nextMaster = (value & 1) !== 0;
    if (!this.isWritingQuietly) this.scheduler.after(this.writeEvent, 1);
  }

  private acknowledge(sources: number): void {
    'use inline';
    this.acknowledged |= sources;
    if ((sources & this.unheeded) === 0) return;
    this.unheeded = 0;
    this.onHeed();
  }

  private applyWrite(cycle: number): void {
    'use inline';
    this.enabled = this.nextEnabled;
    this.master = this.nextMaster;
    this.flags &= ~this.acknowledged;
    this.acknowledged = 0;
    this.update(cycle);
  }

  private arrive(cycle: number): void {
    let next = Infinity;
    for (let rest = this.arriving; rest !== 0; rest &= rest - 1) {
      const irq = 31 - Math.clz32(rest & -rest);
      if (this.arrivesAt[irq] > cycle) {
        next = Math.min(next, this.arrivesAt[irq]);
      } else {
        this.arriving &= ~(1 << irq);
        this.flags |= 1 << irq;
      }
    }
    if (next !== Infinity) this.scheduler.at(this.arrivalEvent, next);
    this.update(cycle);
  }

  private update(cycle: number): void {
    'use inline';
    const pending = (this.enabled & this.flags) !== 0;
    this.advance(cycle);
    this.history = (this.history & ~1) | (pending && this.master ? 1 : 0);
    if (this.power !== Power.Running) this.planWaking(cycle);
  }

  private planWaking(cycle: number): void {
    const { scheduler } = this;
    const sources = this.power === Power.Stopped ? UNCLOCKED_SOURCES : ALL_SOURCES;
    if (!(this.enabled & this.flags & sources) || scheduler.when(this.wakeEvent) !== Infinity) return;
    scheduler.at(this.wakeEvent, cycle + this.wakeCycles);
  }

  private advance(cycle: number): void {
    'use inline';
    if (cycle <= this.historyAt) return;
    if (this.history !== 0 && this.power === Power.Running) this.shiftHistory(cycle);
    this.historyAt = cycle;
  }

  private shiftHistory(cycle: number): void {
    const clocked = (cycle < this.stalledFrom ? cycle : this.stalledFrom) - this.historyAt;
    const steps = clocked >= HISTORY_CYCLES ? HISTORY_CYCLES : Math.max(0, clocked | 0);
    const level = this.history & 1;
    this.history = ((this.history << steps) | (level ? (1 << steps) - 1 : 0)) & HISTORY_MASK;
  }
}
