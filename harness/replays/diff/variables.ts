import { plural } from '../../base/format';
import type { Addresses } from './addresses';
import { sideBySide, type Aspect } from './aspects';
import type { Build } from './build';
import { sharedGlobals } from './globals';
import { ValueComparer, both, type ChangedValue, type Pair } from './values';

const MAX_LISTED = 8;

/** `ignored` has paths, each of which stands for its parts too. */
export function variablesAspect(builds: Pair<Build>, addresses: Addresses, ignored: readonly string[]): Aspect {
  const [old, now] = both(builds, ({ session }) => session.program);
  const label = 'Variables';
  // Two machines of one program cannot differ, and would take turns on one core for each word.
  if (old === now) return { label, differences: () => undefined };
  const globals = old.symbols && now.symbols ? sharedGlobals(old.symbols, now.symbols) : [];
  if (!old.symbols || !now.symbols || globals.length === 0)
    return { label, differences: () => undefined, verdict: 'not compared: that takes both ELF files, built with -g' };
  const variables = both([old.symbols, now.symbols], (symbols) => symbols.variables());
  const isIgnored = (path: string): boolean => ignored.includes(path);

  const describe = ({ path, texts }: ChangedValue): string[] => [
    path,
    ...sideBySide(both(texts, (text, side) => `${text}${writerOf(builds[side], path)}`)).map((line) => `  ${line}`),
  ];
  return {
    label,
    differences() {
      const sides = both(builds, ({ session }, side) => variables[side].placesIn(session.core));
      const comparer = new ValueComparer(sides, addresses, isIgnored);
      const changes = globals.flatMap(({ path, places }) => comparer.firstChange(path, places) ?? []);
      if (changes.length === 0) return undefined;
      const rest = changes.slice(MAX_LISTED).map(({ path }) => path);
      const more = rest.length > 0 ? [`and ${rest.length} more: ${rest.slice(0, 2 * MAX_LISTED).join(', ')}`] : [];
      return [...changes.slice(0, MAX_LISTED).flatMap(describe), ...more];
    },
    verdict: `the same, in ${plural(globals.length, 'global')}`,
  };
}

function writerOf(_build: Build, _path: string): string {
  return '';
}
