import type { Command } from 'commander';
import { existsSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { driverOf } from '../api/internals';
import { RecordFile } from '../web/play/record-file';
import { Recording } from '../web/play/recording';
import { PlayServer } from '../web/play/server';
import { addBootFlags, bootWith, portNumber, type BootFlags } from './flags';
import { print, printError } from './terminal';

interface PlayFlags extends BootFlags {
  record?: string;
  input?: string;
  port: number;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

async function play(rom: string, flags: PlayFlags): Promise<void> {
  const { record, input, port } = flags;
  const driver = driverOf(bootWith(rom, flags));
  const file = record === undefined ? undefined : new RecordFile(record, (notice) => printError(notice, 'yellow'));
  const goesOn = record !== undefined && existsSync(record) && statSync(record).size > 0;
  if (goesOn && input !== undefined && resolve(input) !== resolve(record)) {
    throw new InputError(`${record} exists. Leave out --input to go on from its end, or name a new file.`);
  }
  const recording = new Recording(driver, goesOn ? record : input, file);
  const server = new PlayServer(driver.session, basename(rom), recording);
  for (const signal of STOP_SIGNALS) process.once(signal, () => void server.collect().then(() => process.exit()));
  print(`Open ${await server.listen(port)}`);
  print(
    record ? `Recording to ${record}. Stop with Ctrl+C.` : 'Download the replay from the page. Stop with Ctrl+C.',
    'grey',
  );
}

export function addPlay(program: Command): void {
  const command = program
    .command('play')
    .summary('play a ROM in a browser page, and record a replay')
    .description('Serves a page, to this computer alone, that plays a ROM and records a replay.')
    .option('--record <file>', 'the .keys file to write; if it exists, play goes on from its end')
    .option('--input <file>', 'a replay or movie to go on from; it is only read')
    .option('--port <n>', 'the port; 0 takes a free one', portNumber, 0);
  addBootFlags(command).action(play);
}
