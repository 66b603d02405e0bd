import type { Play } from './play';
import type { Spot } from './tree';
import type { Walk } from './walks';

/** A play, and those that part from it later than from any other, each after the frames that they share. */
interface Branch {
  readonly play: Play;
  readonly shared: number;
  readonly later: Branch[];
}

function sharedFrames(a: Play, b: Play): number {
  let frames = 0;
  while (frames < a.length && a[frames] === b[frames]) frames++;
  return frames;
}

/** The plays of an earlier search, to be played again. What several have in common is played once. */
export class KnownPlays {
  private readonly ready: Walk[] = [];
  private readonly branches = new Map<Walk, Branch[]>();

  constructor(start: Spot, plays: readonly Play[]) {
    const trunk: Branch = { play: new Uint16Array(), shared: 0, later: [] };
    for (const play of plays) {
      let [parent, shared] = [trunk, 0];
      for (
        let next;
        (next = parent.later.find((each) => each.shared === shared && each.play[shared] === play[shared]));
      )
        [parent, shared] = [next, sharedFrames(next.play, play)];
      if (shared < play.length) parent.later.push({ play, shared, later: [] });
    }
    for (const branch of trunk.later) this.open(branch, start);
  }

  next(): Walk | undefined {
    return this.ready.shift();
  }

  /** A walk has come to this spot. Where one ends early, so would those that part from it later. */
  pass(walk: Walk, spot: Spot): void {
    const later = this.branches.get(walk);
    if (!later) return;
    for (const branch of later)
      if (branch.shared <= spot.depth) this.open(branch, spot.before(spot.depth - branch.shared));
    this.branches.set(
      walk,
      later.filter(({ shared }) => shared > spot.depth),
    );
  }

  private open({ play, shared, later }: Branch, from: Spot): void {
    const walk: Walk = { tactic: 'start', from, play: play.subarray(shared) };
    this.ready.push(walk);
    this.branches.set(walk, later);
  }
}
