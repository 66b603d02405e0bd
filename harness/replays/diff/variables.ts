import { InputError } from '../../base/errors';
import { grouped, hex, plural } from '../../base/format';
import { describePlace } from '../../messages/panic';
import { gameState } from '../../parts';
import type { Addresses } from './addresses';
import { sideBySide, type Aspect } from './aspects';
import type { Build } from './build';
import { sharedGlobals } from './globals';
import { ValueComparer, both, type ChangedValue, type Pair } from './values';

/** Finding who wrote one takes a replay of each build. */
const MAX_LISTED = 5;
const MAX_NAMED = 20;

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
      const more = rest.length > 0 ? [`and ${rest.length} more: ${rest.slice(0, MAX_NAMED).join(', ')}`] : [];
      return [...changes.slice(0, MAX_LISTED).flatMap(describe), ...more];
    },
    verdict: `the same, in ${plural(globals.length, 'global')}`,
  };
}

/** `, written at src/hero.c:31 in frame 58` */
function writerOf({ session }: Build, path: string): string {
  try {
    const change = gameState().historyOf(session, path).at(-1);
    if (!change) return ', as it was from the start';
    if (change.by === 'test') return ', set by the replay';
    const place = change.source ? describePlace(change.source) : hex(change.backtrace[0]?.address);
    const writer = change.by === 'CPU' ? '' : ` by ${change.by}`;
    return `, written${writer} at ${place} in frame ${grouped(change.frame)}`;
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}
