/** The replay that the play page is making. */
import { readFileSync } from 'node:fs';
import { InputError } from '../../base/errors';
import { readReplay } from '../../input/load';
import { parseInput } from '../../input/parse';
import { Script } from '../../input/script';
import { describePanic } from '../../messages/panic';
import type { Driver } from '../../session/driver';
import { Session } from '../../session/session';
import type { Deed, Move, Opening, Receipt } from '../protocol';
import { Follower } from './follower';
import type { RecordFile } from './record-file';
import { transcribe } from './transcript';

/** In UTF-16 and UTF-32 there are zeros between the two characters. */
const lineEndOf = (path: string): string =>
  /\r\0*\n|\r|\n/.exec(readFileSync(path, 'latin1'))?.[0].replaceAll('\0', '') ?? '\n';

function deedsOf(session: Session): Deed[] {
  const start = Session.start(session.program, session.settings);
  return [...session.journal.actions()].map((action): Deed => {
    if (action.kind === 'set') return { kind: 'set', stores: action.stores };
    if (action.kind === 'stop-at' || action.kind === 'pause') return { kind: 'run-to', cycle: action.cycle };
    if (action.kind !== 'run-to') return action as Move;
    // Only a `set` before the first frame runs to a place.
    start.perform(action);
    return { kind: 'run-to', cycle: start.core.cycles };
  });
}

export class Recording {
  readonly opening: Opening;
  readonly earlier: readonly Deed[];
  moves: readonly Move[] = [];
  private readonly follower: Follower;
  private savedText: string;

  /** Plays `from` on the driver. Only `file` is ever written. */
  constructor(
    private readonly driver: Driver,
    from: string | undefined,
    private readonly file: RecordFile | undefined,
  ) {
    const isOwn = from !== undefined && from === file?.path;
    const { script, text } = from === undefined ? { script: new Script([]), text: '' } : readReplay(from, driver);
    if (isOwn && text === undefined)
      throw new InputError(`${from} is a movie. Give it to --input, and name a new .keys file for --record.`);
    if (script.steps.some(({ kind }) => kind === 'link'))
      throw new InputError(`${from} links several consoles, and the page has one. Use jest-rom run, with --report.`);
    driver.play(script);
    const { session } = driver;
    this.earlier = [...(session.settings.plugged ?? []), ...deedsOf(session)];
    this.follower = new Follower(session);

    const hasSkip = script.steps.some(({ kind }) => kind === 'skip');
    // A file that counts every frame goes on in its own manner.
    const skipsLag = hasSkip || !isOwn || script.frames === 0;
    this.opening = {
      text: (text ?? String(script)).replace(/[^\n]$/, '$&\n') + (skipsLag && !hasSkip ? 'skip lag\n' : ''),
      lineEnd: from !== undefined && text !== undefined ? lineEndOf(from) : '\n',
      marks: script.steps.flatMap((step) => (step.kind === 'snapshot' ? [step.name] : [])),
      skipsLag,
      pressed: session.pressed,
    };
    this.savedText = transcribe(driver.spec, this.opening, []);
  }

  get receipt(): Receipt {
    const { monitor, program } = this.follower.session;
    const panic = monitor.panics.at(0);
    return {
      path: this.file?.path,
      notice: this.file?.notice,
      panic: panic && { frame: panic.frame, text: describePanic(program, panic) },
    };
  }

  /** Takes all that the page has played. If nothing is new, the file is not touched. */
  update(moves: readonly Move[]): void {
    const text = transcribe(this.driver.spec, this.opening, moves);
    // What is written can be played.
    parseInput(text, this.file?.path);
    this.moves = moves;
    if (text !== this.savedText) this.file?.write(text);
    this.savedText = text;
    this.follower.follow(moves);
  }
}
