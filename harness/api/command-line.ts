import { InputFile, type FileSource } from '../base/files/read';
import type { FaultPattern } from '../faults/ignore';
import { NOTHING } from '../input/plug-lines';
import type { Keep } from '../session/driver';
import { describeClock, type CheckedOptions } from './boot-options';

/** What `--ignore-faults` takes: kinds between commas, or else JSON. */
function patternsText(patterns: readonly FaultPattern[]): string | undefined {
  if (patterns.some((pattern) => pattern.file ?? pattern.function)) return JSON.stringify(patterns);
  return patterns.map(({ kind }) => kind).join() || undefined;
}

/** What `--pads` and `--cards` take: entries between commas, or JSON if a path has one. Bytes stay bytes. */
function portsText(choices: readonly (FileSource | null | undefined)[] = []): FileSource | undefined {
  const words = choices.map((choice) => (choice === null ? NOTHING : (choice ?? '')));
  const bytes = words.find((word) => typeof word === 'object');
  return (
    bytes ?? (words.some((word) => /^\[|,/.test(String(word))) ? JSON.stringify(words) : words.join() || undefined)
  );
}

const fileFor = (name: string, given: FileSource, keep: Keep): string =>
  typeof given === 'string' ? given : keep(name, new InputFile(given, name).read(Infinity, 'a file'));

/** The options with files in place of a save or cards that were given as bytes. */
export function withFiles(options: CheckedOptions, keep: Keep): CheckedOptions {
  const kept = (name: string, given: FileSource): string => fileFor(name, given, keep);
  const { save, cards } = options;
  return {
    ...options,
    save: save && kept('start.sav', save),
    cards: cards?.map((card, port) => card && kept(`slot-${port + 1}.mcd`, card)),
  };
}

/** The arguments of `jest-rom run` that boot the same machine. Undefined where something was given as bytes. */
export function commandLineOf(source: FileSource, options: CheckedOptions): string[] | undefined {
  const { symbols, save, disc, bios, region, clock, exitCall, strict, sanitize, allocator, dirtyRam, ignoreFaults } =
    options;
  const flags: Record<string, FileSource | number | boolean | undefined> = {
    symbols,
    'no-symbols': symbols === false,
    save,
    pads: portsText(options.pads),
    cards: portsText(options.cards),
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

/** The same for the `boot` line of a replay. */
export function bootLineOf(
  source: FileSource,
  given: CheckedOptions,
  keep: Keep | undefined,
): { path: string; options: object } | undefined {
  const path = keep ? fileFor('player.gba', source, keep) : source;
  const checked = keep ? withFiles(given, keep) : given;
  if (typeof path !== 'string' || !commandLineOf(path, checked)) return undefined;
  const { clock, strict, sanitize, ignoreFaults } = checked;
  const options = {
    ...checked,
    clock: clock === undefined ? undefined : describeClock(clock),
    strict: strict || undefined,
    sanitize: sanitize || undefined,
    ignoreFaults: ignoreFaults.length > 0 ? ignoreFaults : undefined,
    logCapacity: undefined,
    allowPanic: checked.allowPanic || undefined,
    engine: undefined,
  };
  return { path, options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) };
}
