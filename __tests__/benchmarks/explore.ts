/** Exploring, beside as many frames of `inputs`. */
import * as fc from 'fast-check';
import { basename, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { boot, explore, type Machine } from '../../index';
import { driverOf } from '../../harness/api/internals';
import { isWholeRun } from '../../harness/explore/code-map';
import type { Script } from '../../harness/input/script';
import { inputs } from '../../harness/property/inputs';
import { mebibytes, median, printHead, printRow, ratio, whole } from './table';

const PLATFORMER = join(__dirname, '../../examples/gba-platformer/build/platformer.elf');
const SEEDS = [1, 2, 3, 4, 5];
const FLAG_FRAMES = 1_000_000;
const SCRIPT_FRAMES = 900;
/** For the speed of plain play so many of the scripts are played first, before anything watches; the first few to warm up. */
const PLAIN_SCRIPTS = 20;
const WARMING_SCRIPTS = 6;

function cpuSeconds(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const hasFinished = (game: Machine): boolean => game.variable('player.state') === 'FINISHED';

export function exploreToFlag(): void {
  printHead("Exploring: frames to the platformer's flag, with shrinking", 'Seed', 'frames', 'script, lines');
  for (const seed of SEEDS) {
    const { frames, reached } = explore(boot(PLATFORMER).run(30), { frames: FLAG_FRAMES, seed, until: hasFinished });
    printRow(String(seed), whole(frames), reached ? whole(reached.steps.length) : 'not reached');
  }
}

export function exploreMemory(frames: number): void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  printHead('Exploring the platformer: memory in use', 'Frames', 'heap and buffers');
  const marks = [frames / 10, frames / 2, frames];
  const game = boot(PLATFORMER).run(30);
  let seen = 0;
  const until = (): boolean => {
    if (++seen < marks[0]) return false;
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    printRow(whole(marks.shift() ?? 0), mebibytes(heapUsed + arrayBuffers));
    if (marks.length === 0) throw marks;
    return false;
  };
  try {
    explore(game, { frames: 2 * frames, until });
  } catch (error) {
    if (error !== marks) throw error;
  }
}

/** In bytes, counted as `explore` counts it: up to a panic, and without the script's last run. */
function codeReached(game: Machine, scripts: readonly Script[]): number {
  const runs = new Map<string, readonly [number, number]>();
  for (const script of scripts) {
    const driver = driverOf(game.fork());
    const { probing, monitor } = driver.session;
    const stop = probing.follow({
      run: (run) => isWholeRun(run) && runs.set(`${run.start} ${run.end}`, [run.start, run.end]),
    });
    driver.play(script, () => monitor.panics.length > 0);
    stop();
  }
  const halfwords = new Set<number>();
  for (const [start, end] of runs.values())
    for (let address = start; address < end; address += 2) halfwords.add(address);
  return 2 * halfwords.size;
}

export function exploreGames(title: string, roms: readonly string[], frames: number): void {
  printHead(
    `Exploring ${title}, ${whole(frames)} frames`,
    'ROM',
    'inputs, bytes',
    'explore, bytes',
    'code',
    'speed',
    'failures',
  );
  const rows = roms.map((rom) => {
    const game = boot(rom);
    const scripts = fc.sample(inputs(game.console, { frames: SCRIPT_FRAMES }), {
      seed: 1,
      numRuns: Math.ceil(frames / SCRIPT_FRAMES),
    });
    const playAll = (some: readonly Script[]): void => some.forEach((script) => game.fork().play(script));
    playAll(scripts.slice(0, WARMING_SCRIPTS));
    const timed = scripts.slice(0, PLAIN_SCRIPTS).slice(WARMING_SCRIPTS - PLAIN_SCRIPTS);
    const plainSpeed = (timed.length * SCRIPT_FRAMES) / cpuSeconds(() => playAll(timed));
    let result = { frames: 0, code: 0, failures: [] as unknown[] };
    const seconds = cpuSeconds(() => (result = explore(game, { frames, seed: 1 })));
    const blind = codeReached(game, scripts);
    const row = [result.code / blind, result.frames / seconds / plainSpeed];
    printRow(basename(rom), whole(blind), whole(result.code), ...row.map(ratio), whole(result.failures.length));
    return row;
  });
  const summary = (of: (values: number[]) => number): string[] =>
    [0, 1].map((at) => ratio(of(rows.map((row) => row[at]))));
  printRow('Median', '', '', ...summary(median), '');
  printRow('Worst', '', '', ...summary((values) => Math.min(...values)), '');
}
