/** The flags that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { boot } from '../api/boot';
import { BOOT_OPTIONS, ENGINES, REGIONS, type BootOptions } from '../api/boot-options';
import type { Machine } from '../api/machine';
import { messageOf } from '../base/errors';

export const enum ExitStatus {
  Fine,
  Failed,
  WrongCall,
}

const MAX_PORT = 0xffff;

/** A parser for a flag's value, in decimal or with `0x`. */
export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const value = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };

export const portNumber = wholeNumber(0, MAX_PORT);

/** A process's status has eight bits, and a program's failure must not turn into 0. */
export const statusOf = (exitCode: number): number => (exitCode === 0 ? 0 : exitCode & 0xff || ExitStatus.Failed);

/** A flag is named after its option, but for the two that make up `exitCall`. */
export interface BootFlags extends BootOptions {
  exitSwi?: number;
  exitRegister?: number;
}

const DEFAULT_EXIT_SWI = 0x27;

function registerNumber(text: string): number {
  const digits = /^r?(\d|1[0-5])$/i.exec(text)?.[1];
  if (digits === undefined) throw new InvalidArgumentError('It must be one of r0 to r15.');
  return Number(digits);
}

function allocatorNames(text: string): BootOptions['allocator'] {
  const names = text.split(',').map((name) => name.trim());
  if (names.length !== 2) throw new InvalidArgumentError('It must be two names, such as pool_get,pool_put.');
  return { allocate: names[0], free: names[1] };
}

function faultPatterns(text: string, earlier: unknown[] = []): unknown[] {
  try {
    return earlier.concat(/^\s*[[{]/.test(text) ? JSON.parse(text) : text.split(/[\s,]+/).filter(Boolean));
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

/** An entry for each port. An empty one keeps the default. */
function portList(text: string): unknown[] {
  try {
    const words: unknown[] = text.startsWith('[') ? JSON.parse(text) : text.split(/\s*,\s*/);
    return words.map((word) => (/^(none|null)$/i.test(String(word)) ? null : word || undefined));
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export const addBootFlags = (command: Command): Command =>
  addBootOptions(command.argument('<rom>', 'a GBA ROM, PS-X EXE, ELF file or disc image'));

export function addBootOptions(command: Command): Command {
  return command
    .option('--symbols <elf>', "the ELF file with the ROM's symbols (default: the one beside it)")
    .option('--no-symbols', 'leave out the ELF file')
    .option('--save <file>', 'a cartridge save or memory card to start with; it is only read')
    .option('--pads <list>', 'PS1: digital, analog, dualshock or none for each port, as in analog,none', portList)
    .option('--cards <list>', 'PS1: blank, full, unformatted, a file or none for each slot', portList)
    .option('--disc <image>', 'PS1: a disc to have in the drive')
    .option('--bios <file>', 'your own BIOS image; none is needed')
    .option('--clock <time>', 'GBA: where the cartridge clock starts, such as 2004-02-29T12:30')
    .addOption(new Option('--region <name>', "PS1: the console's region").choices(REGIONS))
    .addOption(new Option('--engine <name>', 'how code runs; both give the same results').choices(ENGINES))
    .option('--strict', 'count a hardware fault as a panic')
    .option('--sanitize', 'look for unset values, overruns, freed blocks and races')
    .option('--allocator <allocate,free>', "the game's own pair of functions for a heap or a pool", allocatorNames)
    .option('--dirty-ram <seed>', "start with this seed's noise in RAM", wholeNumber(0, 0xffffffff))
    .option(
      '--ignore-faults <kinds>',
      'faults and warnings to leave out: null-access,tearing or a list in JSON',
      faultPatterns,
    )
    .option('-S, --exit-swi <number>', 'GBA: a BIOS call that ends the program (default: 0x27)', wholeNumber(0, 0xff))
    .option('-R, --exit-register <name>', 'GBA: the register with the exit code (default: r0)', registerNumber);
}

export function bootOptionsOf(flags: BootFlags): BootOptions {
  const { exitSwi, exitRegister } = flags;
  const isDefaultExit = exitSwi === undefined && exitRegister === undefined;
  const exitCall = isDefaultExit ? undefined : { swi: exitSwi ?? DEFAULT_EXIT_SWI, register: exitRegister ?? 0 };
  return { ...Object.fromEntries(BOOT_OPTIONS.map((name) => [name, flags[name]])), exitCall };
}

export const bootWith = (rom: string, flags: BootFlags, more?: BootOptions): Machine =>
  boot(rom, { ...bootOptionsOf(flags), ...more });
