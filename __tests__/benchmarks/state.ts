/** What it costs to look into a game while it runs. */
import { basename } from 'node:path';
import { PLATFORMER, PS1_EXAMPLES } from './overheads';
import type { Project } from './project';
import { median, printHead, printRow, ratio, whole } from './table';

const RUNS = 3;

const GAMES = [
  { rom: PLATFORMER, spy: 'update_world', global: 'player.lives', local: 'main::before' },
  { rom: PS1_EXAMPLES[0], spy: 'begin_frame', global: 'cube.yaw', local: 'main::before' },
];

export function gameState(project: Project, frames: number): void {
  const title = `A spy on a function that runs once a frame, and a variable read after each of ${whole(frames)} frames`;
  printHead(title, 'ROM', 'plain, ms', 'spy', 'global', 'local');
  for (const { rom, spy, global, local } of GAMES) {
    const [plain, ...others] = [{}, { spy }, { path: global }, { path: local }].map((look) => {
      const time = (): number => project.measure<{ seconds: number }>('state', { rom, frames, ...look }).seconds;
      return median(Array.from({ length: RUNS }, time));
    });
    printRow(basename(rom), whole(1000 * plain), ...others.map((seconds) => ratio(seconds / plain)));
  }
}
