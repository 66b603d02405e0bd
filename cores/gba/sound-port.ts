import type { EventId } from '../scheduler';
import type { Board, Device, SoundDevice } from './board';
import { Io } from './bus/io-map';
import type { TimerListener, Timers } from './timers';

const SOUND_TIMERS = 2;

/**
 * The sound registers, and the wires from timers 0 and 1 to the FIFOs. Overflows come tens of thousands of times a
 * second, so they are passed on in batches: only one that makes a FIFO ask for DMA is an event.
 */
export class SoundPort implements Device, TimerListener {
  /** The cycle of the overflow that the sound hears of now. */
  cycle = 0;
  /** For each timer, the first overflow that has not been passed on; Infinity if no FIFO listens. */
  private readonly next = new Float64Array(SOUND_TIMERS).fill(Infinity);
  private readonly period = new Float64Array(SOUND_TIMERS);
  private readonly event: EventId;

  constructor(
    private readonly board: Pick<Board, 'scheduler' | 'mixing'>,
    private readonly apu: SoundDevice,
    private readonly timers: Timers,
  ) {
    timers.listener = this;
    this.event = board.scheduler.define((due) => {
      this.deliver(due);
      this.plan();
    });
  }

  read(offset: number): number {
    return this.apu.read(offset);
  }

  write(offset: number, value: number, mask: number): void {
    // A FIFO takes a word when its upper half comes.
    if (offset >= Io.FifoA && !(offset & 2)) return;
    const { now } = this.board.scheduler;
    this.deliver(now);
    this.apu.write(offset, value, mask);
    if (offset < Io.FifoA) this.afterChange(now);
    else this.plan();
  }

  /** A whole word to a FIFO, which `Memory.io` holds already. `plan` must follow. */
  push(offset: number, word: number): void {
    this.deliver(this.board.scheduler.now);
    this.apu.write(offset + 2, word >>> 16, 0xffff);
  }

  setFed(fifo: number, fed: boolean): void {
    this.deliver(this.board.scheduler.now);
    this.apu.setFed(fifo, fed);
    this.plan();
  }

  endFrame(cycle: number): void {
    this.deliver(cycle);
    this.apu.endFrame(cycle);
  }

  beforeChange(cycle: number): void {
    this.deliver(cycle);
  }

  afterChange(cycle: number): void {
    for (let timer = 0; timer < SOUND_TIMERS; timer++) {
      this.next[timer] = this.apu.listensTo(timer) ? this.timers.overflowAfter(timer, cycle) : Infinity;
      this.period[timer] = this.timers.period(timer);
    }
    this.plan();
  }

  private deliver(until: number): void {
    'use inline';
    if (this.next[0] <= until || this.next[1] <= until) this.deliverDue(until);
  }

  private deliverDue(until: number): void {
    const { next } = this;
    for (;;) {
      const timer = next[1] < next[0] ? 1 : 0;
      if (next[timer] > until) return;
      const period = this.period[timer];
      const skipped = this.board.mixing ? 0 : ((until - next[timer]) / period) | 0;
      this.cycle = next[timer] + skipped * period;
      next[timer] = this.cycle + period;
      this.apu.timerOverflow(timer, this.cycle, skipped);
    }
  }

  /** Sets the event for the next request. */
  plan(): void {
    let due = Infinity;
    for (let timer = 0; timer < SOUND_TIMERS; timer++) {
      if (this.next[timer] === Infinity) continue;
      const request = this.next[timer] + (this.apu.overflowsToRequest(timer) - 1) * this.period[timer];
      if (request < due) due = request;
    }
    this.board.scheduler.at(this.event, due);
  }
}
