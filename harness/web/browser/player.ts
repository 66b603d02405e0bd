/** Runs a core in real time. */
import { Level } from '../../../cores/core';
import { coreModule } from '../../../cores/modules';
import type { Deed, PlayData } from '../protocol';
import { Controls } from './controls';
import { LiveLog } from './live-log';
import { remoteDisc } from './remote-disc';
import { Speaker } from './speaker';
import { ONE_FRAME, Take } from './take';

/** After a stall, no more than this many seconds are made up. */
const MAX_LAG = 0.1;
const REWIND_FRAMES_PER_TICK = 2;

const ignore = (): void => undefined;

const withRemoteDisc = (deed: Deed, index: number): Deed =>
  deed.kind === 'disc' && deed.disc ? { ...deed, disc: remoteDisc(deed.disc, `sectors-${index}`) } : deed;

export class Player {
  readonly take: Take;
  readonly controls: Controls;
  readonly log: LiveLog;
  readonly speaker: Speaker;
  paused = false;
  rewinding = false;
  /** The frame in which the program exited. A replay goes no further. */
  private lastFrame = Infinity;
  private owedCycles = 0;

  constructor({ contents, options, disc, save, earlier, moves }: PlayData) {
    this.log = new LiveLog(() => core.frame);
    this.speaker = new Speaker(() => core.spec.sampleRate);
    const core = coreModule(contents.console).makeCore(
      { contents, options, disc: disc && remoteDisc(disc) },
      {
        ...this.log.reports,
        sample: (left, right) => this.speaker.add(left, right),
        exit: (code) => {
          this.log.add(Level.Warn, `The program exited with code ${code}`);
          this.lastFrame = core.frame + 1;
        },
        access: (access) => this.take.probing.tell(access),
        write: ignore,
        writeBurst: ignore,
        writeBatch: ignore,
        mark: ignore,
        fault: ignore,
        breakpoint: ignore,
      },
    );
    if (save) core.loadSave(save);
    this.controls = new Controls(core.spec, core.setStick !== undefined);
    this.take = new Take(core, earlier.map(withRemoteDisc));
    this.take.catchUp(moves);
    // Going on from a replay, the player needs a moment to find the keys.
    this.paused = core.frame > 0;
  }

  /** `seconds` have passed. */
  tick(seconds: number): void {
    const { core } = this.take;
    if (this.rewinding) return this.rewind(REWIND_FRAMES_PER_TICK);
    if (this.paused) return;
    const { cyclesPerSecond } = core.spec;
    this.owedCycles = Math.min(this.owedCycles + seconds * cyclesPerSecond, MAX_LAG * cyclesPerSecond);
    while (this.owedCycles > 0 && core.frame < this.lastFrame) {
      const before = core.cycles;
      this.step();
      this.owedCycles -= core.cycles - before;
    }
  }

  step(): void {
    const { take, controls, speaker } = this;
    if (take.core.frame >= this.lastFrame) return;
    take.core.mixing = speaker.isOn;
    for (const move of controls.take()) take.play(move);
    take.play(ONE_FRAME);
    speaker.flush();
  }

  rewind(frames: number): void {
    this.take.rewind(frames, (frame) => {
      this.log.forgetAfter(frame);
      if (frame < this.lastFrame) this.lastFrame = Infinity;
    });
  }
}
