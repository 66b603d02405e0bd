import { type LinkPort, Note, UNPLUGGED } from '../../cable';
import type { Host } from '../../core';
import type { EventId } from '../../scheduler';
import { Video } from '../board';
import { Power } from '../interrupts';
import type { Receiver, ReceiverBoard } from './receiver';
import { Ring } from './ring';
import type { Serial } from './serial';
import { isData, LATENCY, type Output } from './sio';

export interface LinkBoard extends ReceiverBoard {
  readonly host: Host;
  readonly dma: { readonly busy: boolean };
  readonly videoOrigin: number;
  readonly framesOwed: number;
}

/**
 * Keeps a port in step with its cable. It calls the cable only where the notes cannot show that nothing has come: when
 * the program looks, or when a signal could interrupt it.
 */
export class Socket implements LinkPort {
  seat = UNPLUGGED;
  isDead = false;
  readonly posts = new Ring();
  readonly signals = new Ring();
  readonly notes = new Float64Array(Note.Count);
  private readonly event: EventId;

  constructor(
    private readonly board: LinkBoard,
    private readonly serial: Serial,
    private readonly receiver: Receiver,
  ) {
    this.event = board.scheduler.define((due) => this.wake(due));
  }

  get frameEnd(): number {
    const { scheduler, videoOrigin, framesOwed } = this.board;
    const firstEnd = videoOrigin + Video.Height * Video.LineCycles;
    return firstEnd + (Math.floor((scheduler.now - firstEnd) / Video.FrameCycles) + 1 - framesOwed) * Video.FrameCycles;
  }

  plug(seat: number): void {
    this.seat = seat;
    this.posts.clear();
    this.signals.clear();
    this.expectNothing();
    this.board.scheduler.cancel(this.event);
    this.serial.plug(seat);
  }

  announce(): void {
    this.serial.announce();
  }

  update(): void {
    if (this.seat === UNPLUGGED) return;
    this.catchUp(this.board.scheduler.now, LATENCY);
    this.planWaking();
  }

  /** When the core stops running. */
  rest(): void {
    const { scheduler, interrupts, dma } = this.board;
    const { notes } = this;
    const { now } = scheduler;
    this.take(now);
    notes[Note.Now] = now;
    notes[Note.AsleepUntil] = interrupts.power === Power.Running || dma.busy ? now : scheduler.nextDue;
    notes[Note.IsMaster] = Number(this.receiver.port.isMaster);
  }

  /** The first cycle with a signal that it has not had, of those that come so long after a post or longer. */
  quietUntil(delay: number): number {
    return Math.min(this.signals.isEmpty ? this.notes[Note.Next] : this.signals.cycle, this.knownUntil(delay));
  }

  /** Before the program reads or writes a register that such signals change. */
  touch(delay: number, isLoad: boolean): void {
    const { scheduler } = this.board;
    if (scheduler.now < this.quietUntil(delay)) return;
    this.catchUp(scheduler.now, delay);
    const wakeAt = this.wakingCycle();
    // Compiled code cannot have its budget cut by a load, and the earlier notes still hold.
    if (!isLoad || wakeAt > scheduler.when(this.event)) scheduler.at(this.event, wakeAt);
  }

  post(output: Output, value: number): void {
    const { posts, notes } = this;
    const { now } = this.board.scheduler;
    if (posts.isFull) this.call(-Infinity);
    posts.add(now, output, value);
    if (isData(output)) return;
    notes[Note.Unheard] = Math.min(notes[Note.Unheard], now);
    this.planWaking();
  }

  private knownUntil(delay: number): number {
    const { notes } = this;
    return Math.max(notes[Note.Floor], Math.min(notes[Note.Planned], notes[Note.Unheard] + delay));
  }

  private wake(due: number): void {
    this.take(due);
    const { notice } = this.receiver;
    if (notice !== Infinity) this.catchUp(due, notice);
    this.planWaking();
  }

  private planWaking(): void {
    this.board.scheduler.at(this.event, this.wakingCycle());
  }

  private wakingCycle(): number {
    const { receiver, signals } = this;
    const { notice } = receiver;
    if (notice === Infinity) return Infinity;
    let index = signals.removed;
    while (index < signals.added && !receiver.isUrgent(signals.kindOf(index))) index++;
    return Math.min(index < signals.added ? signals.cycleOf(index) : this.notes[Note.Next], this.knownUntil(notice));
  }

  private catchUp(through: number, delay: number): void {
    if (through >= this.knownUntil(delay)) this.call(through);
    this.take(through);
  }

  private take(through: number): void {
    const { signals, notes } = this;
    for (;;) {
      if (signals.isEmpty && notes[Note.Next] <= through) this.call(-Infinity);
      if (signals.isEmpty || signals.cycle > through) return;
      this.receiver.take(signals.kind, signals.value, signals.cycle);
      signals.remove();
    }
  }

  private call(wanted: number): void {
    this.notes[Note.Now] = this.board.scheduler.now;
    this.notes[Note.Wanted] = wanted;
    this.callCable();
  }

  private callCable(): void {
    'use javascript';
    const { cable } = this.board.host;
    if (cable) return cable.serve(this);
    while (!this.posts.isEmpty) this.posts.remove();
    this.expectNothing();
  }

  private expectNothing(): void {
    this.notes[Note.Next] = this.notes[Note.Floor] = Infinity;
  }
}
