import { InputError } from '../../harness/base/errors';
import { drivers } from '../../harness/session/registry';

/** A machine shows no fields, so `toEqual` would find any two equal. */
export function refuseToCompareMachines(a: unknown, b: unknown): undefined {
  if (a !== b && drivers.has(a as object) && drivers.has(b as object)) {
    throw new InputError('Two machines cannot be compared: compare their screen(), log, writes() or memory');
  }
}
