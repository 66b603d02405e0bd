import { checkBootOptions, describeClock, type BootOptions, type CheckedOptions } from './boot-options';
import { Driver, type Origin } from '../session/driver';
import { messageOf } from '../base/errors';
import { InputFile, MIB, type FileSource } from '../base/files/read';
import { Machine } from './machine';
import type { Program } from '../session/program';
import { programFor } from './program-cache';
import { Session } from '../session/session';

const MAX_SAVE_SIZE = 16 * MIB;

/** Starts a console with a GBA ROM or multiboot image, an ELF file, a PS-X EXE or a disc image, by path or as bytes. */
export function boot(source: FileSource, options?: BootOptions): Machine {
  const checked = checkBootOptions(options);
  return new Machine(new Driver(start(programFor(source, checked), checked), originOf(source, checked)));
}

function start(program: Program, { logCapacity, strict, save }: CheckedOptions): Session {
  if (save === undefined) return Session.start(program, { logCapacity, strict });
  const file = new InputFile(save, 'save');
  const bytes = file.read(MAX_SAVE_SIZE, 'a save');
  try {
    return Session.start(program, { logCapacity, strict, save: bytes });
  } catch (error) {
    throw file.error(messageOf(error));
  }
}

function originOf(source: FileSource, options: CheckedOptions): Origin {
  const { symbols, save, disc, bios, region, clock, strict, allowPanic } = options;
  const valued = { symbols, save, disc, bios, region, clock: clock === undefined ? undefined : describeClock(clock) };
  const given = Object.entries(valued).filter(([, value]) => value !== undefined);
  // No command line can give what was passed as bytes.
  const allNamed = typeof source === 'string' && given.every(([, value]) => typeof value === 'string');
  const flags = given.flatMap(([name, value]) => [`--${name}`, value as string]);
  return { allowPanic, commandLine: allNamed ? [source, ...flags, ...(strict ? ['--strict'] : [])] : undefined };
}
