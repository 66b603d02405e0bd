/**
 * A core's side of a link cable. A port posts what its program does, and takes signals that say what came of it. It
 * knows nothing of the other consoles, so a recording of the signals can stand in for them.
 *
 * A call between a compiled core and the harness costs as much as a hundred instructions, so all else goes through
 * memory: two queues, and a board of `Note`s.
 */

/** The seat of a port with no cable in it. */
export const UNPLUGGED = -1;

/** Posts or signals, in the order of their cycles. */
export interface Queue {
  /** These two count from boot. */
  readonly added: number;
  readonly removed: number;
  readonly isEmpty: boolean;
  readonly isFull: boolean;
  /** Of the oldest. */
  readonly cycle: number;
  readonly kind: number;
  readonly value: number;
  add(cycle: number, kind: number, value: number): void;
  remove(): void;
  clear(): void;
}

/** All but `IsMaster` are cycles. */
export const enum Note {
  /** By the port, when it calls the cable and when the core stops. */
  Now,
  /** When it calls: it must have all signals up to here. -Infinity if it calls only for a queue's sake. */
  Wanted,
  /** When it stops: the CPU sleeps until then, so nothing is posted earlier. */
  AsleepUntil,
  /** 1 if it drives the clock, so that no transfer happens but those that it starts. */
  IsMaster,
  /** By the cable: the first signal for which the queue had no room. */
  Next,
  /** No signal that it does not know of yet comes before this, whatever the next two say. */
  Floor,
  /** When what is under way on the cable may next give a signal. */
  Planned,
  /** The earliest post that may yet give one, after a delay that depends on the port's mode. */
  Unheard,
  Count,
}

export interface LinkPort {
  /** 0 for the parent. */
  readonly seat: number;
  readonly posts: Queue;
  readonly signals: Queue;
  readonly notes: Float64Array;
  /** The cycle in which the frame that is next to be counted ends. */
  readonly frameEnd: number;
  /** For a rehearsal: it is known that no signal will ever come. */
  isDead: boolean;

  plug(seat: number): void;
  /** Posts its registers as they are, for a cable that has not heard them. */
  announce(): void;
  /** Between runs: takes every signal up to now, and goes by the notes as they are. */
  update(): void;
}

export interface Cable {
  /** Called in mid-instruction. Empties the port's posts, adds to its signals, and renews the notes. */
  serve(port: LinkPort): void;
}
