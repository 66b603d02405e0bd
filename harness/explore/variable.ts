const VALUES = 256;
/** In a pair, a variable has no more than this many levels. */
export const LEVELS = 64;
const COARSE_SHIFT = 3;
/** So many different values say what kind of variable it is. */
const TELLING_VALUES = 24;
/** The mean step of a byte that is drawn by chance is 64, the short way round. */
const DICE_STEP = 44;

/** A byte of RAM that the buttons steer, and how it has behaved. */
export class Variable {
  /** It only counts one way, as steps taken do, and so would make every place new again and again. */
  isTally = false;
  /** It has gone past 255 or 0 by a small step, so the byte above may be part of the same number. */
  hasWrapped = false;
  private readonly ranks = new Int16Array(VALUES).fill(-1);
  private values = 0;
  private changes = 0;
  private distance = 0;
  private rises = 0;

  constructor(readonly offset: number) {}

  /** Its values jump about, as those of a random number or of a fraction do. */
  get isDice(): boolean {
    return this.values > TELLING_VALUES && this.changes > TELLING_VALUES && this.distance > DICE_STEP * this.changes;
  }

  /** Changes whenever `levelOf` gives other levels than before. */
  get scale(): 'exact' | 'coarse' | 'none' {
    return this.isTally ? 'none' : this.values > LEVELS ? 'coarse' : 'exact';
  }

  levelOf(value: number): number {
    return this.values > LEVELS ? value >> COARSE_SHIFT : Math.max(0, this.ranks[value]);
  }

  see(value: number, previous: number): void {
    if (this.ranks[value] < 0) this.ranks[value] = this.values++;
    if (value === previous) return;
    const step = ((value - previous) << 24) >> 24;
    this.hasWrapped ||= step !== value - previous;
    this.changes++;
    this.distance += Math.abs(step);
    if (step > 0) this.rises++;
  }

  /** After a trip. `lower` is the byte below, of which this may hold the carry. */
  settle(lower: Variable | undefined): void {
    const isOneWay = this.rises === 0 || this.rises === this.changes;
    const isTold = this.values > TELLING_VALUES / 2 && this.changes > TELLING_VALUES;
    this.isTally = isOneWay && (isTold || (lower?.isTally === true && lower.values > VALUES / 2));
  }
}
