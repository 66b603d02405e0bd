/** Scores the cores on public ROMs: `npm run conformance -- FOLDER [SET...]`. */
import { statSync } from 'node:fs';
import { Argument, Command, Option } from 'commander';
import type { Engine } from '../../cores/core';
import { boot } from '../../harness/api';
import { ENGINES } from '../../harness/api/boot-options';
import { printable } from '../../harness/base/format';
import { Corpus, Unavailable } from './corpus';
import type { ConformanceSet, Context } from './set';
import { SETS } from './sets';

interface Options {
  engine: Engine;
  only?: string;
  verbose?: boolean;
}

interface Tally {
  readonly name: string;
  passed: number;
  total: number;
  notRun: number;
}

function score(set: ConformanceSet, context: Context, { only = '', verbose }: Options): Tally {
  const tally = { name: set.name, passed: 0, total: 0, notRun: 0 };
  const say = (word: string, path: string, note?: string): void =>
    console.log(printable(`${word}  ${set.name}  ${path}${note ? `: ${note}` : ''}`));
  for (const row of set.rows().filter(({ path }) => path.includes(only))) {
    try {
      const { passed, total, note } = set.check(row, context);
      tally.passed += passed;
      tally.total += total;
      if (passed < total) say('FAIL', row.path, note);
      else if (verbose) say('pass', row.path, note);
    } catch (error) {
      const absent = error instanceof Unavailable;
      if (absent) tally.notRun++;
      else tally.total++;
      if (!absent || verbose) say(absent ? 'skip' : 'FAIL', row.path, (error as Error).message);
    }
  }
  return tally;
}

function printTable(tallies: readonly Tally[]): void {
  const width = Math.max(...tallies.map(({ name }) => name.length), 'Set'.length);
  const line = (name: string, ...cells: (string | number)[]): void =>
    console.log(name.padEnd(width) + cells.map((cell) => cell.toLocaleString('en-US').padStart(9)).join(''));
  console.log();
  line('Set', 'Passed', 'Of', 'Not run');
  for (const { name, passed, total, notRun } of tallies) line(name, passed, total, notRun);
  if (tallies.some(({ notRun }) => notRun > 0)) {
    console.log('\nFiles that were not run are absent or have another SHA-256; --verbose names them.');
  }
}

const command = new Command('npm run conformance --')
  .description('Scores the cores on the public ROMs that __tests__/conformance/lists names.')
  .argument('<folder>', 'holds the repositories, each at OWNER/NAME or at NAME')
  .addArgument(new Argument('[sets...]', 'default: all').choices(SETS.map(({ name }) => name)))
  .addOption(new Option('--engine <name>').choices(ENGINES).default('compiled'))
  .option('--only <text>', 'only the files with this in their path')
  .option('--verbose', 'also list what passed and what was not run')
  .action((folder: string, names: string[], options: Options) => {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) command.error(`${folder} is not a folder`);
    const corpus = new Corpus(folder);
    const context: Context = {
      corpus,
      boot: (row, more) => boot(corpus.find(row), { engine: options.engine, allowPanic: true, ...more }),
    };
    const chosen = SETS.filter(({ name }) => names.length === 0 || names.includes(name));
    const tallies = chosen.map((set) => score(set, context, options));
    printTable(tallies);
    if (tallies.every(({ total }) => total === 0)) command.error(`None of the listed files is in ${folder}`);
  });
command.parse();
