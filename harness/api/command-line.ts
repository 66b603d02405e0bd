import type { FileSource } from '../base/files/read';
import type { FaultPattern } from '../faults/ignore';
import { describeClock, type CheckedOptions } from './boot-options';

/** What `--ignore-faults` takes: kinds between commas, or else JSON. */
function patternsText(patterns: readonly FaultPattern[]): string | undefined {
  if (patterns.some((pattern) => pattern.file ?? pattern.function)) return JSON.stringify(patterns);
  return patterns.map(({ kind }) => kind).join() || undefined;
}

/** The arguments of `jest-rom run` that boot the same machine. Undefined where something was given as bytes. */
export function commandLineOf(source: FileSource, options: CheckedOptions): string[] | undefined {
  const { symbols, save, disc, bios, region, clock, exitCall, strict, sanitize, allocator, dirtyRam, ignoreFaults } =
    options;
  const flags: Record<string, FileSource | number | boolean | undefined> = {
    symbols,
    'no-symbols': symbols === false,
    save,
    disc,
    bios,
    region,
    clock: clock === undefined ? undefined : describeClock(clock),
    'exit-swi': exitCall?.swi,
    'exit-register': exitCall?.register,
    strict,
    sanitize,
    allocator: allocator && `${allocator.allocate},${allocator.free}`,
    'dirty-ram': dirtyRam,
    'ignore-faults': patternsText(ignoreFaults),
  };
  const given = Object.entries(flags).filter(([, value]) => value !== undefined && value !== false);
  if (typeof source !== 'string' || given.some(([, value]) => typeof value === 'object')) return undefined;
  return [source, ...given.flatMap(([name, value]) => (value === true ? [`--${name}`] : [`--${name}`, String(value)]))];
}
