/** What jest-rom costs apart from emulation, on our own ROMs. */
import { basename, join } from 'node:path';
import { withMasks, withoutInput, type Played } from './play';
import { ROOT, type Project } from './project';
import { mebibytes, median, microseconds, printHead, printRow, ratio, whole } from './table';

const example = (name: string): string => join(ROOT, 'examples', name);

export const PLATFORMER = example('gba-platformer/build/platformer.gba');
export const GBA_EXAMPLES = [PLATFORMER, example('gba-three-dots/build/three-dots.gba')];
export const PS1_EXAMPLES = [example('ps1-cube/build/cube.exe'), example('ps1-triangle/build/triangle.exe')];

const START_UP_RUNS = 7;
const KIB = 1024;

export function startUp(project: Project): void {
  printHead(
    `A Jest process with one 60-frame golden test of ${basename(PLATFORMER)}`,
    'ms',
    'golden',
    'empty',
    'ratio',
  );
  const time = (name: string): Record<string, number> => {
    const start = performance.now();
    return { CPU: 1000 * project.time(name, { rom: PLATFORMER }), Elapsed: performance.now() - start };
  };
  // The first run writes the golden frame and fills Jest's cache.
  const [, ...runs] = Array.from({ length: START_UP_RUNS + 1 }, () => ['golden', 'empty'].map(time));
  for (const clock of ['CPU', 'Elapsed']) {
    const [golden, empty] = [0, 1].map((column) => median(runs.map((run) => run[column][clock])));
    printRow(clock, whole(golden), whole(empty), ratio(golden / empty));
  }
}

export function scaling(project: Project, frames: number): void {
  printHead('Ten times the frames, twice over', 'ROM', 'frames', 'time', 'memory');
  for (const rom of [PLATFORMER, PS1_EXAMPLES[0]]) {
    let before: number | undefined;
    for (const count of [frames, 10 * frames, 100 * frames]) {
      const play = rom === PLATFORMER ? withMasks(count) : withoutInput(count);
      const { seconds, bytes } = project.measure<Played>('play', { rom, ...play });
      printRow(basename(rom), whole(count), before ? ratio(seconds / before) : '', mebibytes(bytes));
      before = seconds;
    }
  }
}

export function calls(project: Project): void {
  printHead('A trivial call, and one run of an empty fast-check property', 'ROM', 'call', 'property', 'ratio');
  const jobs = ['gba', 'ps1'].map((console) => ({
    rom: join(ROOT, `__tests__/fixtures/probe/functions-${console}.elf`),
    name: 'add_base',
  }));
  for (const job of jobs) {
    const { call, property } = project.measure<Record<string, number>>('call', job);
    printRow(basename(job.rom), microseconds(call), microseconds(property), ratio(call / property));
  }
}

export function forks(project: Project): void {
  const columns = ['fork', 'fork and write', 'copy of RAM', 'ratio', '100,000 forks'];
  printHead('A fork that is written to, and a copy of the RAM; memory left over', 'ROM', ...columns);
  const jobs = [
    { rom: PLATFORMER, ramAddress: 0x02020000, ramSize: (256 + 32 + 96 + 2) * KIB },
    { rom: PS1_EXAMPLES[0], ramAddress: 0x80100000, ramSize: (2048 + 1024 + 512 + 1) * KIB },
  ];
  for (const job of jobs) {
    const { bare, used, copy, growth } = project.measure<Record<string, number>>('fork', job);
    printRow(basename(job.rom), ...[bare, used, copy].map(microseconds), ratio(used / copy), mebibytes(growth));
  }
}

export function failure(project: Project, frames: number): void {
  printHead(`A picture that fails after ${whole(frames)} frames, in CPU ms`, 'ROM', 'the run', 'its report');
  for (const rom of [PLATFORMER, PS1_EXAMPLES[0]]) {
    const { run, report } = project.measure<Record<string, number>>('failure', { rom, frames });
    printRow(basename(rom), whole(1000 * run), whole(1000 * report));
  }
}
