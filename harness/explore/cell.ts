import type { Lead } from './pool';
import type { Spot } from './tree';

/** A pick tells less of what lies beyond a cell than does a trip that came to it. */
const PICK_WEIGHT = 0.5;
/** Factors for a cell from which a new one has been found, and for a press that is not expected to do anything. */
const LED_ON = 0.1;
const UNLIKELY = 0.02;
const LAST_ROUND = 2;
/** Another way to a cell takes the place of the known one if it costs no more than this share of it. */
const SHORTCUT = 0.9;
/** So does any, in a cell that few trips have come to, if the known one takes more frames than this to get back to. */
const LONG_DETOUR = 256;
const FEW_TRIPS = 4;

/** The states that a view does not tell apart, and the best way to one of them. */
export class Cell implements Lead {
  picks = 0;
  /** How many trips have come to it, and the last of them. */
  trips = 0;
  lastTrip = 0;
  /** Whether a new cell has been found from it. */
  hasLedOn = false;
  /** The buttons that have been pressed alone in it. */
  tried = 0;
  /** How often all have been, to no end. */
  round = 0;

  /** `steps` is how few lead here from the first cell, as far as is known. For `salts` see `VariableView`. */
  constructor(
    public spot: Spot,
    public steps: number,
    readonly salts: number,
  ) {}

  get isWellKnown(): boolean {
    return this.trips > FEW_TRIPS;
  }

  /** How much there may be to find by playing on from it. */
  get weight(): number {
    const known = 1 + Math.max(1, this.trips) + PICK_WEIGHT * this.picks;
    return (this.hasLedOn ? 2 * LED_ON : 1) / (known * known * known);
  }

  /** The same for a single press. `movers` are those of `all` that have moved the view. */
  weightOfPress(all: number, movers: number): number {
    // The game may not have been ready for them, so they get a slower round.
    if (this.untried(all, movers) === 0 && this.round < LAST_ROUND) [this.tried, this.round] = [0, this.round + 1];
    const untried = this.untried(all, movers);
    const chance = untried & movers ? 1 : untried ? UNLIKELY : 0;
    return chance * (this.round > 0 ? UNLIKELY / this.round : 1) * (this.hasLedOn ? LED_ON : 1);
  }

  /** The buttons to try next. Any may do something here that is no step, such as crash. */
  untried(all: number, movers: number): number {
    return all & movers & ~this.tried || (this.hasLedOn && this.round > 0 ? 0 : all & ~this.tried);
  }

  /** In a later round only a press with that round's timing counts. */
  notePresses(buttons: number): void {
    if (this.round === 0) this.tried |= buttons;
  }

  /** Whether a way of this cost is to replace `spot`. */
  prefers(cost: number): boolean {
    return cost < SHORTCUT * this.spot.cost || (this.trips < FEW_TRIPS && this.spot.detour > LONG_DETOUR);
  }
}
