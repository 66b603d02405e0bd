import { notState } from './state';

export type EventId = number;
/** Gets the cycle for which the event was set, which may lie a little in the past. */
export type EventHandler = (due: number) => void;

const MAX_EVENTS = 32;
/** Stands before the first event of the queue and after the last, and is never due. */
const ENDS = MAX_EVENTS;
/** Keeps `budget` a small integer, however far off the next event is. */
const MAX_BUDGET = 1 << 28;

/**
 * The clock, and the events that wait on it. Time passes by subtracting from `budget`; whoever takes it to
 * zero or below calls `runDue`. Each event is pending at most once, so the queue is a list in two arrays of numbers.
 */
export class Scheduler {
  /** Cycles left until `deadline`. */
  budget = 0;
  /** No event is due before this cycle. As -0 it is a float from the start, which spares the engine recompiling. */
  deadline = -0;
  private readonly dueAt = new Float64Array(MAX_EVENTS + 1).fill(Infinity);
  /** For each pending event, the one that runs next. Most are set for very soon, and so go in at the front. */
  private readonly following = new Uint8Array(MAX_EVENTS + 1).fill(ENDS);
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
    const { dueAt, following } = this;
    this.cancel(event);
    if (cycle === Infinity) return;
    let before = ENDS;
    let next = following[ENDS];
    while (dueAt[next] < cycle || (dueAt[next] === cycle && next < event)) next = following[(before = next)];
    following[before] = event;
    following[event] = next;
    dueAt[event] = cycle;
    this.lookUpAt(cycle);
  }

  after(event: EventId, cycles: number): void {
    this.at(event, this.now + cycles);
  }

  cancel(event: EventId): void {
    'use inline';
    if (this.dueAt[event] !== Infinity) this.remove(event);
  }

  /** Infinity if the event is not pending. */
  when(event: EventId): number {
    return this.dueAt[event];
  }

  /** The cycle of the earliest pending event. */
  get nextDue(): number {
    return this.dueAt[this.following[ENDS]];
  }

  /** Makes the budget end no later than `cycle`, with no event; the next `runDue` undoes that. */
  lookUpAt(cycle: number): void {
    'use inline';
    if (cycle < this.deadline) this.moveDeadline(cycle);
  }

  /** Uses up the budget without passing time, so that the CPU's loop looks up after this instruction. */
  interrupt(): void {
    'use inline';
    if (this.budget <= 0) return;
    this.deadline = this.now;
    this.budget = 0;
  }

  /** Runs every event that is due, earliest first, and leaves a positive budget. */
  runDue(): void {
    const { dueAt, following } = this;
    for (;;) {
      const next = following[ENDS];
      const due = dueAt[next];
      const now = this.now;
      if (due > now + MAX_BUDGET) return this.moveDeadline(now + MAX_BUDGET);
      if (due > now) return this.moveDeadline(due);
      following[ENDS] = following[next];
      dueAt[next] = Infinity;
      this.handlers[next](due);
    }
  }

  private remove(event: EventId): void {
    const { following } = this;
    let before = ENDS;
    while (following[before] !== event) before = following[before];
    following[before] = following[event];
    this.dueAt[event] = Infinity;
  }

  private moveDeadline(cycle: number): void {
    'use inline';
    // Made an integer first, so that the budget does not wait for its own way through a float.
    this.budget = (this.budget + ((cycle - this.deadline) | 0)) | 0;
    this.deadline = cycle;
  }
}
