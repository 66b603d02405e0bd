import { InputFile, type FileSource } from '../base/files/read';
import type { FaultPattern } from '../faults/ignore';
import { NOTHING } from '../input/plug-lines';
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

/** The options with files in place of a save or cards that were given as bytes. `keep` writes one, and gives its path. */
export function withFiles(options: CheckedOptions, keep: (name: string, bytes: Uint8Array) => string): CheckedOptions {
  const kept = (name: string, given: FileSource): string =>
    typeof given === 'string' ? given : keep(name, new InputFile(given, 'save').read(Infinity, 'a save'));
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
