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
  /** No event is due before this cycle. */
  deadline = 0;
  private readonly dueAt = new Float64Array(MAX_EVENTS).fill(Infinity);
  private readonly handlers = notState<EventHandler[]>([]);

  get now(): number {
    return this.deadline - this.budget;
  }

  /** Events that are due in the same cycle run in the order in which they were defined. */
  define(handler: EventHandler): EventId {
    if (this.handlers.length === MAX_EVENTS) throw new Error(`More than ${MAX_EVENTS} kinds of event`);
    return this.handlers.push(handler) - 1;
  }

  /** Sets or moves an event. */
  at(event: EventId, cycle: number): void {
    this.dueAt[event] = cycle;
    this.lookUpAt(cycle);
  }

  after(event: EventId, cycles: number): void {
    this.at(event, this.now + cycles);
  }

  cancel(event: EventId): void {
    this.dueAt[event] = Infinity;
  }

  /** Infinity if the event is not pending. */
  when(event: EventId): number {
    return this.dueAt[event];
  }

  /** The cycle of the earliest pending event. */
  get nextDue(): number {
    let due = Infinity;
    for (let event = 0; event < this.handlers.length; event++) due = Math.min(due, this.dueAt[event]);
    return due;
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
    const { dueAt, handlers } = this;
    for (;;) {
      let next = 0;
      let due = Infinity;
      for (let event = 0; event < handlers.length; event++) {
        if (dueAt[event] < due) {
          due = dueAt[event];
          next = event;
        }
      }
      const now = this.now;
      if (due > now) return this.moveDeadline(Math.min(due, now + MAX_BUDGET));
      dueAt[next] = Infinity;
      handlers[next](due);
    }
  }

  private moveDeadline(cycle: number): void {
    this.budget = (this.budget + (cycle - this.deadline)) | 0;
    this.deadline = cycle;
  }
}
