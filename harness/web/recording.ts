/** The replay that the play page is making. */
import { checkChoice, checkInteger, shown } from '../base/arguments';
import type { Driver } from '../session/driver';
import { InputError } from '../base/errors';
import { writeAtomically } from '../base/files/write';
import { readReplay } from '../input/load';
import { STICK_MAX } from '../input/pad-action';
import { parseInput } from '../input/parse';
import { Recorder } from '../input/record';
import { MAX_SCRIPT_FRAMES } from '../input/script';
import type { Move } from './protocol';

export class Recording {
  /** The moves of the replay that play goes on from. */
  readonly earlier: readonly Move[];
  moves: readonly Move[] = [];
  /** That replay as its author wrote it, comments and all. */
  private readonly earlierText: string;
  private readonly earlierSnapshots: number;

  /** Plays `from` on the driver. Only `path` is ever written. */
  constructor(
    private readonly driver: Driver,
    from: string | undefined,
    readonly path: string | undefined,
  ) {
    const replay = from === undefined ? undefined : readReplay(from, driver);
    if (replay && replay.text === undefined && from === path) {
      throw new InputError(`${path} is a movie. Give it to --input, and name a new .keys file for --record.`);
    }
    const steps = replay?.script.steps ?? [];
    driver.play(steps);
    this.earlier = [...driver.session.journal.actions()] as Move[];
    this.earlierText = (replay?.text ?? String(replay?.script ?? '')).replace(/[^\n]$/, '$&\n');
    this.earlierSnapshots = steps.filter(({ kind }) => kind === 'snapshot').length;
  }

  /** Takes all that the page has played, and gives the text of the whole replay. */
  update(moves: unknown): string {
    if (!Array.isArray(moves)) throw new InputError(`Moves must be a list, not ${shown(moves)}`);
    const text = this.earlierText + this.textOf(moves as Move[]);
    // What is written can be played.
    parseInput(text, this.path);
    // A file that nothing was added to stays as it is, and an empty one would be refused as a replay.
    const isNew = text !== this.earlierText || this.moves.length > 0;
    if (this.path !== undefined && isNew) writeAtomically(this.path, text || 'wait 0\n');
    this.moves = moves as Move[];
    return text;
  }

  private textOf(moves: readonly Move[]): string {
    const { spec, session } = this.driver;
    const recorder = new Recorder(spec, session.pressed);
    let snapshots = this.earlierSnapshots;
    for (const move of moves) {
      checkChoice('A move', move?.kind, ['run', 'buttons', 'stick', 'snapshot']);
      if (move.kind === 'run') recorder.wait(checkInteger('frames', move.frames, 1, MAX_SCRIPT_FRAMES));
      else if (move.kind === 'snapshot') recorder.add({ kind: 'snapshot', name: `checkpoint-${++snapshots}` });
      else {
        const pad = checkInteger('pad', move.pad, 0, spec.padCount - 1);
        if (move.kind === 'buttons') recorder.setButtons(pad, checkInteger('pressed', move.pressed, 0));
        else {
          const [x, y] = [move.x, move.y].map((axis) => checkInteger('A stick', axis, 0, STICK_MAX));
          recorder.add({
            kind: 'stick',
            pad: pad + 1,
            stick: checkChoice('stick', move.stick, ['left', 'right']),
            x,
            y,
          });
        }
      }
    }
    return String(recorder.script());
  }
}
