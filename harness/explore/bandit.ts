/** What an arm has found counts for less and less as this many frames go by. */
const MEMORY_FRAMES = 10_000;
/** An arm is judged as if it had also had the frames for this many usual finds, so that luck does not settle it. */
const PRIOR_FINDS = 3;

/** Shares frames among ways to spend them, with more for those that have lately found more. */
export class Bandit<Arm> {
  /** `due` rises with the frames that an arm has had, the slower the larger its share. */
  private readonly accounts: Map<Arm, { due: number; frames: number; finds: number }>;

  /** However an arm does, its share is changed by no more than the factor `mostBias`. */
  constructor(
    arms: readonly Arm[],
    private readonly mostBias: number,
  ) {
    this.accounts = new Map(arms.map((arm) => [arm, { due: 0, frames: 0, finds: 0 }]));
  }

  choose(isOpen: (arm: Arm) => boolean = () => true): Arm {
    const all = [...this.accounts];
    const [arm, { due }] = all.filter(([each]) => isOpen(each)).reduce((a, b) => (b[1].due < a[1].due ? b : a));
    // An arm that is closed saves nothing up.
    for (const [, account] of all) account.due = Math.max(account.due, due);
    return arm;
  }

  /** `share` is the arm's weight where all do equally well. */
  charge(arm: Arm, frames: number, share: number): void {
    const fading = Math.exp(-frames / MEMORY_FRAMES);
    let [allFinds, allFrames] = [0, 1];
    for (const account of this.accounts.values()) {
      allFinds += account.finds *= fading;
      allFrames += account.frames *= fading;
    }
    const own = this.accounts.get(arm);
    if (!own) return;
    const success = (own.finds + PRIOR_FINDS) / ((allFinds / allFrames) * own.frames + PRIOR_FINDS);
    own.frames += frames;
    own.due += frames / (share * Math.min(this.mostBias, Math.max(1 / this.mostBias, success ** 2)));
  }

  reward(arm: Arm, finds: number): void {
    const own = this.accounts.get(arm);
    if (own) own.finds += finds;
  }
}
