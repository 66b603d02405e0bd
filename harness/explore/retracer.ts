/**
 * A search's way to a distant place wanders, and where timing matters no press can be left out without spoiling all that
 * follows. So the way is found again, with the old one as a guide: the buttons change only where that is needed to come
 * to a place where the old one was later.
 */
import { buttonMask } from '../input/buttons';
import { PRESS_FRAMES } from '../input/script';
import { DIRECTIONS } from '../property/moves';
import type { Session } from '../session/session';
import type { Rules } from './options';
import { BEAT, held, joined, type Play } from './play';
import { Random } from './random';
import { forkOf, playFrames, snapshotOf } from './stepping';
import type { Bearings, Stay, Trail } from './trail';
import { Trial } from './trial';

/** It gives up after so many tries in a row that get no further. */
const MAX_STALLS = 120;
/** After a move the buttons stay as they are: for so long without getting further, or while nothing changes. */
const ASTRAY_FRAMES = 16 * BEAT;
const STILL_FRAMES = [2, 2, 4, 4, 16, 64].map((beats) => beats * BEAT);
/** A move is made of the buttons that the old way had within so many frames. */
const NEARBY = [8, 40, 40, 400];
const COPIED_FRAMES = 256;
const PAUSES = [0, 0, 2, 4, 8].map((beats) => beats * BEAT);
/** No try starts further back than this, so no earlier foothold or its state is kept. */
const MAX_FOOTHOLDS = 96;

/** A place of the trail that has been come to again. */
interface Foothold {
  readonly stay: Stay;
  readonly play: Play;
  /** A state on the way to it. */
  base: { readonly frames: number; readonly session: Session };
  tries: number;
}

export class Retracer {
  /** How many it has emulated. */
  frames = 0;
  private readonly random = new Random(0);
  private readonly stays: ReadonlyMap<number, Stay>;
  private readonly directions: number;
  /** The furthest is last. */
  private footholds: Foothold[] = [];
  /** The pause before a tap that has last worked. */
  private pause = 0;

  constructor(
    private readonly root: Session,
    private readonly rules: Rules,
    private readonly trail: Trail,
    private readonly bearings: Bearings,
  ) {
    this.stays = trail.staysBy(bearings);
    this.directions = buttonMask(root.program.core.spec, DIRECTIONS);
  }

  /** Yields after each try. Gives a play that comes upon `place`; or else the old one with its beginning replaced. */
  *retrace(place: string, allowance: () => number): Generator<undefined, Play> {
    const { trail, random, bearings } = this;
    // Until something moves there is no telling what mattered.
    const opening = trail.firstMoveBy(bearings);
    const play = trail.play.subarray(0, Math.max(0, opening - BEAT));
    const stay = { from: play.length, to: this.stays.get(trail.placeAt(0, bearings))?.to ?? opening };
    this.footholds = [{ stay, play, base: { frames: 0, session: this.root }, tries: 0 }];
    for (let stalls = 0; stalls < MAX_STALLS; stalls++) {
      const { footholds } = this;
      const furthest = footholds[footholds.length - 1];
      // The furthest may be a fall that cannot be stopped.
      const back = stalls < 3 ? 0 : Math.floor(random.next() ** 1.5 * Math.min(stalls, footholds.length));
      const from = footholds[footholds.length - 1 - back];
      const room = allowance() - this.frames - (from.play.length - from.base.frames);
      if (room <= 0) break;
      const found = this.tryFrom(from, place, room);
      if (found) return found;
      if (this.footholds[this.footholds.length - 1].stay.to > furthest.stay.to) stalls = -1;
      yield;
    }
    const furthest = this.footholds[this.footholds.length - 1];
    return joined(furthest.play, trail.play.subarray(furthest.stay.from));
  }

  private tryFrom(from: Foothold, place: string, room: number): Play | undefined {
    const { trail, bearings, random } = this;
    const base = this.restAt(from);
    const { move, pause = this.pause } = this.moveFrom(from);
    const down = move.at(-1) ?? from.play.at(-1) ?? 0;
    // A jump up a wall shows nothing for a while.
    const patience = Math.max(
      down ? ASTRAY_FRAMES / 2 : 0,
      from.tries < 3 ? STILL_FRAMES[0] : random.oneOf(STILL_FRAMES),
    );
    const play = joined(move, held(down, trail.play.length)).subarray(0, room);
    const whole = joined(from.play, play);
    const trial = new Trial(base.session, this.rules);
    const gains: Foothold[] = [];
    let [here, lastChange, lastGain] = [trail.placeOf(trial.session, bearings), move.length, move.length];
    const finding = (): { frames: number } | undefined => trial.findings.find((each) => each.place === place);
    trial.play(play.subarray(0, play.length - ((play.length - move.length) % BEAT)), () => {
      const now = trail.placeOf(trial.session, bearings);
      const stay = this.stays.get(now);
      if (now !== here) [here, lastChange] = [now, Math.max(lastChange, trial.frames)];
      if (stay && stay.to > (gains.at(-1) ?? from).stay.to && trial.frames >= move.length && !trial.ending) {
        gains.push({ stay, play: whole.subarray(0, from.play.length + trial.frames), base, tries: 1 });
        lastGain = trial.frames;
      }
      return (
        finding() !== undefined || trial.frames - lastChange >= patience || trial.frames - lastGain >= ASTRAY_FRAMES
      );
    });
    this.frames += trial.frames;
    const needed = finding()?.frames;
    if (needed !== undefined) return whole.subarray(0, from.play.length + needed);
    if ((gains.at(-1) ?? from).stay.to <= this.footholds[this.footholds.length - 1].stay.to) return undefined;
    this.footholds = [...this.footholds.slice(0, this.footholds.indexOf(from) + 1), ...gains].slice(-MAX_FOOTHOLDS);
    this.pause = pause;
    return undefined;
  }

  /** The likeliest first: no change, then the press with which the old way left this place. */
  private moveFrom(from: Foothold): { move: Play; pause?: number } {
    const { random, directions } = this;
    const { play: old } = this.trail;
    const { stay } = from;
    const down = from.play.at(-1) ?? 0;
    const tries = from.tries++;
    const pressAt = (frame: number): number => old[frame] & ~(old[frame - 1] ?? 0);
    const tap = (buttons: number, steady: number, pause: number, frames = PRESS_FRAMES): Play =>
      joined(
        held(steady & ~buttons, Math.max(pause, down & buttons ? PRESS_FRAMES : 0)),
        held(steady | buttons, frames),
        held(steady & ~buttons, PRESS_FRAMES),
      );
    if (tries === 0) return { move: new Uint16Array() };
    if (tries === 1 || random.chance(0.15)) {
      const cause = old.subarray(0, stay.to + 1).findLastIndex((_, frame) => pressAt(frame) !== 0);
      const pause = tries === 1 ? this.pause : random.oneOf(PAUSES);
      const isTapped = tries > 1 || !(down & directions);
      if (cause >= 0 && isTapped) return { move: tap(pressAt(cause), 0, pause), pause };
    }
    if (random.chance(stay.to === old.length ? 0.5 : 0.08))
      return { move: old.slice(stay.from, Math.min(stay.from + COPIED_FRAMES, stay.to + BEAT * random.nextInt(1, 8))) };
    const reach = random.oneOf(NEARBY);
    const nearby = (): number =>
      old[Math.min(old.length - 1, Math.max(0, stay.to + random.nextInt(-reach / 2, reach)))];
    const steady = tries > 1 && down & directions && random.chance(0.75) ? down & directions : nearby() & directions;
    const actions = (nearby() | nearby()) & ~directions || this.actionBefore(stay.to + reach);
    const pause = random.chance(tries > 2 ? 0.15 : 0.02) ? held(0, BEAT * random.nextInt(1, 16)) : new Uint16Array();
    if (actions === 0 || (steady !== down && random.chance(0.5))) return { move: joined(pause, held(steady, BEAT)) };
    return {
      move: joined(pause, tap(actions, steady, 0, random.oneOf([PRESS_FRAMES, PRESS_FRAMES, 3 * BEAT, 8 * BEAT]))),
    };
  }

  private actionBefore(frame: number): number {
    const { directions, trail } = this;
    return (trail.play.subarray(0, frame).findLast((pressed) => pressed & ~directions) ?? 0) & ~directions;
  }

  /** Gives the state at a foothold. */
  private restAt(foothold: Foothold): Foothold['base'] {
    const { base, play } = foothold;
    if (base.frames === play.length) return base;
    const session = forkOf(base.session);
    playFrames(session, play.subarray(base.frames));
    this.frames += play.length - base.frames;
    return (foothold.base = { frames: play.length, session: snapshotOf(session) });
  }
}
