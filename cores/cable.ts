/**
 * A core's side of a link cable. A port posts what its program does, and takes signals that say what came of it. It
 * knows nothing of the other consoles, so a recording of the signals can stand in for them.
 */

/** The seat of a port with no cable in it. */
export const UNPLUGGED = -1;

export interface LinkPort {
  /** 0 for the parent. */
  readonly seat: number;
  /** How many signals it has had since boot. */
  readonly taken: number;
  /** Whether it drives the clock, so that no transfer happens but those that it starts. */
  readonly isMaster: boolean;
  /** The cycle in which the frame that is next to be counted ends. */
  readonly frameEnd: number;

  plug(seat: number): void;
  /** Posts its registers as they are, for a cable that has not heard them. */
  announce(): void;
  /** The fewest cycles from a write at any port to a signal that must come on time. Infinity if none must. */
  notice(): number;
  take(signal: number, value: number, cycle: number): void;
  /** No signal comes before `quietUntil`, and none before `wakeAt` that could not wait for the program to look. */
  expect(quietUntil: number, wakeAt: number): void;
}

/** Both are called in mid-instruction, and end with a call of `LinkPort.expect`. */
export interface Cable {
  /** Gives the port every signal up to that cycle. */
  catchUp(port: LinkPort, through: number): void;
  post(port: LinkPort, output: number, value: number, cycle: number): void;
}
