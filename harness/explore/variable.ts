import { BEAT } from './play';
import type { Readings } from './readings';

const BYTE = 0xff;
/** So many different values say what kind of variable it is. */
const TELLING_VALUES = 24;
/** The usual step of a byte that is drawn by chance is at least 2 to this power. */
const DICE_POWER = 4;
const DICE_VALUES = 64;
/** The least `order` and `calm` of a place. */
const ORDERLY = 0.75;
const CALM = 0.4;
/** As far as a quick sprite goes in a beat. */
const SMALL_STEP = 20;
/** Its scale is settled after so many changes, and again after each twice as many. */
const FIRST_REVIEW = 32;

/** A byte of RAM that is watched, and how it has behaved. */
export class Variable {
  /** In how many trips it has changed. */
  trips = 0;
  /** Whether the byte above is part of the same number. */
  isWide = false;
  /** How many low bits say little of where it is, since it usually moves by more. */
  shift = 0;
  /** How many different ones its byte has had. */
  values = 0;
  private readonly seen = new Uint8Array(BYTE + 1);
  /** By the power of two of their size. */
  private readonly steps = new Float64Array(8);
  /** For each value, the one that last came after it. */
  private readonly successors = new Int16Array(BYTE + 1).fill(-1);
  private readonly lastSizes = [0, 0];
  private changes = 0;
  private foreseeable = 0;
  private unforeseeable = 0;
  private review = FIRST_REVIEW;
  private rises = 0;
  private falls = 0;
  private carries = 0;
  private losses = 0;
  private beats = 0;
  private idleBeats = 0;
  private idleChanges = 0;
  /** The one value that it has had with hands off; NaN once there has been another. */
  private atRest: number | undefined;

  /** `usual` is a value that it had before it was watched, and `wasRestless` whether it then changed by itself. */
  constructor(
    readonly offset: number,
    readonly usual: number,
    private readonly wasRestless: boolean,
  ) {}

  /** Its values jump about, as those of a random number or of a fraction do. */
  get isDice(): boolean {
    return this.values > DICE_VALUES && this.stepPower >= DICE_POWER;
  }

  /** It goes only one way, as a clock or a count of steps does, and so would make every place new again and again. */
  get isTally(): boolean {
    return this.values > TELLING_VALUES / 3 && Math.min(this.rises, this.falls) < this.changes / 50;
  }

  /** It has fallen back to 0 more than once, as progress does at a death, and the time of day does not. */
  get canBeLost(): boolean {
    return this.losses > 1;
  }

  /** It seldom changes twice on one trip, as a key that has been picked up does not. */
  get isLasting(): boolean {
    return this.changes <= 1.2 * this.trips + 1;
  }

  /** It only shows what is being pressed. */
  get isEcho(): boolean {
    return this.changes > FIRST_REVIEW && this.idleBeats > FIRST_REVIEW && !Number.isNaN(this.atRest);
  }

  /** From 1, if it keeps still while nothing is pressed, to 0 if it changes as often as ever. */
  get calm(): number {
    if (this.wasRestless && this.idleBeats < FIRST_REVIEW) return 0;
    const expected = (this.changes / Math.max(1, this.beats)) * this.idleBeats;
    return Math.max(0, 1 - this.idleChanges / (expected + 0.5));
  }

  get isSteered(): boolean {
    const isTimer = this.idleChanges > TELLING_VALUES / 2 && Math.min(this.rises, this.falls) < this.changes / 10;
    return this.calm > CALM && !isTimer;
  }

  /** Whether it may be part of where the player is. */
  get isPlace(): boolean {
    return this.isSteered && this.isOrderly && !this.isTally && !this.isEcho;
  }

  private get isOrderly(): boolean {
    return this.order > ORDERLY;
  }

  /** The mean frames from one change to the next. */
  get pace(): number {
    return (BEAT * this.beats) / (this.changes + 1);
  }

  /** Near 1 if each value follows from the last, as for a place or a count. It is low for a record of what was pressed. */
  get order(): number {
    return (this.foreseeable + 2) / (this.foreseeable + this.unforeseeable + 3);
  }

  /** Two in five of its steps are no larger than 2 to this power. */
  private get stepPower(): number {
    let count = 0;
    return this.steps.findIndex((steps) => (count += steps) >= 0.4 * this.changes);
  }

  /** Of a sample. */
  levelOf(value: number): number {
    return (this.isWide ? value : value & BYTE) >> this.shift;
  }

  /** Gives true if its levels now mean something else than before. */
  read(readings: Readings, column: number): boolean {
    const { beats } = readings;
    const changes = readings.changesIn(column);
    for (let beat = 1; beat < beats.length; beat++) {
      const hasChanged = (changes >>> (beat - 1)) & 1;
      if (hasChanged) this.noteStep(readings.valueAt(column, beat - 1), readings.valueAt(column, beat));
      if (!beats[beat].isHandsOff) continue;
      const value = readings.valueAt(column, beat) & BYTE;
      this.idleBeats++;
      this.idleChanges += hasChanged;
      this.atRest = (this.atRest ?? value) === value ? value : NaN;
    }
    this.beats += beats.length - 1;
    if (changes === 0) return false;
    this.trips++;
    return this.rescale();
  }

  private noteStep(previous: number, value: number): void {
    const step = ((value - previous) << 24) >> 24;
    if (this.seen[value & BYTE] === 0) this.values++;
    this.seen[value & BYTE] = 1;
    this.changes++;
    this.steps[31 - Math.clz32(Math.abs(step))]++;
    if ((value & BYTE) !== 0) this.foresee(previous & BYTE, value & BYTE, Math.abs(step));
    if (this.levelOf(value) <= 1 && (step < 0 || this.isWide) && this.levelOf(previous) > SMALL_STEP / 4) this.losses++;
    if (step > 0) this.rises++;
    else this.falls++;
    if (value >> 8 !== previous >> 8 && (value - previous) << 16 === step << 16 && this.values > TELLING_VALUES)
      this.carries++;
  }

  private foresee(previous: number, value: number, size: number): void {
    const { successors, lastSizes } = this;
    const isSmall = size <= Math.max(1, Math.min(this.values / 5, SMALL_STEP));
    if (isSmall || successors[previous] === value || lastSizes.includes(size)) this.foreseeable++;
    else this.unforeseeable++;
    successors[previous] = value;
    if (size !== lastSizes[0]) [lastSizes[0], lastSizes[1]] = [size, lastSizes[0]];
  }

  private rescale(): boolean {
    const { isWide, shift } = this;
    this.isWide ||= this.carries > 0 && this.isOrderly;
    if (this.changes >= this.review) {
      this.review *= 2;
      this.shift = this.values > 2 * TELLING_VALUES && this.stepPower > 0 ? this.stepPower + 1 : 0;
    }
    return this.isWide !== isWide || this.shift !== shift;
  }
}
