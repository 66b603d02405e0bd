import type { Command } from 'commander';
import { driverOf } from '../api/internals';
import { InputError } from '../base/errors';
import { grouped } from '../base/format';
import { buildDiff } from '../parts';
import { ExitStatus, addBootOptions, bootWith, type BootFlags } from './flags';
import { addInputFlags, planOf, type InputFlags } from './input-flags';
import { print, progressLine } from './terminal';

interface DiffFlags extends BootFlags, InputFlags {
  ignore?: string[];
}

function diff(oldRom: string, newRom: string, flags: DiffFlags): void {
  if (typeof flags.symbols === 'string')
    throw new InputError(
      '--symbols cannot name the ELF files of two builds. Give those as the builds, or put each beside its ROM.',
    );
  const [old, now] = [oldRom, newRom].map((rom) => driverOf(bootWith(rom, flags)));
  const afterFrame = progressLine(() => `frame ${grouped(old.frame)}`);
  const { steps: script, frames: lastFrame } = planOf(old, flags);
  const options = { script, lastFrame, ignored: flags.ignore ?? [], afterFrame };
  const { isSame, text } = buildDiff().diffBuilds([old, now], options);
  print(text);
  process.exitCode = isSame ? ExitStatus.Fine : ExitStatus.Failed;
}

export function addDiff(program: Command): void {
  const command = program
    .command('diff')
    .summary('find the first frame at which two builds differ')
    .description(
      'Plays one replay on two builds, and compares picture, log, sound and globals after each frame. Status 0 if they are the same, 1 if not.',
    )
    .argument('<old>', 'the earlier build, best as its ELF file')
    .argument('<new>', 'the later one')
    .option('--ignore <paths>', 'variables to leave out: frame_count,player.timer', (text, earlier: string[] = []) =>
      earlier.concat(text.split(/[\s,]+/)),
    );
  addBootOptions(addInputFlags(command)).action(diff);
}
