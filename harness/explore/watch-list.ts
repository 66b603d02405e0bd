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
const MOST_ADDED = 12;
const MOST_REPLACED = 2;
/** Bytes within one such line share their credit, so that an array does not crowd out a lone variable. */
const LINE_SHIFT = 6;

interface Candidate {
  readonly offset: number;
  credit: number;
  /** In how many contrasts it was each. */
  steered: number;
  drifted: number;
  isDice: boolean;
}

/** A clock is mostly the same whatever is pressed, though a press may start or stop it. */
const isClock = ({ steered, drifted }: Candidate): boolean => drifted > 8 * steered + 2;

/** Chooses the few bytes of RAM by which one moment of the game is told from another. */
export class WatchList {
  readonly variables = new Array<Variable | undefined>(SLOTS).fill(undefined);
  /** Replaced, never changed, so that a sample can tell what it was taken of. */
  offsets = new Int32Array(SLOTS).fill(UNUSED);
  private candidates = new Map<number, Candidate>();
  private controls = 0;

  /** Gives the slots that now hold another variable, or none. */
  learn({ hasControl, steered, drifting }: Contrast): number[] {
    const { variables } = this;
    if (hasControl) {
      this.controls++;
      for (const candidate of this.candidates.values()) candidate.credit *= FADING;
    }
    for (const offset of drifting.slice(0, MAX_CANDIDATES)) this.candidateAt(offset).drifted++;
    const crowds = new Map<number, number>();
    for (const offset of steered) crowds.set(offset >> LINE_SHIFT, (crowds.get(offset >> LINE_SHIFT) ?? 0) + 1);
    for (const offset of steered.slice(0, MAX_CANDIDATES)) {
      const candidate = this.candidateAt(offset);
      if (hasControl) candidate.steered++;
      candidate.credit += (hasControl ? 1 : GUESS) / Math.sqrt(crowds.size * (crowds.get(offset >> LINE_SHIFT) ?? 1));
    }

    const earlier = this.offsets;
    variables.forEach((variable, slot) => {
      if (variable?.isDice) this.candidateAt(variable.offset).isDice = true;
      if (variable && this.isNoise(this.candidateAt(variable.offset))) variables[slot] = undefined;
    });
    this.admit(steered.slice(0, MAX_CANDIDATES).map((offset) => this.candidateAt(offset)));
    this.offsets = Int32Array.from(variables, (variable) => variable?.offset ?? UNUSED);
    if (this.candidates.size > 2 * MAX_CANDIDATES) this.forgetMost();
    return variables.flatMap((_, slot) => (this.offsets[slot] === earlier[slot] ? [] : slot));
  }

  private admit(offered: readonly Candidate[]): void {
    const { variables } = this;
    const creditOf = (variable?: Variable): number => (variable ? this.candidateAt(variable.offset).credit : 0);
    const watched = new Set(this.offsets);
    const best = offered
      .filter((each) => !this.isNoise(each) && !watched.has(each.offset))
      .sort((a, b) => b.credit - a.credit);
    best.slice(0, variables.includes(undefined) ? MOST_ADDED : MOST_REPLACED).forEach(({ offset, credit }) => {
      const credits = variables.map(creditOf);
      const least = Math.min(...credits);
      if (credit > 2 * least) variables[credits.indexOf(least)] = new Variable(offset);
    });
  }

  /** The upper byte of a number changes too seldom to be judged alone, so the one below speaks for it. */
  private isNoise(candidate: Candidate): boolean {
    const lower = candidate.offset % WORD > 0 ? this.candidates.get(candidate.offset - 1) : undefined;
    if (candidate.isDice || !lower || candidate.steered > 0) return candidate.isDice || isClock(candidate);
    return isClock(lower)
      ? lower.drifted > this.controls / 2 || isClock(candidate)
      : lower.steered === 0 && isClock(candidate);
  }

  private candidateAt(offset: number): Candidate {
    let candidate = this.candidates.get(offset);
    if (!candidate)
      this.candidates.set(offset, (candidate = { offset, credit: 0, steered: 0, drifted: 0, isDice: false }));
    return candidate;
  }

  private forgetMost(): void {
    const ranked = [...this.candidates].sort(([, a], [, b]) => b.credit - a.credit);
    this.candidates = new Map(ranked.slice(0, MAX_CANDIDATES / 2));
  }
}
