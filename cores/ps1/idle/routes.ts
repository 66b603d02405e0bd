import type { Timers } from '../timers';
import { PLACES, Use } from './places';
import { MAX_PAIRS, type Polls } from './polls';

const MAX_ROUTES = 6;
const NO_ROUTE = -1;

/**
 * The proven ways round one loop. Most loops have one. PsyQ's `VSync` reads the line counter until two readings agree, so
 * a loop that calls it goes a longer way whenever a line ends between the two.
 *
 * Skipped rounds leave stale values in the places that a round writes before it reads them. So a skip always stops
 * short of one more proven round that writes them all.
 */
export class Routes {
  /** What `plan` found. */
  rounds = 0;
  cycles = 0;

  private count = 0;
  /** How long all of the proofs hold. */
  private until = Infinity;
  private roundsLeft = Infinity;
  private counter = 0;
  /** Of all routes together. */
  private readonly uses = new Uint8Array(PLACES);
  private written = 0;

  private readonly periods = new Int32Array(MAX_ROUTES);
  private readonly writtenCounts = new Int32Array(MAX_ROUTES);
  private readonly pairCounts = new Int32Array(MAX_ROUTES);
  /** For each pair of each route: its readings' cycles from the top, and whether the counter ticked between them. */
  private readonly earlier = new Int32Array(MAX_ROUTES * MAX_PAIRS);
  private readonly later = new Int32Array(MAX_ROUTES * MAX_PAIRS);
  private readonly ticked = new Uint8Array(MAX_ROUTES * MAX_PAIRS);

  constructor(private readonly timers: Timers) {}

  clear(): void {
    if (this.count > 0) for (let place = 0; place < PLACES; place++) this.uses[place] = Use.None;
    this.count = this.written = 0;
    this.until = this.roundsLeft = Infinity;
  }

  /** Adds the round from `start` to `now`, of which at most `rounds` more can follow. Any before it were added too. */
  add(start: number, now: number, rounds: number, polls: Polls, uses: Uint8Array): void {
    if (now >= this.until || --this.roundsLeft <= 0 || !this.admits(polls, uses)) this.clear();
    this.until = Math.min(this.until, polls.end());
    this.roundsLeft = Math.min(this.roundsLeft, rounds);
    if (this.routeAt(start) !== NO_ROUTE) return;

    const route = this.count++;
    this.periods[route] = now - start;
    this.writtenCounts[route] = 0;
    for (let place = 0; place < PLACES; place++) {
      if (uses[place] === Use.Written) this.writtenCounts[route]++;
      if (uses[place] === Use.Written && this.uses[place] === Use.None) this.written++;
      this.uses[place] |= uses[place];
    }
    this.counter = polls.counter;
    this.pairCounts[route] = polls.pairs;
    for (let index = 0; index < polls.pairs; index++) {
      const pair = route * MAX_PAIRS + index;
      this.earlier[pair] = polls.earlier[index] - start;
      this.later[pair] = polls.later[index] - start;
      this.ticked[pair] = this.ticksBetween(pair, start);
    }
  }

  /** Finds how far from `now` the loop can be skipped, and counts those rounds as done. */
  plan(now: number, deadline: number): void {
    const limit = Math.min(deadline, this.until);
    this.rounds = this.cycles = 0;
    for (let rounds = 0, top = now; ;) {
      const route = this.routeAt(top);
      if (route === NO_ROUTE) break;
      const period = this.periods[route];
      const most = Math.min(Math.floor((limit - top) / period), this.roundsLeft - rounds);
      if (most <= 0) break;
      const repeats = Math.min(most, this.repeatsOf(route, top));
      rounds += repeats;
      top += repeats * period;
      if (this.writtenCounts[route] !== this.written) continue;
      this.rounds = (rounds - 1) | 0;
      this.cycles = (top - period - now) | 0;
    }
    this.roundsLeft -= this.rounds;
  }

  /** No route may read what another leaves stale. */
  private admits(polls: Polls, uses: Uint8Array): boolean {
    if (this.count === 0) return true;
    if (this.count === MAX_ROUTES || polls.counter !== this.counter) return false;
    for (let place = 0; place < PLACES; place++) {
      if ((this.uses[place] | uses[place]) === (Use.Read | Use.Written)) return false;
    }
    return true;
  }

  /** The route of a round that starts at `top`. */
  private routeAt(top: number): number {
    for (let route = 0; route < this.count; route++) {
      let pair = route * MAX_PAIRS;
      const end = pair + this.pairCounts[route];
      while (pair < end && this.ticksBetween(pair, top) === this.ticked[pair]) pair++;
      if (pair === end) return route;
    }
    return NO_ROUTE;
  }

  /** At least this many rounds from `top` on take the same route as the first. */
  private repeatsOf(route: number, top: number): number {
    const { timers, counter } = this;
    let repeats = Infinity;
    for (let pair = route * MAX_PAIRS; pair < route * MAX_PAIRS + this.pairCounts[route]; pair++) {
      if (this.ticked[pair]) return 1;
      const tick = timers.nextTick(counter, top + this.earlier[pair]);
      repeats = Math.min(repeats, Math.ceil((tick - top - this.later[pair]) / this.periods[route]));
    }
    return repeats;
  }

  private ticksBetween(pair: number, top: number): number {
    return this.timers.nextTick(this.counter, top + this.earlier[pair]) <= top + this.later[pair] ? 1 : 0;
  }
}
