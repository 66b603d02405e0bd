/** Plays one replay on two builds, in step, and finds where they part. */
import { InputError } from '../../base/errors';
import { grouped, plural } from '../../base/format';
import type { Script } from '../../input/script';
import type { Driver } from '../../session/driver';
import { Addresses } from './addresses';
import { endAspect, logAspect, pictureAspect, soundAspect, type Aspect } from './aspects';
import { Build } from './build';
import { compareCycles } from './cycles';
import { both, type Pair } from './values';
import { variablesAspect } from './variables';

export interface DiffOptions {
  readonly script: Script;
  /** Default: the script's own end. */
  readonly lastFrame: number | undefined;
  /** Paths of variables to leave out. */
  readonly ignored: readonly string[];
  readonly afterFrame: () => void;
}

interface Finding {
  readonly frames: Pair<number>;
  readonly lines: readonly string[];
}

const describeFrames = ([old, now]: Pair<number>): string =>
  `frame ${grouped(old)}${old === now ? '' : ` (${grouped(now)} in the new build)`}`;

/** In the order in which they were found. */
function findDifferences(
  builds: Pair<Build>,
  aspects: readonly Aspect[],
  { afterFrame }: DiffOptions,
): Map<Aspect, Finding> {
  const [old, now] = builds;
  const findings = new Map<Aspect, Finding>();
  while (!old.isOver && !now.isOver) {
    old.reach(old.progress + 1);
    while (old.progress !== now.progress) {
      const [behind, ahead] = old.progress < now.progress ? [old, now] : [now, old];
      if (behind.isOver) break;
      behind.reach(ahead.progress);
    }
    if (old.isOver) now.reach(old.progress + 1);
    // Before the first frame, one may be at `main` and the other not.
    for (const aspect of builds.some(({ session }) => session.core.frame > 0) ? aspects : []) {
      const lines = findings.has(aspect) ? undefined : aspect.differences();
      if (!lines) continue;
      findings.set(aspect, { frames: [old.frame, now.frame], lines });
      aspect.stop?.();
    }
    afterFrame();
  }
  return findings;
}

export function diffBuilds(drivers: Pair<Driver>, options: DiffOptions): { isSame: boolean; text: string } {
  const sessions = both(drivers, ({ session }) => session);
  const programs = both(sessions, ({ program }) => program);
  const [oldConsole, newConsole] = both(programs, ({ core }) => core.spec.name.toUpperCase());
  if (oldConsole !== newConsole)
    throw new InputError(`The old build is for the ${oldConsole}, and the new one for the ${newConsole}`);
  const builds = both(drivers, (driver) => new Build(driver, options.script, options.lastFrame));
  const addresses = new Addresses(...programs);
  const aspects = [
    endAspect(builds),
    variablesAspect(builds, addresses, options.ignored),
    pictureAspect(builds),
    logAspect(builds, addresses),
    soundAspect(builds),
  ];
  let findings = new Map<Aspect, Finding>();
  const cycles = compareCycles(sessions, () => (findings = findDifferences(builds, aspects, options)));
  const [first] = findings.values();
  if (!first && builds[0].failure) throw new InputError(`The replay fails on both builds: ${builds[0].failure}`);

  const heading = first
    ? `The builds first differ in ${describeFrames(first.frames)}.`
    : `The builds do not differ in ${plural(builds[0].frame, 'frame')}.`;
  const found = [...findings].map(([{ label }, { frames, lines }]) =>
    [`${label}, from ${describeFrames(frames)}:`, ...lines].join('\n').replaceAll('\n', '\n  '),
  );
  const same = aspects
    .filter((aspect) => !findings.has(aspect))
    .map(({ label, verdict }) => `${label}: ${verdict ?? 'the same'}`);
  return { isSame: !first, text: [heading, ...found, [...same, cycles].join('\n')].filter(Boolean).join('\n\n') };
}
