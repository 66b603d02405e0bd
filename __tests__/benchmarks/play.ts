/** Frames per CPU second on whole games, beside peers. */
import { basename } from 'node:path';
import { maskReplay, stretches } from '../conformance/masks';
import type { Peer } from './peers';
import type { Project } from './project';
import { median, printHead, printRow, ratio, whole } from './table';

/** The screen is looked at after each of the replays, which add up to `frames`. */
export interface Play {
  readonly frames: number;
  readonly replays: readonly string[];
}

export interface Played {
  readonly seconds: number;
  /** In use afterwards, on the heap and in buffers. */
  readonly bytes: number;
  readonly panicFrame?: number;
}

export const withoutInput = (frames: number): Play => ({ frames, replays: [`wait ${frames}`] });

export const withMasks = (frames: number): Play => ({ frames, replays: [maskReplay(frames)] });

export const everyFrameWithMasks = (frames: number): Play => ({
  frames,
  replays: stretches(frames).flatMap(({ input, frames }) => [`${input}wait 1`, ...Array(frames - 1).fill('wait 1')]),
});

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
