import { ReplayFailure } from '../../input/errors';
import type { Script } from '../../input/script';
import type { Driver } from '../../session/driver';
import { Playback } from '../../session/playback';
import type { Session } from '../../session/session';

/** One of the two builds, as it plays the replay. */
export class Build {
  /** Why the replay could not go on. */
  failure: string | undefined;
  isOver = false;
  private readonly playback: Playback;
  private readonly frames: Generator<void>;
  private isFrameDue = false;

  constructor(
    private readonly driver: Driver,
    script: Script,
    lastFrame: number | undefined,
  ) {
    this.playback = new Playback(driver, script);
    this.frames = this.playback.framesUpTo(lastFrame);
  }

  get session(): Session {
    return this.driver.session;
  }

  /** Counts on through restarts. */
  get frame(): number {
    return this.playback.frame;
  }

  get progress(): number {
    return this.playback.progress;
  }

  /** Plays until it is at least that far, or over. */
  reach(progress: number): void {
    try {
      while (!this.isOver && this.progress < progress) {
        this.session.drawFrom = 0;
        if (this.isFrameDue) this.session.runFrame();
        this.isFrameDue = !this.frames.next().done;
        this.isOver = !this.isFrameDue;
      }
    } catch (error) {
      if (!(error instanceof ReplayFailure)) throw error;
      this.failure = error.message;
      this.isOver = true;
    }
  }
}
