import { checkBootOptions, type BootOptions } from './boot-options';
import type { FileSource } from '../base/files/read';
import { Machine } from './machine';
import { powerOn } from './power';

/** Starts a console with a GBA ROM or multiboot image, an ELF file, a PS-X EXE or a disc image, by path or as bytes. */
export function boot(source: FileSource, options?: BootOptions): Machine {
  return new Machine(powerOn(source, checkBootOptions(options)));
}
