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
    'two, over one with the same traffic',
  );
  for (const rom of [PLATFORMER, TUG_OF_WAR]) {
    const [alone, two, four] = [1, 2, 4].map((players) =>
      project.measure<{ seconds: number; replayed: number }>('link', { rom, frames, players }),
    );
    // Playing again has a cost of its own, which the two replays share.
    const withTraffic = alone.seconds + two.replayed - alone.replayed;
    const ratios = [two.seconds / alone.seconds, four.seconds / alone.seconds, two.seconds / withTraffic];
    printRow(basename(rom), microseconds(alone.seconds / frames), ...ratios.map((each) => ratio(each)));
  }
}
