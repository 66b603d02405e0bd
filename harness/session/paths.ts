/** The game's own variables, by path. */
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { plural } from '../base/format';
import { debugInfo } from '../parts';
import { whyReadOnly } from '../symbols/read-only';
import { runStartUp } from './call';
import { addressOf, requireSymbols } from './places';
import type { Program } from './program';
import type { Session } from './session';

/** What a test passes where an address is wanted: a number, a register, a symbol or a path. */
type Where = string | number;

export function readPath(session: Session, path: string): unknown {
  return requireSymbols(session.program, path).variables().read(session, path);
}

export function setPath(session: Session, path: string, value: unknown): void {
  const variables = requireSymbols(session.program, path).variables();
  // Start-up code would overwrite it.
  const end = session.started ? undefined : runStartUp(session)?.end;
  if (end && end !== 'reached')
    throw new InputError(`Cannot set ${path}: the start-up code did not get as far as main`);
  const stores = variables.storesFor(session, path, value);
  session.perform({ kind: 'set', path, value: copyOf(value), stores });
}

/** The test may go on to change its own. */
function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('length' in value && Symbol.iterator in value) return Array.from(value as Iterable<unknown>, copyOf);
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, copyOf(part)]));
}

/** The memory of a symbol or a path. A size of 0 is not known. Undefined for what can only be an address or a register. */
function extentOf(session: Session, where: Where): { address: number; size: number; isFunction?: boolean } | undefined {
  const { symbols, registers } = session.program;
  if (typeof where !== 'string' || !symbols) return undefined;
  const symbol = symbols.find(where);
  if (symbol || registers.find(where)) return symbol;
  // A lone word that is neither is answered with the nearest of both.
  return /^\w+$/.test(where) && symbols.table().isWhole ? undefined : symbols.variables().extentOf(session, where);
}

/** As C's `&` has it: odd for a Thumb function. */
export function addressOfPath(session: Session, where: string): number {
  if (typeof where !== 'string') throw new InputError(`addressOf takes a path, not ${shown(where)}`);
  return extentOf(session, where)?.address ?? addressOf(session.program, where, 1);
}

export function addressToRead(session: Session, where: Where, length: number): number {
  const extent = extentOf(session, where);
  return addressOf(session.program, extent && !extent.isFunction ? extent.address : where, length);
}

/** A write by name stays inside what it names, and is not lost. */
export function addressToWrite(session: Session, where: Where, length: number): number {
  const address = addressToRead(session, where, length);
  const { size = 0, isFunction } = extentOf(session, where) ?? {};
  const { symbols, platform, core } = session.program;
  if (size === 0 || !symbols) return address;
  if (length > size) {
    throw new InputError(
      `Cannot write ${plural(length, 'byte')} to ${where}, which has ${size}. Use set, which knows its type.`,
    );
  }
  const isPatch = isFunction && platform.storeSizes(address).length > 0;
  const refusal = isPatch ? undefined : whyReadOnly(core.spec.name, symbols, address);
  if (refusal) throw new InputError(`Cannot write to ${where}: ${refusal}`);
  return address;
}

/** The instructions at which a function or a line such as `main.c:42` starts, in all of its copies. */
export function entriesOf(program: Program, place: string): number[] {
  if (typeof place !== 'string') throw new InputError(`A place is a function or 'file.c:42', not ${shown(place)}`);
  const symbols = requireSymbols(program, place);
  const [, file, line] = /^(.+):(\d+)$/.exec(place) ?? [];
  return file
    ? debugInfo().startsOfLine(symbols, file, Number(line))
    : new (debugInfo().FunctionCopies)(symbols, place).starts;
}
