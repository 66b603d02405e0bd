import type { Contrast } from './jobs';
import { Variable } from './variable';

export const SLOTS = 48;
const UNUSED = -1;
const WORD = 4;
const MAX_CANDIDATES = 8192;
/** Credit fades, since other bytes matter in other scenes. */
const FADING = 0.99;
/** The credit for a change that may be no more than time going by. */
const GUESS = 0.3;
/** A page, a cursor or a count moves by little. A pointer or a checksum jumps. */
const SMALL_STEP = 3;
const SMALL_STEP_CREDIT = 5;
const MOST_ADDED = 12;
const MOST_REPLACED = 3;
/** Bytes within one such line share their credit, so that an array does not crowd out a lone variable. */
const LINE_SHIFT = 6;

class Candidate {
  credit = 0;
  /** In how many contrasts it was each: see `Contrast`. */
  steered = 0;
  restless = 0;
  drifted = 0;
  isDice = false;

  constructor(readonly offset: number) {}

  /** A clock is mostly the same whatever is pressed, though a press may start or stop it. */
  get isClock(): boolean {
    return this.drifted > 8 * this.steered + 2;
  }

  /** Most of what a game must remember keeps still while nothing is pressed. */
  get merit(): number {
    return this.credit * ((this.steered - this.restless + 1) / (this.steered + this.drifted + 1)) ** 2;
  }
}

/** Chooses the few bytes of RAM by which one moment of the game is told from another. */
export class WatchList {
  readonly variables = new Array<Variable | undefined>(SLOTS).fill(undefined);
  /** Replaced, never changed, so that a sample can tell what it was taken of. */
  offsets = new Int32Array(SLOTS).fill(UNUSED);
  private candidates = new Map<number, Candidate>();
  private controls = 0;

  /** Gives the slots that now hold another variable, or none. */
  learn(contrast: Contrast): number[] {
    const { variables, offsets } = this;
    const offered = this.giveCredit(contrast);
    variables.forEach((variable, slot) => {
      if (!variable) return;
      const candidate = this.candidateAt(variable.offset);
      candidate.isDice = variable.isDice;
      if (this.isNoise(candidate)) variables[slot] = undefined;
    });
    this.admit(offered);
    this.offsets = Int32Array.from(variables, (variable) => variable?.offset ?? UNUSED);
    if (this.candidates.size > 2 * MAX_CANDIDATES) this.forgetMost();
    return variables.flatMap((_, slot) => (this.offsets[slot] === offsets[slot] ? [] : slot));
  }

  private giveCredit({ hasControl, steered, drifting }: Contrast): Candidate[] {
    if (hasControl) {
      this.controls++;
      for (const candidate of this.candidates.values()) candidate.credit *= FADING;
    }
    for (const offset of drifting) this.candidateAt(offset).drifted++;
    const crowds = new Map<number, number>();
    for (const { offset } of steered) crowds.set(offset >> LINE_SHIFT, (crowds.get(offset >> LINE_SHIFT) ?? 0) + 1);
    return steered.map(({ offset, step, isRestless }) => {
      const candidate = this.candidateAt(offset);
      if (hasControl) candidate.steered++;
      if (isRestless) candidate.restless++;
      const credit = (hasControl ? 1 : GUESS) * (step <= SMALL_STEP ? SMALL_STEP_CREDIT : 1);
      candidate.credit += credit / Math.sqrt(crowds.size * (crowds.get(offset >> LINE_SHIFT) ?? 1));
      return candidate;
    });
  }

  private admit(offered: readonly Candidate[]): void {
    const { variables } = this;
    const merits = variables.map((variable) => (variable ? this.candidateAt(variable.offset).merit : 0));
    const watched = new Set(this.offsets);
    const bar = 2 * Math.min(...merits);
    const best = offered
      .filter((each) => each.merit > bar && !watched.has(each.offset) && !this.isNoise(each))
      .sort((a, b) => b.merit - a.merit);
    for (const { offset, merit } of best.slice(0, bar === 0 ? MOST_ADDED : MOST_REPLACED)) {
      const slot = merits.indexOf(Math.min(...merits));
      if (merit <= 2 * merits[slot]) return;
      variables[slot] = new Variable(offset);
      merits[slot] = merit;
    }
  }

  /** The upper byte of a number changes too seldom to be judged alone, so the one below speaks for it. */
  private isNoise({ offset, steered, isDice, isClock }: Candidate): boolean {
    const lower = offset % WORD > 0 && steered === 0 ? this.candidates.get(offset - 1) : undefined;
    if (isDice || !lower) return isDice || isClock;
    if (lower.isClock) return isClock || lower.drifted > this.controls / 2;
    return isClock && lower.steered === 0;
  }

  private candidateAt(offset: number): Candidate {
    let candidate = this.candidates.get(offset);
    if (!candidate) this.candidates.set(offset, (candidate = new Candidate(offset)));
    return candidate;
  }

  private forgetMost(): void {
    const ranked = [...this.candidates].sort(([, a], [, b]) => b.credit - a.credit);
    this.candidates = new Map(ranked.slice(0, MAX_CANDIDATES / 2));
  }
}
