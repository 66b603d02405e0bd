import type { ConsoleSpec } from '../../cores/core';
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { InputFile, MIB } from '../base/files/read';
import { decodeText } from '../base/files/text';
import { PLATFORMS } from '../consoles';
import { scriptError } from './errors';
import { lineOf } from './lines';
import { readMovie, type Player } from './movies';
import { parseInput } from './parse';
import type { Script } from './script';
import type { Step } from './step';

const MAX_REPLAY_SIZE = 64 * MIB;

export function checkStep(step: Step, spec: ConsoleSpec, pads = spec.padCount): void {
  if (step.pad && step.pad > pads) throw new InputError(`The ${spec.name.toUpperCase()} has no pad "p${step.pad}"`);
  lineOf(step).check?.(step, spec, PLATFORMS[spec.name]);
}

/** A script is checked whole against the console before any of it is played. */
function checked(script: Script, spec: ConsoleSpec): Script {
  // Which GBAs there are is known to the one who plays it.
  const pads = PLATFORMS[spec.name].hasLinkPort ? Infinity : spec.padCount;
  for (const step of script.steps) {
    try {
      checkStep(step, spec, pads);
    } catch (error) {
      throw scriptError(script.name, step.line, error);
    }
  }
  return script;
}

/** A replay file, with its text, or a movie. */
export function readReplay(path: string, player: Player): { script: Script; text?: string } {
  const { spec } = player;
  if (path.includes('\n')) throw new InputError('A replay is given by its path; for its text, use parseInput(text)');
  const bytes = new InputFile(path, 'replay').refuseIfEmpty().read(MAX_REPLAY_SIZE, 'a replay');
  const movie = readMovie(bytes, path, player);
  if (movie) return { script: checked(movie, spec) };
  const text = decodeText(bytes, path);
  return { script: checked(parseInput(text, path), spec), text };
}

export function loadScript(source: string | Script, player: Player): Script {
  if (typeof source === 'string') return readReplay(source, player).script;
  if (Array.isArray(source?.steps)) return checked(source, player.spec);
  throw new InputError(`A replay is a path, or a script from parseInput(text), not ${shown(source)}`);
}
