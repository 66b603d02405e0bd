/** The flags that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { boot } from '../api/boot';
import { ENGINES, REGIONS, type BootOptions } from '../api/boot-options';
import type { Machine } from '../api/machine';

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

export type BootFlags = Pick<BootOptions, 'symbols' | 'strict' | 'engine' | 'region'> &
  Partial<Record<'save' | 'disc' | 'bios' | 'clock', string>>;

export function addBootFlags(command: Command): Command {
  return command
    .argument('<rom>', 'a GBA ROM, PS-X EXE, ELF file or disc image')
    .option('--symbols <elf>', "the ELF file with the ROM's symbols (default: the one beside it)")
    .option('--save <file>', 'a cartridge save or memory card to start with; it is only read')
    .option('--disc <image>', 'PS1: a disc to have in the drive')
    .option('--bios <file>', 'your own BIOS image; none is needed')
    .option('--clock <time>', 'GBA: where the cartridge clock starts, such as 2004-02-29T12:30')
    .addOption(new Option('--region <name>', "PS1: the console's region").choices(REGIONS))
    .addOption(new Option('--engine <name>', 'how code runs; both give the same results').choices(ENGINES))
    .option('--strict', 'count a hardware fault as a panic');
}

export function bootWith(rom: string, flags: BootFlags, more?: BootOptions): Machine {
  const { symbols, save, disc, bios, clock, region, engine, strict } = flags;
  return boot(rom, { symbols, save, disc, bios, clock, region, engine, strict, ...more });
}
