/** The inside of a `Machine`, for matchers, commands and analyses. None of it is public. */
import { shown } from '../base/arguments';
import type { Driver, Origin } from '../session/driver';
import type { FileSource } from '../base/files/read';
import type { CheckedOptions } from './boot-options';
import type { Machine } from './machine';
import { drivers } from '../session/registry';

export interface Booted extends Origin {
  readonly source: FileSource;
  readonly options: CheckedOptions;
}

/** Every driver comes from `powerOn`, or is a fork of one that does. */
export const bootOf = ({ origin }: Driver): Booted => origin as Booted;

/** As it was booted before any restart. */
export const firstBootOf = ({ session, origin }: Driver): Booted => (session.settings.birth?.first ?? origin) as Booted;

export function driverOf(machine: Machine): Driver {
  const driver = drivers.get(machine);
  if (!driver) throw new TypeError(`Expected a machine from boot(), not ${shown(machine)}`);
  return driver;
}
