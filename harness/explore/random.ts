import { mix } from '../base/mix';

const WORD = 2 ** 32;

/** The only source of chance in a search, so that a seed settles all of it. */
export class Random {
  private readonly key: number;
  private draws = 0;

  constructor(seed: number) {
    this.key = mix(mix(1, seed / WORD), seed);
  }

  /** From 0 up to, but not with, 1. */
  next(): number {
    return (mix(mix(mix(0, ++this.draws), this.key), this.draws / WORD) >>> 0) / WORD;
  }

  /** Both ends are included. */
  nextInt(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  chance(share: number): boolean {
    return this.next() < share;
  }

  oneOf<T>(choices: readonly T[]): T {
    return choices[this.nextInt(0, choices.length - 1)];
  }

  /** An index, each as likely as its weight. */
  byWeight(weights: readonly number[]): number {
    let left = this.next() * weights.reduce((sum, weight) => sum + weight, 0);
    let index = 0;
    while (index < weights.length - 1 && (left -= weights[index]) >= 0) index++;
    return index;
  }
}
