import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { RESULTS_FOLDER } from '../base/files/names';
import { fileError } from '../base/files/read';
import { plural } from '../base/format';
import { readRecords } from '../web/review/records';
import { Review } from '../web/review/review';
import { serveReview } from '../web/review/server';
import { portNumber } from './flags';
import { print } from './terminal';

function open(folder: string): Review {
  try {
    return new Review(folder, folder === RESULTS_FOLDER && !existsSync(folder) ? new Map() : readRecords(folder));
  } catch (error) {
    throw fileError('read', folder, error);
  }
}

async function review(folder: string, { port }: { port: number }): Promise<void> {
  const opened = open(folder);
  if (opened.count === 0) return print(`There are no failures in ${folder}.`);
  opened.writeIndex();
  print(`Open ${await serveReview(opened, port)}`);
  print(`${plural(opened.count, 'failure')}, with ${plural(opened.goldens.size, 'golden')}. Stop with Ctrl+C.`, 'grey');
}

export function addReview(program: Command): void {
  program
    .command('review')
    .summary('see all failures of a run in one page, and accept goldens')
    .description(
      'Serves a page, to this computer alone, with the failures of the last run. It accepts goldens one by one.',
    )
    .argument('[folder]', "the run's results, or a copy of them from CI", RESULTS_FOLDER)
    .option('--port <n>', 'the port; 0 takes a free one', portNumber, 0)
    .action(review);
}
