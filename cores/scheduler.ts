import { notState } from './state';

export type EventId = number;
/** Gets the cycle for which the event was set, which may lie a little in the past. */
export type EventHandler = (due: number) => void;

const MAX_EVENTS = 32;
/** Keeps `budget` a small integer, however far off the next event is. */
const MAX_BUDGET = 1 << 28;

/**
 * The clock, and the events that wait on it. Time passes by subtracting from `budget`; whoever takes it to
 * zero or below calls `runDue`. Each event is pending at most once, so the queue is an array of numbers.
 */
export class Scheduler {
  /** Cycles left until `deadline`. */
  budget = 0;
  /** No event is due before this cycle. As -0 it is a float from the start, which spares the engine recompiling. */
  deadline = -0;
  /** A bit for each event that is pending. */
  private pending = 0;
  /** The one that runs next; 0 if none is pending. */
  private first: EventId = 0;
  private readonly dueAt = new Float64Array(MAX_EVENTS).fill(Infinity);
  private readonly handlers = notState<EventHandler[]>([]);

  get now(): number {
    // In this order it is never -0.
    return 0 - this.budget + this.deadline;
  }

  /** Events that are due in the same cycle run in the order in which they were defined. */
  define(handler: EventHandler): EventId {
    if (this.handlers.length === MAX_EVENTS) throw new Error(`More than ${MAX_EVENTS} kinds of event`);
    return this.handlers.push(handler) - 1;
  }

  /** Sets or moves an event. */
  at(event: EventId, cycle: number): void {
    if (cycle === Infinity) return this.cancel(event);
    const { dueAt, first } = this;
    const firstDue = dueAt[first];
    dueAt[event] = cycle;
    this.pending |= 1 << event;
    if (cycle < firstDue || (cycle === firstDue && event < first)) this.first = event;
    else if (event === first) this.first = this.earliest();
    this.lookUpAt(cycle);
  }

  after(event: EventId, cycles: number): void {
    this.at(event, this.now + cycles);
  }

  cancel(event: EventId): void {
    this.dueAt[event] = Infinity;
    this.pending &= ~(1 << event);
    if (event === this.first) this.first = this.earliest();
  }

  /** Infinity if the event is not pending. */
  when(event: EventId): number {
    return this.dueAt[event];
  }

  /** The cycle of the earliest pending event. */
  get nextDue(): number {
    return this.dueAt[this.first];
  }

  /** Makes the budget end no later than `cycle`, with no event; the next `runDue` undoes that. */
  lookUpAt(cycle: number): void {
    if (cycle < this.deadline) this.moveDeadline(cycle);
  }

  /** Uses up the budget without passing time, so that the CPU's loop looks up after this instruction. */
  interrupt(): void {
    if (this.budget > 0) this.moveDeadline(this.now);
  }

  /** Runs every event that is due, earliest first, and leaves a positive budget. */
  runDue(): void {
    for (;;) {
      const next = this.first;
      const due = this.dueAt[next];
      const now = this.now;
      if (due > now) return this.moveDeadline(due < now + MAX_BUDGET ? due : now + MAX_BUDGET);
      this.cancel(next);
      this.handlers[next](due);
    }
  }

  private earliest(): EventId {
    const { dueAt } = this;
    let next = 0;
    for (let rest = this.pending; rest !== 0; rest &= rest - 1) {
      const event = 31 - Math.clz32(rest & -rest);
      if (dueAt[event] < dueAt[next]) next = event;
    }
    return next;
  }

  private moveDeadline(cycle: number): void {
    this.budget = (this.budget + (cycle - this.deadline)) | 0;
    this.deadline = cycle;
  }
}
