import { checkBootOptions, type BootOptions, type CheckedOptions } from './boot-options';
import { Driver } from '../session/driver';
import { messageOf } from '../base/errors';
import { InputFile, MIB, type FileSource } from '../base/files/read';
import { commandLineOf } from './command-line';
import { Machine } from './machine';
import type { Program } from '../session/program';
import { programFor } from './program-cache';
import { Session } from '../session/session';

const MAX_SAVE_SIZE = 16 * MIB;

/** Starts a console with a GBA ROM or multiboot image, an ELF file, a PS-X EXE or a disc image, by path or as bytes. */
export function boot(source: FileSource, options?: BootOptions): Machine {
  const checked = checkBootOptions(options);
  const origin = { allowPanic: checked.allowPanic, commandLine: commandLineOf(source, checked) };
  return new Machine(new Driver(start(programFor(source, checked), checked), origin));
}

function start(
  program: Program,
  { logCapacity, strict, sanitize, allocator, ignoreFaults, save }: CheckedOptions,
): Session {
  const settings = { logCapacity, strict, sanitize, allocator, ignoreFaults };
  if (save === undefined) return Session.start(program, settings);
  const file = new InputFile(save, 'save');
  const bytes = file.read(MAX_SAVE_SIZE, 'a save');
  try {
    return Session.start(program, { ...settings, save: bytes });
  } catch (error) {
    throw file.error(messageOf(error));
  }
}
