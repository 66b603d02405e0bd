import { type Observer, Stop } from '../../../cores/core';
import type { Action } from '../../session/journal';
import type { Session } from '../../session/session';
import type { Span } from '../../symbols/spans';

/** With more than this, every other one is dropped. */
const MAX_CHECKPOINTS = 16;
const FIRST_SPACING = 16;

/** Goes back to moments of a run, to look at them instruction by instruction. */
export class Rewind {
  private checkpoints: { readonly session: Session; readonly cycle: number }[] = [];
  private spacing = FIRST_SPACING;
  private frames = 0;
  private playing: PausingReplay | undefined;

  /** The run begins where `source` is now. */
  constructor(private source: Session) {
    this.keep(source);
  }

  /** What `source` has done by now can be looked at. It is the same session as before, or a fork of it. */
  readFrom(source: Session): void {
    this.source = source;
    this.playing = undefined;
  }

  afterFrame(session: Session): void {
    if (++this.frames % this.spacing !== 0) return;
    this.keep(session);
    if (this.checkpoints.length <= MAX_CHECKPOINTS) return;
    this.checkpoints = this.checkpoints.filter((_, index) => index % 2 === 0);
    this.spacing *= 2;
  }

  /** Shows a span to the observer that `watch` makes. Gives the machine at its end. It is quickest to ask for spans in order. */
  look({ start, end }: Span, watch: (session: Session) => Observer): Session {
    const checkpoint = this.checkpoints.findLast(({ cycle }) => cycle <= start) ?? this.checkpoints[0];
    let { playing } = this;
    if (!playing || playing.cycle > start || playing.cycle < checkpoint.cycle) {
      playing = this.playing = new PausingReplay(this.source, checkpoint.session);
    }
    playing.runTo(start);
    const stop = playing.session.probing.observe(watch(playing.session));
    playing.runTo(end);
    stop();
    return playing.session;
  }

  private keep(session: Session): void {
    this.checkpoints.push({ session: session.fork(), cycle: session.core.cycles });
  }
}

/** It can pause in mid-frame. */
class PausingReplay {
  session!: Session;
  cycle = 0;
  private readonly actions: Iterator<Action, void>;
  private framesLeft = 0;
  private isInFrame = false;

  constructor(source: Session, checkpoint: Session) {
    source.follow((again) => (this.session = again), checkpoint);
    this.actions = source.journal.actions(this.session.journal.length);
  }

  runTo(cycle: number): void {
    const { session } = this;
    while ((this.cycle = session.core.cycles) < cycle) {
      if (this.isInFrame) this.isInFrame = session.advance(cycle) !== Stop.Frame;
      else if (this.framesLeft > 0) {
        this.framesLeft--;
        this.isInFrame = true;
        session.beginFrame();
      } else {
        const { done, value } = this.actions.next();
        if (done) return;
        if (value.kind === 'run') this.framesLeft = value.frames;
        else session.perform(value);
      }
    }
  }
}
