import { Credit, type Offer, type RamMap } from './ram-map';
import type { Columns, Readings } from './readings';
import { Variable } from './variable';

/** For each kind of `Credit`. */
const SLOTS = 32;
const LEAST_CREDIT = 0.01;
/** A byte takes another's place if it has this many times its credit. */
const ADVANTAGE = 2;

/** In how many trips two variables have both changed: in just the same beats, as copies of one number do, and in others. */
interface Meetings {
  inStep: number;
  apart: number;
}

/** Chooses the few bytes of RAM that are sampled after each beat. */
export class WatchList {
  /** Replaced, never changed, so that a report can tell what it was taken of. */
  columns: Columns = new Map();
  offsets = new Int32Array();
  private readonly shelves: Variable[][] = [[], []];
  /** The offsets of those that are watched, and of dice. */
  private readonly taken = new Set<number>();
  private readonly meetings = new Map<Variable, Map<Variable, Meetings>>();

  /** `worthOf` says what a variable has lately been good for, in units of credit. */
  constructor(
    private readonly ram: RamMap,
    private readonly worthOf: (variable: Variable) => number,
  ) {}

  readonly isFree = (offset: number): boolean => !this.taken.has(offset);

  has(variable: Variable): boolean {
    return this.meetings.has(variable);
  }

  /** From 0 to 1: how often, when the rarer of them changes, the other does on the same trip. */
  kinship(a: Variable, b: Variable): number {
    return this.meetingsOf(a, b).apart / (Math.min(a.trips, b.trips) + 1);
  }

  /** Of a number whose lower byte is watched. */
  isUpperByte({ offset }: Variable): boolean {
    return this.shelves.some((shelf) => shelf.some((lower) => lower.isWide && lower.offset + 1 === offset));
  }

  areCopies(a: Variable, b: Variable): boolean {
    const { inStep, apart } = this.meetingsOf(a, b);
    return inStep > 4 * apart + 4 && inStep > Math.min(a.trips, b.trips) / 2;
  }

  /** Gives the variables whose levels now mean something else. */
  read(readings: Readings): Variable[] {
    const rescaled: Variable[] = [];
    const moved: { variable: Variable; changes: number }[] = [];
    readings.columns.forEach((column, variable) => {
      if (variable.read(readings, column)) rescaled.push(variable);
      const changes = readings.changesIn(column);
      const meetings = this.meetings.get(variable);
      if (changes === 0 || !meetings || !variable.isPlace) return;
      for (const other of moved) {
        let both = meetings.get(other.variable);
        if (!both) meetings.set(other.variable, (both = { inStep: 0, apart: 0 }));
        if (changes === other.changes) both.inStep++;
        else both.apart++;
      }
      moved.push({ variable, changes });
    });
    return rescaled;
  }

  /** `offers` are by `Credit`. Gives true if the list has changed. */
  revise(offers: readonly (readonly Offer[])[]): boolean {
    const dice = this.shelves.flat().filter((variable) => variable.isDice);
    for (const variable of dice) this.remove(variable);
    const admitted = offers.filter((each, kind) => this.admit(each, kind));
    if (dice.length + admitted.length === 0) return false;
    const variables = this.shelves.flat().sort((a, b) => a.offset - b.offset);
    this.columns = new Map(variables.map((variable, column) => [variable, column]));
    this.offsets = Int32Array.from(variables, ({ offset }) => offset);
    return true;
  }

  private meetingsOf(a: Variable, b: Variable): Meetings {
    return this.meetings.get(a)?.get(b) ?? this.meetings.get(b)?.get(a) ?? { inStep: 0, apart: 0 };
  }

  private admit(offers: readonly Offer[], kind: Credit): boolean {
    const shelf = this.shelves[kind];
    let hasChanged = false;
    for (const { offset, credit, before, isRestless } of offers) {
      if (credit < LEAST_CREDIT || this.taken.has(offset)) continue;
      if (shelf.length === SLOTS) {
        const merits = shelf.map(
          (variable) =>
            this.ram.creditOf(variable.offset, kind) * (kind === Credit.Steered ? 0.5 + variable.calm : 1) +
            this.worthOf(variable),
        );
        const least = Math.min(...merits);
        if (hasChanged || credit <= ADVANTAGE * least) break;
        const weakest = shelf[merits.indexOf(least)];
        this.remove(weakest);
        this.taken.delete(weakest.offset);
      }
      const variable = new Variable(offset, before, isRestless);
      shelf.push(variable);
      this.taken.add(offset);
      this.meetings.set(variable, new Map());
      hasChanged = true;
    }
    return hasChanged;
  }

  private remove(variable: Variable): void {
    for (const shelf of this.shelves) if (shelf.includes(variable)) shelf.splice(shelf.indexOf(variable), 1);
    this.meetings.delete(variable);
    for (const meetings of this.meetings.values()) meetings.delete(variable);
  }
}
