/** What a link cable costs. */
import { basename, join } from 'node:path';
import { PLATFORMER } from './overheads';
import { ROOT, type Project } from './project';
import { microseconds, printHead, printRow, ratio } from './table';

const TUG_OF_WAR = join(ROOT, 'examples/gba-link/build/tug-of-war.elf');

export function linked(project: Project, frames: number): void {
  printHead(
    'A frame alone, and on linked machines; only the second game uses the cable',
    'ROM',
    'alone',
    'two',
    'four',
  );
  for (const rom of [PLATFORMER, TUG_OF_WAR]) {
    const [alone, ...others] = [1, 2, 4].map(
      (players) => project.measure<{ seconds: number }>('link', { rom, frames, players }).seconds,
    );
    printRow(basename(rom), microseconds(alone / frames), ...others.map((seconds) => ratio(seconds / alone)));
  }
}
