import { InvalidArgumentError, Option, type Command } from 'commander';
import { messageOf } from '../../base/errors';
import { RESULTS_FOLDER } from '../../base/files/names';
import { MAX_FPS } from '../../explore/options';
import type { Condition } from '../../input/step';
import { Words } from '../../input/words';
import { addBootFlags, wholeNumber } from '../flags';
import { DEFAULT_SECONDS, exploreRom } from './run';

const MAX_WORKERS = 256;
/** Longer than a timer of Node's can wait. */
const MAX_SECONDS = 2_000_000;

function condition(text: string): Condition {
  try {
    return new Words(text.trim()).condition();
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}.`);
  }
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= MAX_SECONDS) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds, above 0 and up to ${MAX_SECONDS}.`);
}

export function addExplore(program: Command): void {
  const command = program
    .command('explore')
    .summary('let the harness play a game, in search of crashes or of a goal')
    .description(
      'Plays the game by itself, and writes a short replay for each failure. It goes on from what is in --out. Status 1 if anything failed, or if --until was not met.',
    )
    .option('--frames <n>', 'how many frames to emulate; a seed then always gives the same result', wholeNumber(1))
    .addOption(
      new Option('--time <seconds>', `how long to search (default: ${DEFAULT_SECONDS})`)
        .argParser(seconds)
        .conflicts('frames'),
    )
    .option('--input <file>', 'a replay or movie to play first')
    .option(
      '--until <condition>',
      "a goal, as in a replay: 'level >= 2', 'log \"won\"' or 'call show_credits'",
      condition,
    )
    .option('--seed <n>', 'for a different search', wholeNumber(0), 0)
    .option('--workers <n>', 'how many threads play (default: one for each core)', wholeNumber(1, MAX_WORKERS))
    .option('--out <folder>', `where replays and the page go (default: ${RESULTS_FOLDER}/explore/NAME)`)
    .option('--buttons <names>', 'the buttons to play with, such as A,LEFT,RIGHT (default: all)', (text) =>
      text.split(/[\s,]+/).filter(Boolean),
    )
    .option(
      '--frame-rate [fps]',
      'also look for missed frames; 30 for a game that runs at 30 Hz',
      wholeNumber(1, MAX_FPS),
    );
  addBootFlags(command).action(exploreRom);
}
