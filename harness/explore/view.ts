/**
 * One way to tell the game's states apart, as by the value of one byte or of two. Its cells and the steps between them
 * form a map. That of a maze, a code or a count is long, and is worth following to its end. In that of dice, or of the
 * last button, each cell is a step or two from any other.
 */
import { Bandit } from './bandit';
import { Cell } from './cell';
import { STYLES_FOR_VIEWS } from './hands';
import type { Random } from './random';
import type { Beat } from './readings';
import { Reaction } from './reaction';
import type { Vote } from './stops';
import type { Guide, Spot, Trip } from './tree';

const MAX_CELLS = 4096;
/** A cell this many steps from the first is half as convincing as one that is very far. */
const TELLING_STEPS = 2;
/** After so many trips and picks even the best cell has little promise. */
const PATIENCE = 14;
/** A view has half its promise after so many frames with no new cell, and after so many in all. */
const BARREN_FRAMES = 2000;
const TIRING_FRAMES = 30_000;
const LEAST_LATE_FRAMES = 200;
/** The promise of a cell with untried buttons at the end of a short map. */
const OPEN = 0.3;
const SMALL_MAP = 40;
const MAX_DRAWS = 8;
/** Where nearly every step is to a new cell, a new one means little. It is half as telling where the mean has so many trips. */
const CHANCE_RARITY = 4;
/** A cell with less than one in so many of a view's picks has no say in which states are kept. */
const POLLED_CELLS = 500;

export class View {
  readonly styles = new Bandit(STYLES_FOR_VIEWS, 6);
  readonly reaction = new Reaction();
  /** How much it deserves to be played for. It may be too high, until the next `draw`. */
  promise = 0;
  /** The most steps to any cell, as of the last `draw`. */
  reach = 0;
  /** The new cells on the last trip. */
  found = 0;
  /** A factor for `promise`. */
  merit = 1;
  /** The usual frames from one step to the next. */
  pace = 0;
  /** The frames that it has had, which count for less as others have theirs. */
  lateFrames = 0;
  readonly guide: Guide = { bearings: [] };
  /** For the next cell that is new. */
  protected salts = 0;
  private cells = new Map<number, Cell>();
  private visits = 0;
  private frames = 0;
  private barrenFrames = 0;
  private tripNumber = 0;
  private here: Cell | undefined;
  private readonly all: number;

  constructor(private readonly buttons: readonly number[]) {
    this.all = buttons.reduce((mask, button) => mask | button);
  }

  get size(): number {
    return this.cells.size;
  }

  /** Its claim to the next walk. In the long run its frames go by the cube of its promise. */
  get claim(): number {
    return (this.promise ** 3 / (this.lateFrames + LEAST_LATE_FRAMES)) ** 2;
  }

  /** Whether the last trip ended where many have been. */
  get isOnBeatenTrack(): boolean {
    return this.here?.isWellKnown === true;
  }

  clear(): void {
    this.keepOnly([]);
  }

  /** Lets go of the cells that have one of these salts. */
  protected forget(salts: number): void {
    this.keepOnly([...this.cells].filter(([, cell]) => (cell.salts & salts) === 0));
  }

  /** A trip starts in the cell `key`. */
  begin(key: number, from: Spot): void {
    if (this.cells.size >= MAX_CELLS) this.forgetMost();
    this.tripNumber++;
    this.reaction.begin();
    this.here = this.cells.get(key);
    if (!this.here) this.cells.set(key, (this.here = new Cell(from, this.reach >> 1, this.salts)));
  }

  /** A walk has begun in the cell `key`, for the sake of this view or of another. `pressed` is what it tried there alone. */
  notePick(key: number, pressed: number, weight: number): void {
    const cell = this.cells.get(key);
    if (!cell) return;
    cell.picks += weight;
    cell.notePresses(pressed);
  }

  /** The trip is still in the same cell. */
  stay(beat: Beat): void {
    if (!beat.hasPress || !this.here) return;
    if (this.reaction.press(beat)) this.here.notePresses(beat.lonePress);
  }

  enter(key: number, trip: Trip, beat: Beat): void {
    const { here } = this;
    const { frames, cost } = beat;
    let cell = this.cells.get(key);
    this.stay(beat);
    if (cell === here || !here) return;
    this.reaction.step(frames);
    if (!cell) {
      this.cells.set(key, (cell = new Cell(trip.spotAt(frames), here.steps + 1, this.salts)));
      here.hasLedOn = true;
      this.found++;
      this.barrenFrames = 0;
      this.reach = Math.max(this.reach, cell.steps);
      this.promise = Math.max(this.promise, this.promiseOf(cell));
    } else if (cell.prefers(cost)) {
      cell.spot = trip.spotAt(frames);
    }
    cell.steps = Math.min(cell.steps, here.steps + 1);
    if (cell.lastTrip !== this.tripNumber) {
      cell.lastTrip = this.tripNumber;
      cell.trips++;
      this.visits++;
    }
    this.here = cell;
  }

  /** Also brings `promise` up to date. */
  draw(random: Random): Cell {
    const cells = [...this.cells.values()];
    return cells[random.byWeight(this.weigh(cells))];
  }

  /** A cell in which a button is yet to be tried, and that button. Those that are known to move come first. */
  drawUntried(random: Random, isInReach: (spot: Spot) => boolean): { cell: Cell; button: number } | undefined {
    const cells = [...this.cells.values()];
    const weights = this.weighUntried(cells);
    let cell = cells[random.byWeight(weights)];
    for (let draws = 0; draws < MAX_DRAWS && cell.spot.isFarOff(random); draws++)
      cell = cells[random.byWeight(weights)];
    const untried = cell.untried(this.all, this.reaction.movers);
    if (untried === 0 || !isInReach(cell.spot)) return undefined;
    const button = random.oneOf(this.buttons.filter((each) => each & untried));
    cell.tried |= button;
    return { cell, button };
  }

  charge(frames: number): void {
    this.frames += frames;
    this.barrenFrames += frames;
    this.lateFrames += frames;
  }

  /** The cell that is drawn most. */
  best(): Cell {
    const cells = [...this.cells.values()];
    const weights = this.weigh(cells);
    return cells[weights.indexOf(Math.max(...weights))];
  }

  poll(vote: Vote, chance: number): void {
    const cells = [...this.cells.values()];
    for (const weights of [this.weigh(cells), this.weighUntried(cells)]) {
      const total = weights.reduce((sum, weight) => sum + weight, Number.MIN_VALUE);
      weights.forEach(
        (weight, index) => weight > total / POLLED_CELLS && vote(cells[index].spot, (chance * weight) / total),
      );
    }
  }

  private get vigour(): number {
    return this.merit / (1 + this.barrenFrames / BARREN_FRAMES) / (1 + this.frames / TIRING_FRAMES);
  }

  private get openPromise(): number {
    return this.vigour * OPEN * this.reaction.directness;
  }

  private weighUntried(cells: readonly Cell[]): number[] {
    const { movers } = this.reaction;
    return cells.map((cell) => this.remoteness(cell) * cell.weightOfPress(this.all, movers));
  }

  /** Most for a cell that is far out; but less so once that has long led nowhere. */
  private remoteness({ steps }: Cell): number {
    const far = (steps / this.reach) * (steps / this.reach);
    return 0.03 + this.barrenFrames / BARREN_FRAMES + far * far;
  }

  private weigh(cells: readonly Cell[]): number[] {
    this.reach = cells.reduce((most, { steps }) => Math.max(most, steps), 1);
    let [best, bestWeight] = [cells[0], 0];
    const weights = cells.map((cell) => {
      const weight = this.remoteness(cell) * cell.weight;
      if (weight > bestWeight) [best, bestWeight] = [cell, weight];
      return weight;
    });
    // Each button can be tried in each cell of a short map, such as a menu's, for next to nothing.
    const isSmall = cells.length <= SMALL_MAP && this.reach > 1;
    const isOpen = isSmall && cells.some(({ round, tried }) => round === 0 && (this.all & ~tried) !== 0);
    this.promise = Math.max(this.promiseOf(best), isOpen ? (this.openPromise * 2) / 3 : 0);
    return weights;
  }

  private promiseOf({ steps, trips, picks, tried, round, hasLedOn }: Cell): number {
    const mean = this.visits / this.cells.size;
    const depth = (steps / (steps + TELLING_STEPS)) ** 2;
    const rarity = mean / (mean + CHANCE_RARITY * Math.max(1, trips));
    const freshness = 1 / (1 + (trips + picks) / PATIENCE);
    // A code begins as a map of one or two steps, and it costs little to try each button at its end.
    const isOpen = !hasLedOn && steps > 0 && round === 0 && (this.all & ~tried) !== 0;
    return Math.max(this.vigour * depth * rarity * freshness, isOpen ? this.openPromise : 0);
  }

  /** Keeps the half that is furthest out. A view that has come to this is less likely to be a map. */
  private forgetMost(): void {
    this.keepOnly([...this.cells].sort(([, a], [, b]) => b.steps - a.steps).slice(0, MAX_CELLS / 2));
    this.frames += TIRING_FRAMES;
  }

  private keepOnly(cells: readonly [number, Cell][]): void {
    this.cells = new Map(cells);
    this.visits = cells.reduce((sum, [, { trips }]) => sum + trips, 0);
    if (cells.length === 0) this.reach = this.promise = 0;
  }
}
