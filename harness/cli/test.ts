import { Option, type Command } from 'commander';
import { grouped } from '../base/format';
import { driverOf } from '../api/internals';
import { DEFAULT_TEST_FRAMES, MAX_TOLERANCE, runRomTests, type RomTestReport } from '../rom-tests/run';
import type { RomTest, Status } from '../rom-tests/suite';
import { ExitStatus, addBootFlags, bootWith, statusOf, wholeNumber, type BootFlags } from './flags';
import { print, printError, progressLine, type Colour } from './terminal';

interface TestFlags extends BootFlags {
  frames: number;
  update?: boolean;
  tolerance?: number;
  quiet?: boolean;
}

const RESULTS: Readonly<Record<Status, readonly [string, Colour]>> = {
  passed: ['ok', 'green'],
  failed: ['FAILED', 'red'],
  ignored: ['ignored', 'yellow'],
};

function printTest({ name, status, cycles }: RomTest): void {
  const [result, colour] = RESULTS[status];
  print(`test ${name} ... ${result}${cycles === undefined ? '' : ` (${grouped(cycles)} cycles)`}`, colour);
}

function printSummary({ tests, problems, notes, hasFailed }: RomTestReport): void {
  for (const { name, status, reasons } of tests) {
    if (status === 'failed') print(`\n---- ${name} ----\n${reasons.join('\n\n')}`);
  }
  if (hasFailed) for (const text of [...problems, ...notes]) print(`\n${text}`);
  const counts = Object.keys(RESULTS).map((kind) => `${tests.filter(({ status }) => status === kind).length} ${kind}`);
  const [result, colour] = RESULTS[hasFailed ? 'failed' : 'passed'];
  print(`\ntest result: ${result}.${tests.length > 0 ? ` ${counts.join('; ')}` : ''}`, colour);
}

function test(rom: string, filters: string[], flags: TestFlags): void {
  const { frames, update, tolerance, quiet } = flags;
  const machine = bootWith(rom, flags);
  const { session } = driverOf(machine);
  if (filters.length > 0) printError(`A ROM runs all its tests, so "${filters.join(' ')}" picks none out.`, 'yellow');
  session.on(
    'frame',
    progressLine(() => `frame ${grouped(machine.frame)} of at most ${grouped(frames)}`),
  );

  const report = runRomTests(session, {
    frames,
    update,
    tolerance,
    onTest: quiet ? undefined : printTest,
    onOutput: quiet ? undefined : ({ text }) => print(text, 'grey'),
  });

  printSummary(report);
  process.exitCode = statusOf(machine.exitCode ?? 0) || (report.hasFailed ? ExitStatus.Failed : ExitStatus.Fine);
}

export function addTest(program: Command): void {
  const command = program
    .command('test')
    .summary('run the tests inside a ROM')
    .description(
      'Runs the tests inside a ROM made with agb, gba_test, the psx crate or libcester, or one that just exits with a code. Fits "runner =" in .cargo/config.toml.',
    )
    .option(
      '--frames <n>',
      'fail if the tests have not ended after this many frames',
      wholeNumber(1),
      DEFAULT_TEST_FRAMES,
    )
    .option('-u, --update', 'write the pictures that the ROM asks for, where they are missing or differ')
    .option(
      '--tolerance <steps>',
      'by how many of its 32 steps a colour in a picture may differ (default: 0)',
      wholeNumber(0, MAX_TOLERANCE),
    )
    .option('-q, --quiet', 'print only the failures and the result')
    .addOption(new Option('--nocapture', 'from cargo; the log is printed anyway').hideHelp());
  addBootFlags(command).argument('[filters...]', 'from "cargo test NAME"; all tests run regardless').action(test);
}
