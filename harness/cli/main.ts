/** The `jest-rom` command. */
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { InputError, codeOf, messageOf } from '../base/errors';
import { ReplayFailure } from '../input/errors';
import { addDiff } from './diff';
import { addExplore } from './explore';
import { ExitStatus } from './flags';
import { addInit } from './init';
import { addPlay } from './play';
import { addReview } from './review';
import { addRun } from './run';
import { printError } from './terminal';
import { addTest } from './test';

const EXIT_STATUSES = `
Exit status: 0 fine; 1 a panic, something unsupported, a failed test or replay
line, or a find; 2 a wrong call or an unreadable file; or the program's own code,
if it exits.`;

function statusFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.Fine : ExitStatus.WrongCall;
  const isFailure = error instanceof ReplayFailure;
  if (!isFailure && !(error instanceof InputError)) throw error;
  printError(`jest-rom: ${messageOf(error)}`, 'red');
  return isFailure ? ExitStatus.Failed : ExitStatus.WrongCall;
}

// A reader such as `head` may leave early, which is no failure of the ROM.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') throw error;
});

const program = new Command('jest-rom')
  .description('Runs Game Boy Advance and PlayStation programs on deterministic, cycle-counted cores.')
  .version(version)
  .showHelpAfterError('(add --help for the options)')
  .addHelpText('afterAll', EXIT_STATUSES)
  .exitOverride();
addRun(program);
addTest(program);
addPlay(program);
addReview(program);
addDiff(program);
addExplore(program);
addInit(program);

program.parseAsync().catch((error: unknown) => (process.exitCode = statusFor(error)));
