/** The inside of a `Machine`, for matchers, commands and analyses. None of it is public. */
import type { Observer } from '../../cores/core';
import { shown } from '../base/arguments';
import type { Driver } from '../session/driver';
import type { Machine } from './machine';
import { drivers } from '../session/registry';

export function driverOf(machine: Machine): Driver {
  const driver = drivers.get(machine);
  if (!driver) throw new TypeError(`Expected a machine from boot(), not ${shown(machine)}`);
  return driver;
}

/** Shows every instruction to `observer` as well as to any there already, until the result is called. */
export function observe(machine: Machine, observer: Observer): () => void {
  const { session } = driverOf(machine);
  const earlier = session.observer;
  session.observer = earlier ? both(earlier, observer) : observer;
  return () => (session.observer = earlier);
}

export const both = (first: Observer, second: Observer): Observer => ({
  instruction(pc) {
    first.instruction(pc);
    second.instruction(pc);
  },
  access(address, width, isWrite) {
    first.access?.(address, width, isWrite);
    second.access?.(address, width, isWrite);
  },
});
