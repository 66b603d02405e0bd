/**
 * The `--out` folder. All that a search keeps is replays, which outlive a rebuild. Each is named after its contents or
 * its failure, so two folders merge by copying.
 */
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { hashOf, slugOf } from '../../base/files/names';
import { fileError, InputFile, MIB } from '../../base/files/read';
import { decodeText } from '../../base/files/text';
import { writeAtomically } from '../../base/files/write';
import { printable } from '../../base/format';
import type { Confirmed } from '../../explore/confirm';
import { playOfScript, scriptOf, type Play } from '../../explore/play';
import { parseInput } from '../../input/parse';
import type { Script } from '../../input/script';
import { replays } from '../../parts';
import type { Session } from '../../session/session';

const MAX_FILE_SIZE = 64 * MIB;
const OWN_NAME = /(^|\.)[0-9a-f]{8}\.keys$|^reached\.keys$/;
/** What follows this line was found by exploring. The digest tells the `--input` before it. */
const MARKER = /^#\s*Explored\s+from\s+here\s+\(([0-9a-f]{8})\)\s*$/m;

export type Shelf = 'replays' | 'places';

interface Stored {
  readonly path: string;
  readonly text: string;
  readonly play: Play;
}

export class OutFolder {
  /** Those that the last run left, failures first. */
  readonly stored: Stored[];
  private readonly opening: string;
  private readonly digest: string;
  private readonly written = new Map<Shelf | 'failures', Set<string>>();

  constructor(
    readonly path: string,
    private readonly root: Session,
    input: Script | undefined,
  ) {
    this.digest = hashOf(String(input ?? ''));
    this.opening = `${input ? `${replays().reproduce(root).text}release\n` : ''}# Explored from here (${this.digest})\n`;
    const rank = ({ path }: Stored): number => Number(shelfOf(path) !== 'failures');
    this.stored = this.read().sort((a, b) => rank(a) - rank(b));
  }

  /** A replay from power-on. */
  textOf(play: Play): string {
    const { program, pressed } = this.root;
    return this.opening + (play.length > 0 ? String(scriptOf(program.core.spec, pressed, play)) : 'wait 0\n');
  }

  putFailure({ place, play }: Confirmed): string {
    const path = join(this.path, 'failures', `${slugOf(place, 48)}.${hashOf(`${this.digest} ${place}`)}.keys`);
    writeAtomically(path, `# ${printable(place).replaceAll('\n', ' ')}\n${this.textOf(play)}`);
    this.written.set('failures', new Set(this.written.get('failures')).add(path));
    return path;
  }

  putGoal(play: Play): string {
    const path = join(this.path, 'reached.keys');
    writeAtomically(path, this.textOf(play));
    return path;
  }

  /** In place of those that this run has put there before. */
  shelve(shelf: Shelf, plays: readonly Play[]): void {
    const paths = new Set<string>();
    for (const text of plays.map((play) => this.textOf(play))) {
      const path = join(this.path, shelf, `${hashOf(text)}.keys`);
      if (!existsSync(path)) writeAtomically(path, text);
      paths.add(path);
    }
    const isStored = (path: string): boolean => this.stored.some((each) => each.path === path);
    for (const path of this.written.get(shelf) ?? [])
      if (!paths.has(path) && !isStored(path)) rmSync(path, { force: true });
    this.written.set(shelf, paths);
  }

  /** Once all that was stored has been played: takes away what this run's files replace, but nothing that was edited. */
  prune(shelves: readonly Shelf[]): void {
    for (const { path, text } of this.stored) {
      const shelf = shelfOf(path) as Shelf | 'failures';
      if (this.written.get(shelf)?.has(path)) continue;
      if (shelf === 'failures') {
        const isFound = [...(this.written.get(shelf) ?? [])].some((found) => basename(found) === basename(path));
        if (!isFound) writeAtomically(join(this.path, 'earlier', basename(path)), text);
      } else if (!shelves.includes(shelf) || basename(path, '.keys') !== hashOf(text)) continue;
      rmSync(path, { force: true });
    }
  }

  private read(): Stored[] {
    const { spec } = this.root.program.core;
    return this.names().flatMap((name) => {
      const path = join(this.path, name);
      const text = decodeText(new InputFile(path, 'replay').read(MAX_FILE_SIZE, 'a replay'), path);
      const marker = MARKER.exec(text);
      if (marker?.[1] !== this.digest) return [];
      // The lines of the opening are left blank, so that an error has the right number.
      const explored = text.slice(0, marker.index).replace(/.+/g, '') + text.slice(marker.index);
      const play = playOfScript(spec, parseInput(explored, path));
      return play ? { path, text, play } : [];
    });
  }

  private names(): string[] {
    if (!existsSync(this.path)) return [];
    try {
      return readdirSync(this.path, { recursive: true, encoding: 'utf8' })
        .filter((name) => OWN_NAME.test(basename(name)))
        .sort();
    } catch (error) {
      throw fileError('read', this.path, error);
    }
  }
}

const shelfOf = (path: string): string => basename(dirname(path));
