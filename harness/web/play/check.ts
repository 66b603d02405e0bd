import type { ConsoleSpec } from '../../../cores/core';
import { checkChoice, checkFlag, checkInteger, shown } from '../../base/arguments';
import { InputError } from '../../base/errors';
import { STICK_MAX } from '../../input/pad-action';
import { MAX_SCRIPT_FRAMES } from '../../input/step';
import type { Move, Update } from '../protocol';
import { markName } from './transcript';

function checkMove(move: Move, spec: ConsoleSpec): void {
  checkChoice('A move', move?.kind, ['run', 'buttons', 'stick', 'snapshot']);
  if (move.kind === 'run') checkInteger('frames', move.frames, 1, MAX_SCRIPT_FRAMES);
  if (move.kind === 'buttons' || move.kind === 'stick') checkInteger('pad', move.pad, 0, spec.padCount - 1);
  if (move.kind === 'buttons') checkInteger('pressed', move.pressed, 0);
  if (move.kind === 'stick') {
    checkChoice('stick', move.stick, ['left', 'right']);
    for (const axis of [move.x, move.y]) checkInteger('A stick', axis, 0, STICK_MAX);
  }
  if (move.kind === 'snapshot' && move.name !== markName(String(move.name)))
    throw new InputError(`${shown(move.name)} cannot be the name of a snapshot`);
}

/** `known` is how many moves there were. */
export function checkUpdate(body: unknown, spec: ConsoleSpec, known: number): Update {
  const update = body as Update;
  if (!Array.isArray(update?.moves)) throw new InputError(`Moves must be a list, not ${shown(update?.moves)}`);
  checkInteger('serial', update.serial, 1);
  checkInteger('from', update.from, 0, known);
  checkFlag('isLast', update.isLast);
  for (const move of update.moves) checkMove(move, spec);
  return update;
}
