import type { Core } from '../../cores/core';
import type { Sockets } from '../../cores/sockets';
import { checkInteger } from '../base/arguments';
import { InputError } from '../base/errors';

/** `what` is the thing that the test asked for, such as `memory cards`. */
export function socketsOf({ sockets, spec }: Core, what: string): Sockets {
  if (!sockets) throw new InputError(`The ${spec.name.toUpperCase()} has no ${what}`);
  return sockets;
}

/** From a test's number, which counts from 1. */
export const portIndex = ({ spec }: Core, port: unknown): number =>
  checkInteger('The port', port, 1, spec.padCount) - 1;
