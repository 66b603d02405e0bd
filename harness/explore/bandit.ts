import type { Random } from './random';

/** What an arm has found counts for less and less as this many frames go by. */
const MEMORY_FRAMES = 30_000;
/** An arm is judged as if it had also had the frames for this many usual finds, so that luck does not settle it. */
const PRIOR_FINDS = 3;

/** Shares frames among ways to spend them, with more for those that have lately found more. */
export class Bandit<Arm extends string> {
  private readonly accounts = new Map<Arm, { frames: number; finds: number }>();
  private frames = 1;
  private finds = 0;

  /** However an arm does, its share is changed by no more than the factor `mostBias`. */
  constructor(
    private readonly shares: Readonly<Record<Arm, number>>,
    private readonly mostBias: number,
  ) {}

  shareOf(arm: Arm): number {
    return this.shares[arm] * this.biasOf(arm);
  }

  biasOf(arm: Arm): number {
    const { mostBias } = this;
    const { frames = 0, finds = 0 } = this.accounts.get(arm) ?? {};
    const success = (finds + PRIOR_FINDS) / ((this.finds / this.frames) * frames + PRIOR_FINDS);
    return Math.min(mostBias, Math.max(1 / mostBias, success ** 2));
  }

  /** `bias` is a further factor for each arm. */
  choose(random: Random, bias: (arm: Arm) => number = () => 1): Arm {
    const arms = Object.keys(this.shares) as Arm[];
    return arms[random.byWeight(arms.map((arm) => this.shareOf(arm) * bias(arm)))];
  }

  learn(arm: Arm, frames: number, finds: number): void {
    const fading = Math.exp(-frames / MEMORY_FRAMES);
    const own = this.accounts.get(arm) ?? { frames: 0, finds: 0 };
    this.accounts.set(arm, own);
    for (const account of this.accounts.values()) {
      account.frames *= fading;
      account.finds *= fading;
    }
    own.frames += frames;
    own.finds += finds;
    this.frames = this.frames * fading + frames;
    this.finds = this.finds * fading + finds;
  }
}
