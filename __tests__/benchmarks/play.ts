/** Frames per CPU second on whole games, beside peers. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GBA_SPEC } from '../../cores/gba/spec';
import type { Peer } from './peers';
import { ROOT, type Project } from './project';
import { median, printHead, printRow, ratio, whole } from './table';

export const MASKS = join(ROOT, '__tests__/conformance/lists/benchmark.masks');

/** Buttons such as `A+LEFT`, or none, and how long they are held. */
interface Stretch {
  readonly buttons: string;
  readonly frames: number;
}

export interface Play {
  readonly frames: number;
  readonly replay: readonly Stretch[];
  readonly everyFrame?: boolean;
}

export interface Played {
  readonly seconds: number;
  /** In use afterwards, on the heap and in buffers. */
  readonly bytes: number;
  readonly panicFrame?: number;
}

export const withoutInput = (frames: number): Play => ({ frames, replay: [{ buttons: '', frames }] });

/** The GBA benchmark's input, cut to `frames`. */
export function withMasks(frames: number): Play {
  const lines = readFileSync(MASKS, 'utf8').trim().split('\n');
  const changes = [[1, 0], ...lines.map((line) => line.split(' ').map(Number))].filter(([frame]) => frame <= frames);
  const replay = changes.map(([frame, mask], index) => ({
    buttons: Object.keys(GBA_SPEC.buttons)
      .filter((button) => mask & (1 << GBA_SPEC.buttons[button]))
      .join('+'),
    frames: (changes[index + 1]?.[0] ?? frames + 1) - frame,
  }));
  return { frames, replay };
}

export function compare(
  project: Project,
  title: string,
  roms: string[],
  play: Play,
  peers: Record<string, Peer>,
): void {
  const columns = Object.keys(peers).flatMap((name) => [name, 'ratio']);
  printHead(`${title}: frames per CPU second over ${whole(play.frames)} frames`, 'ROM', 'jest-rom', ...columns);
  const ratios = roms.map((rom) => {
    const { seconds, panicFrame } = project.measure<Played>('play', { rom, ...play });
    const ours = play.frames / seconds;
    const theirs = Object.values(peers).map((peer) => peer(rom, play.frames));
    // A game that has stopped is quick to run, so its figure says nothing.
    const name = basename(rom) + (panicFrame === undefined ? '' : ` (panicked in frame ${panicFrame})`);
    printRow(name, whole(ours), ...theirs.flatMap((speed) => [whole(speed), ratio(ours / speed)]));
    return theirs.map((speed) => ours / speed);
  });
  if (columns.length === 0) return;
  const summary = (of: (values: number[]) => number): string[] =>
    ratios[0].flatMap((_, peer) => ['', ratio(of(ratios.map((row) => row[peer])))]);
  printRow('Median', '', ...summary(median));
  printRow('Worst', '', ...summary((values) => Math.min(...values)));
}
