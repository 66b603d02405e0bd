import { mix } from '../base/mix';
import type { Session } from '../session/session';
import { BEAT, type Play } from './play';
import { Ram } from './ram';
import { forkOf, playFrame } from './stepping';
import type { Variable } from './variable';

/** Variables that together tell where the game is. */
export type Bearings = readonly Variable[];

/** The last time that a play was in one place: the frames after which it came, and after which it was still there. */
export interface Stay {
  readonly from: number;
  readonly to: number;
}

/** Where a play was after each of its frames, by several bearings at once. Making it takes those frames. */
export class Trail {
  private readonly ram: Ram;
  private readonly variables: readonly Variable[];
  private readonly offsets: Int32Array;
  /** Those of each frame, and then room for one more. */
  private readonly samples: Uint16Array;

  constructor(
    root: Session,
    readonly play: Play,
    all: readonly Bearings[],
  ) {
    this.ram = new Ram(root);
    this.variables = [...new Set(all.flat())];
    this.offsets = Int32Array.from(this.variables, ({ offset }) => offset);
    this.samples = new Uint16Array((play.length + 2) * this.offsets.length);
    const session = forkOf(root);
    for (let frame = 0; frame <= play.length; frame++) {
      this.ram.sample(session, this.offsets, this.samples, frame * this.offsets.length);
      if (frame < play.length) playFrame(session, play[frame]);
    }
  }

  /** By place, in the order of their first visits. */
  staysBy(bearings: Bearings): Map<number, Stay> {
    const stays = new Map<number, Stay>();
    for (let frame = 0; frame <= this.play.length; frame++) {
      const place = this.placeAt(frame, bearings);
      const stay = stays.get(place);
      stays.set(place, { from: stay?.to === frame - 1 ? stay.from : frame, to: frame });
    }
    return stays;
  }

  /** How good a guide the bearings are: few variables, by which the way has many steps with its loops left out. */
  clarityOf(bearings: Bearings): number {
    const stays = this.staysBy(bearings);
    let steps = 0;
    for (let frame = 0; frame < this.play.length; steps++)
      frame = 1 + (stays.get(this.placeAt(frame, bearings))?.to ?? frame);
    return Math.min(steps, this.play.length / BEAT / 2) / (1 + bearings.length ** 2 / 4);
  }

  /** The frames for which the play stays where it starts. */
  firstMoveBy(bearings: Bearings): number {
    const start = this.placeAt(0, bearings);
    const move = this.play.findIndex((_, frame) => this.placeAt(frame + 1, bearings) !== start);
    return move < 0 ? this.play.length : move;
  }

  placeOf(session: Session, bearings: Bearings): number {
    const spare = this.play.length + 1;
    this.ram.sample(session, this.offsets, this.samples, spare * this.offsets.length);
    return this.placeAt(spare, bearings);
  }

  placeAt(frame: number, bearings: Bearings): number {
    const { samples, variables } = this;
    const at = frame * variables.length;
    return bearings.reduce((place, each) => mix(place + 1, each.levelOf(samples[at + variables.indexOf(each)])), 0);
  }
}
