import type { ConsoleSpec } from '../../cores/core';
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { InputFile, MIB } from '../base/files/read';
import { decodeText } from '../base/files/text';
import { PLATFORMS } from '../consoles';
import { buttonMask } from './buttons';
import { readMovie, type Player } from './movies';
import { parseInput, scriptError } from './parse';
import type { Script, Step } from './script';

const MAX_REPLAY_SIZE = 64 * MIB;

export function checkStep(step: Step, spec: ConsoleSpec): void {
  if (step.kind === 'wait' || step.kind === 'snapshot') return;
  if (step.pad > spec.padCount) throw new InputError(`The ${spec.name.toUpperCase()} has no pad "p${step.pad}"`);
  if (step.kind !== 'stick') buttonMask(spec, step.buttons);
  else if (!PLATFORMS[spec.name].hasSticks)
    throw new InputError(`The ${spec.name.toUpperCase()} has no analog "stick"`);
}

/** A script is checked whole against the console before any of it is played. */
function checked(script: Script, spec: ConsoleSpec): Script {
  for (const step of script.steps) {
    try {
      checkStep(step, spec);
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
