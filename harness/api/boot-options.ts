import { types } from 'node:util';
import type { Engine } from '../../cores/core';
import { checkChoice, checkFlag, checkInteger, checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import type { FileSource } from '../base/files/read';
import { checkFaultPatterns, type FaultPattern } from '../faults/ignore';
import type { Kind } from '../faults/kinds';
import type { PlugOptions } from '../plugs/actions';
import type { AllocatorNames } from '../session/sanitizing';

export interface BootOptions extends PlugOptions {
  /** The path of an ELF with the ROM's symbols. Default: one with the same stem beside the ROM. `false`: none. */
  symbols?: string | false;
  /** A `.sav` or `.mcd` file, or its bytes. It is only read. */
  save?: FileSource;
  /** PS1: a `.cue`, `.bin` or `.iso` to have in the drive while an EXE or ELF runs. */
  disc?: FileSource;
  /** Your own BIOS image. None is needed. */
  bios?: FileSource;
  /** GBA: where the cartridge clock starts, such as `'2004-02-29 12:30'`. A `Date` counts by its UTC fields. */
  clock?: string | Date | number;
  /** PS1. Default: the disc's, or else `'ntsc'`. */
  region?: 'ntsc' | 'pal';
  /** How many log records are kept. Default 10,000. */
  logCapacity?: number;
  /** A panic that no `toHavePanicked` claims does not fail the test. */
  allowPanic?: boolean;
  /** A fault counts as a panic. */
  strict?: boolean;
  /** Looks for unset values, overruns, freed blocks and races. Each is a fault, and counts as a panic. */
  sanitize?: boolean;
  /** The game's own pair of functions for a heap or a pool, for `sanitize` and `memory()`. */
  allocator?: AllocatorNames;
  /** RAM starts as this seed's noise, and not as zeros. */
  dirtyRam?: number;
  /** Faults and warnings to leave out of every list and verdict: by kind, or by any of kind, file and function. */
  ignoreFaults?: readonly (Kind | FaultPattern)[];
  /** Both give the same results. Default `'compiled'`. */
  engine?: Engine;
  /** GBA: a BIOS call that ends the program, and the number of the register that holds the exit code. */
  exitCall?: { swi: number; register: number };
}

export interface CheckedOptions extends Omit<BootOptions, 'clock'> {
  /** Seconds since 2000 began. */
  clock?: number;
  logCapacity: number;
  allowPanic: boolean;
  strict: boolean;
  ignoreFaults: readonly FaultPattern[];
  engine: Engine;
}

export const ENGINES = ['compiled', 'interpreter'] as const;
export const REGIONS = ['ntsc', 'pal'] as const;

export const BOOT_OPTIONS = [
  'symbols',
  'save',
  'pads',
  'cards',
  'disc',
  'bios',
  'clock',
  'region',
  'logCapacity',
  'allowPanic',
  'strict',
  'sanitize',
  'allocator',
  'dirtyRam',
  'ignoreFaults',
  'engine',
  'exitCall',
] as const;
const DEFAULT_LOG_CAPACITY = 10_000;
const CLOCK_START = Date.UTC(2000, 0);
const CLOCK_END = Date.UTC(2100, 0);
const DATE_AND_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?Z?)?$/;

/** Not `Date.parse` alone: it reads a time in the host's zone, and takes February 30. */
function parseClock(text: string): number {
  const [, date, time = '00:00', seconds = ':00'] = DATE_AND_TIME.exec(text) ?? [];
  const written = `${date}T${time}${seconds}.000Z`;
  return new Date(written).toJSON() === written ? Date.parse(written) : NaN;
}

function checkClock(clock: unknown): number {
  const time = typeof clock === 'string' ? parseClock(clock) : types.isDate(clock) ? clock.getTime() : clock;
  if (typeof time === 'number' && time >= CLOCK_START && time < CLOCK_END)
    return Math.floor((time - CLOCK_START) / 1000);
  throw new InputError(`clock must be a time from 2000 to 2099, such as '2004-02-29 12:30', not ${shown(clock)}`);
}

export const describeClock = (seconds: number): string => new Date(CLOCK_START + seconds * 1000).toJSON().slice(0, 19);

function checkExitCall(given: NonNullable<BootOptions['exitCall']>): BootOptions['exitCall'] {
  const { swi, register } = checkOptions(given, ['swi', 'register']);
  return {
    swi: checkInteger('exitCall.swi', swi, 0, 0xff),
    register: checkInteger('exitCall.register', register, 0, 15),
  };
}

function checkAllocator(given: AllocatorNames): AllocatorNames {
  const { allocate, free } = checkOptions(given, ['allocate', 'free']);
  if (typeof allocate === 'string' && typeof free === 'string') return { allocate, free };
  throw new InputError(`allocator takes the names of two functions, as { allocate, free }, not ${shown(given)}`);
}

export function checkBootOptions(options: BootOptions | undefined): CheckedOptions {
  const given = checkOptions(options, BOOT_OPTIONS);
  const { symbols, clock, region, exitCall, allocator, dirtyRam } = given;
  if (symbols !== undefined && symbols !== false && typeof symbols !== 'string') {
    throw new InputError(`symbols must be the path of an ELF file, or false, not ${shown(symbols)}`);
  }
  return {
    ...given,
    clock: clock === undefined ? undefined : checkClock(clock),
    region: region === undefined ? undefined : checkChoice('region', region, REGIONS),
    logCapacity: checkInteger('logCapacity', given.logCapacity ?? DEFAULT_LOG_CAPACITY, 1),
    allowPanic: checkFlag('allowPanic', given.allowPanic ?? false),
    strict: checkFlag('strict', given.strict ?? false),
    sanitize: checkFlag('sanitize', given.sanitize ?? false),
    allocator: allocator === undefined ? undefined : checkAllocator(allocator),
    dirtyRam: dirtyRam === undefined ? undefined : checkInteger('dirtyRam', dirtyRam, 0, 0xffffffff),
    ignoreFaults: checkFaultPatterns(given.ignoreFaults ?? []),
    engine: checkChoice('engine', given.engine ?? 'compiled', ENGINES),
    exitCall: exitCall === undefined ? undefined : checkExitCall(exitCall),
  };
}
