/** What watching a run costs: the CPU time of a whole process, over that of the same one with no probe. */
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { SANITIZER_KINDS } from '../../cores/core';
import type { Play } from './play';
import type { Project } from './project';
import { median, printHead, printRow, ratio, whole } from './table';

export function probes(project: Project, title: string, roms: readonly string[], { frames, replays }: Play): void {
  const replay = replays.join('\n');
  writeFileSync(join(project.folder, 'input.keys'), replay);
  printHead(
    `${title}, ${whole(frames)} frames: over a plain run`,
    'ROM',
    'plain, ms',
    'coverage',
    'profile',
    'frame rate',
    'sanitize',
  );
  const rows = roms.map((rom) => {
    const command = (...flags: string[]): number =>
      project.timeCommand(['run', rom, '--input', 'input.keys', ...flags]);
    const test = (keeps?: boolean): number => project.time('frame-rate', { rom, replay, keeps });
    // Most games miss frames as they load, and are timed under `.not`: any matcher that fails writes a report.
    const keeps = !project.measure<boolean>('frame-rate', { rom, replay, keeps: false });
    const plain = command();
    // Coverage needs debugging information, which released games lack.
    const coverage = rom.endsWith('.elf') ? command('--coverage', 'out.lcov') / plain : NaN;
    // A report would end the run.
    const sanitize = command('--sanitize', '--ignore-faults', SANITIZER_KINDS.join()) / plain;
    const row = [coverage, command('--profile', 'out.cpuprofile') / plain, test(keeps) / test(), sanitize];
    printRow(basename(rom), whole(1000 * plain), ...row.map(cell));
    return row;
  });
  printRow('Median', '', ...rows[0].map((_, column) => cell(median(rows.map((row) => row[column])))));
}

const cell = (value: number): string => (Number.isNaN(value) ? '' : ratio(value));
