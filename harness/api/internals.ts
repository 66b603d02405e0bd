/** The inside of a `Machine`, for matchers, commands and analyses. None of it is public. */
import { shown } from '../base/arguments';
import type { Driver } from '../session/driver';
import type { Machine } from './machine';
import { drivers } from '../session/registry';

export function driverOf(machine: Machine): Driver {
  const driver = drivers.get(machine);
  if (!driver) throw new TypeError(`Expected a machine from boot(), not ${shown(machine)}`);
  return driver;
}
