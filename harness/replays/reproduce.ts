/** Writes the replay that brings a machine to where it is: through its restarts, and with all who were linked to it. */
import { UNPLUGGED } from '../../cores/cable';
import { Recorder } from '../input/record';
import { jsonWord } from '../input/words';
import type { Keep } from '../session/driver';
import type { Action } from '../session/journal';
import { type Life, lifeOf } from '../session/life';
import type { Session } from '../session/session';
import { type Draft, Voice } from './voice';

export interface Reproduction {
  /** The text of a replay file. */
  readonly text: string;
  /** False if the test also did what a replay cannot, such as calling a function. */
  readonly isWhole: boolean;
  /** Set if it starts after the last restart, since it could not make the save that there was then. */
  readonly isFromRestart?: true;
}

type Entry =
  | Action
  | { readonly kind: 'restart'; readonly into: Life }
  /** The end of a life on a cable. */
  | { readonly kind: 'linked'; readonly company: readonly Life[] };

/** One machine's time on a cable. */
interface Part {
  readonly voice: Voice;
  readonly entries: readonly Entry[];
}

const isLinking = (entry: Entry): entry is Action & { kind: 'link' } =>
  entry.kind === 'link' && entry.seat !== UNPLUGGED;

function* entriesOf(last: Life): Generator<Entry> {
  const lives = [last];
  for (let life = last.birth?.after; life; life = life.birth?.after) lives.push(life);
  for (const [index, life] of lives.reverse().entries()) {
    if (index > 0) yield { kind: 'restart', into: life };
    yield* life.journal.actions();
    if (life.company) yield { kind: 'linked', company: life.company };
  }
}

class Story implements Draft {
  readonly recorder: Recorder;
  readonly notes: string[] = [];
  private players = 1;
  /** Other players, by the unplugging with which the lines so far have left them. */
  private readonly resting = new Map<Entry, Voice>();

  constructor(
    private readonly session: Session,
    private readonly life: Life,
    readonly keep: Keep | undefined,
  ) {
    this.recorder = new Recorder(session.program.core.spec);
  }

  write(): Reproduction {
    const voice = new Voice(1, this);
    if (!this.life.birth?.after) voice.names = this.session;
    this.tell(voice, entriesOf(this.life));
    voice.tellStop();
    const { recorder, notes } = this;
    // A file with nothing in it would be refused as a mistake.
    if (this.session.core.frame === 0) recorder.wait(0);
    return { text: notes.join('') + String(recorder.script()), isWhole: notes.length === 0 };
  }

  private tell(voice: Voice, entries: Iterable<Entry>): void {
    let cable: { readonly seat: number; readonly entries: Entry[] } | undefined;
    for (const entry of entries) {
      if (isLinking(entry)) {
        cable = { seat: entry.seat, entries: [] };
      } else if (entry.kind === 'link' || entry.kind === 'linked') {
        const { seat, entries = [] } = cable ?? {};
        const parts = entry.company?.map((life, index) => (index === seat ? { voice, entries } : this.bring(life)));
        if (parts) this.tellTogether(parts, voice, entry.kind === 'link');
        cable = undefined;
      } else if (cable) {
        cable.entries.push(entry);
      } else if (entry.kind === 'restart') {
        voice.restart(this.session.program.core.spec.padCount);
        if (entry.into === this.life) voice.names = this.session;
      } else {
        voice.say(entry);
      }
    }
    // A fork that was made while its cable ran has no partners.
    if (!cable) return;
    voice.leaveOut('linked it to another machine');
    this.tell(voice, cable.entries);
  }

  /** Tells of another machine up to when it was last linked, and gives the rest. */
  private bring(life: Life): Part {
    const entries = [...entriesOf(life)];
    const start = entries.findLastIndex(isLinking);
    const told = entries.findLastIndex((entry, index) => index < start && this.resting.has(entry));
    const voice = this.resting.get(entries[told]) ?? this.boot(life);
    // A fork of it may come later, and is another player.
    this.resting.delete(entries[told]);
    this.tell(voice, entries.slice(told + 1, start));
    return { voice, entries: entries.slice(start + 1) };
  }

  private boot({ birth }: Life): Voice {
    const voice = new Voice(++this.players, this);
    const { path, options = {} } = birth?.first.workshop?.describe(birth.first, this.keep) ?? {};
    if (path === undefined) voice.leaveOut('booted it from bytes');
    voice.add({ kind: 'boot', path, options: Object.keys(options).length > 0 ? jsonWord(options) : undefined });
    return voice;
  }

  /** On a cable all machines finish their frames together, so one line runs them all. */
  private tellTogether(parts: readonly Part[], runner: Voice, isUnplugged: boolean): void {
    const { recorder } = this;
    for (const { voice } of parts) voice.tellStop();
    recorder.add({ kind: 'link', players: parts.map(({ voice }) => voice.player) });
    const readers = parts.map(({ voice, entries }) => ({ voice, entries, next: 0, frames: 0 }));
    for (;;) {
      for (const reader of readers) {
        while (reader.frames === 0 && reader.next < reader.entries.length) {
          const entry = reader.entries[reader.next++] as Action;
          if (entry.kind === 'run') reader.frames = entry.frames;
          else reader.voice.say(entry);
        }
      }
      const running = readers.filter(({ frames }) => frames > 0);
      if (running.length === 0) break;
      const frames = Math.min(...running.map((reader) => reader.frames));
      recorder.wait(frames, runner.pad);
      for (const reader of running) {
        reader.frames -= frames;
        reader.voice.pass(frames);
      }
    }
    for (const { voice } of parts) voice.tellStop();
    if (!isUnplugged) return;
    runner.add({ kind: 'unplug' });
    for (const { voice, entries } of parts) {
      voice.unplugged();
      if (voice !== runner) this.resting.set(entries[entries.length - 1], voice);
    }
  }
}

export function reproduce(session: Session, keep?: Keep): Reproduction {
  const life = lifeOf(session);
  const { birth } = life;
  const isPastWhole = !birth?.after || new Story(session, birth.after, keep && ((name) => name)).write().isWhole;
  if (isPastWhole) return new Story(session, life, keep).write();
  return { ...new Story(session, { ...life, birth: undefined }, keep).write(), isFromRestart: true };
}
