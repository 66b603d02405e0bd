/**
 * How often the game has been in each state. A state is seen through many views: each watched byte, each pair of them
 * (a place in a maze is neither a new x nor a new y), and all at once. It is rare in a view if fewer trips have come to
 * its cell than to the mean cell there. In a view of noise all cells are alike, so that none is rare.
 */
import { mix } from '../base/mix';
import type { Contrast, Sample } from './jobs';
import type { Lead } from './pool';
import type { Trip } from './tree';
import { LEVELS } from './variable';
import { SLOTS, type WatchList } from './watch-list';

const CELLS = LEVELS * LEVELS;
/** `b` is at most `a`. A slot with itself is the byte alone. */
const viewOf = (a: number, b: number): number => (a * (a + 1)) / 2 + b;
const WHOLE = viewOf(SLOTS, 0);
const VIEWS = WHOLE + 1;
const NO_LEVEL = -1;

/** A cell holds the number of its trips, under the last one's own number. */
const TRIP_SHIFT = 16;
const COUNT_MASK = 0xffff;
/** Chance alone makes a cell this much rarer than the mean. */
const USUAL_RARITY = 1.5;
/** A count may be about to overflow, but most often it is only time. */
const TALLY_WEIGHT = 0.1;
/** A trip's gain is measured against those of about so many before it. */
const USUAL_TRIPS = 50;
const LEADS_PER_TRIP = 3;

export class StateMap {
  private readonly cells = new Int32Array(VIEWS * CELLS);
  /** For each view: the sum of its cells' counts, and how many of them are not 0. */
  private readonly totals = new Float64Array(VIEWS);
  private readonly sizes = new Float64Array(VIEWS);
  private readonly levels = new Int32Array(SLOTS);
  private tripNumber = 0;
  private usualGain = 1;

  constructor(private readonly list: WatchList) {}

  learnContrast(contrast: Contrast): void {
    for (const slot of this.list.learn(contrast)) this.forget(slot, true);
  }

  /** Gives the moments of the trip at which it came to the rarest states. */
  learn(trip: Trip, watched: Int32Array, samples: readonly Sample[]): { leads: Lead[]; surprise: number } {
    this.list.variables.forEach((variable, slot) => {
      if (variable?.offset !== watched[slot]) return;
      const { scale } = variable;
      for (let i = 0; i < samples.length; i++) variable.see(samples[i].values[slot], samples[i && i - 1].values[slot]);
      variable.settle(this.list.variables.find((other) => other?.offset === variable.offset - 1));
      if (variable.scale !== scale) this.forget(slot, false);
    });
    this.tripNumber = (this.tripNumber % COUNT_MASK) + 1;
    const gains = samples.map(({ values }, i) => this.visit(watched, values, true, samples[i - 1]?.values));
    // A spot that was found before these bytes were watched has only now been seen through them.
    if (trip.from?.picks !== 1) gains[0] = 0;
    const best = Math.max(0, ...gains.slice(1));
    const surprise = gains.slice(1).reduce((sum, gain) => sum + Math.min(1, gain / this.usualGain), 0);
    this.usualGain += (best + 1 - this.usualGain) / USUAL_TRIPS;
    const leads = samples
      .map((sample, i) => ({ sample, gain: gains[i] }))
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => b.gain - a.gain)
      .slice(0, LEADS_PER_TRIP)
      .map(({ sample: { frames, values } }) => ({
        spot: trip.spotAt(frames),
        rarity: () => this.visit(watched, values, false),
      }));
    return { leads, surprise };
  }

  /** Sums a state's rarity over the views in which it differs from `earlier`, and with `counts` notes it there. */
  private visit(watched: Int32Array, values: Uint8Array, counts: boolean, earlier?: Uint8Array): number {
    const { levels } = this;
    const { variables } = this.list;
    let [rarity, whole] = [0, 0];
    let hasChanged = false;
    for (let a = 0; a < SLOTS; a++) {
      const variable = variables[a];
      levels[a] = NO_LEVEL;
      if (variable?.offset !== watched[a]) continue;
      const isNew = values[a] !== earlier?.[a];
      if (isNew) rarity += this.touch(viewOf(a, a), values[a], counts) * (variable.isTally ? TALLY_WEIGHT : 1);
      if (variable.isTally) continue;
      whole = mix(whole, (levels[a] = variable.levelOf(values[a])) + 1);
      hasChanged ||= isNew;
      for (let b = 0; b < a; b++) {
        if (levels[b] !== NO_LEVEL && (isNew || values[b] !== earlier?.[b]))
          rarity += this.touch(viewOf(a, b), levels[a] * LEVELS + levels[b], counts);
      }
    }
    const isCurrent = hasChanged && this.list.offsets.every((offset, slot) => offset === watched[slot]);
    return isCurrent ? rarity + this.touch(WHOLE, whole & (CELLS - 1), counts) : rarity;
  }

  private touch(view: number, cell: number, counts: boolean): number {
    const { cells, totals, sizes } = this;
    const at = view * CELLS + cell;
    let count = cells[at] & COUNT_MASK;
    if (counts) {
      if (cells[at] >>> TRIP_SHIFT === this.tripNumber || count === COUNT_MASK) return 0;
      if (count === 0) sizes[view]++;
      totals[view]++;
      cells[at] = (this.tripNumber << TRIP_SHIFT) | ++count;
    }
    const rarity = count === 0 ? 0 : totals[view] / (sizes[view] * count);
    return rarity > USUAL_RARITY ? rarity - USUAL_RARITY : 0;
  }

  private forget(slot: number, isAloneToo: boolean): void {
    const pairs = Array.from({ length: SLOTS }, (_, other) => viewOf(Math.max(slot, other), Math.min(slot, other)));
    for (const view of [...pairs, WHOLE]) {
      if (this.sizes[view] === 0 || (view === viewOf(slot, slot) && !isAloneToo)) continue;
      this.cells.fill(0, view * CELLS, (view + 1) * CELLS);
      this.totals[view] = this.sizes[view] = 0;
    }
  }
}
