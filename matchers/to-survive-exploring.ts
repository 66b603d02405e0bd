import { messageOf } from '../harness/base/errors';
import { plural } from '../harness/base/format';
import type { ExploreFailure, ExploreOptions } from '../harness/explore/options';
import { describePanic } from '../harness/messages/panic';
import { listed } from '../harness/messages/summary';
import { exploring } from '../harness/parts';
import { Driver } from '../harness/session/driver';
import type { Explanation } from './failure/message';
import { defineMatcher } from './support/define';

const SHOWN_LINES = 30;

function explainFailure({ session, origin }: Driver, { panic, error, script }: ExploreFailure): Explanation {
  const driver = new Driver(session.fork(), { ...origin, isTrial: true });
  driver.play(script);
  const what = panic ? describePanic(session.program, panic) : `In frame ${driver.frame}: ${messageOf(error)}`;
  const heading = `Exploring found it with this input, from frame ${session.core.frame}:`;
  const input = listed(heading, String(script).trimEnd().split('\n'), SHOWN_LINES);
  return { text: script.frames > 0 ? `${what}\n\n${input}` : what, driver };
}

export const toSurviveExploring = defineMatcher('toSurviveExploring', ({ driver, isNot }, options?: ExploreOptions) => {
  const { failures, frames, reached, hasReadButtons } = exploring().exploreUntilFailure(driver, options);
  const failure = failures.at(0);
  if (failure) return { pass: false, explain: () => explainFailure(driver, failure) };
  const explored = `${plural(frames, 'frame')} of exploring`;
  // Neither is a failure that `.not` could be asking for.
  const doubt = (text: string): { pass: boolean; explain(): Explanation } => ({
    pass: isNot,
    explain: () => ({ text }),
  });
  if (options?.until && !reached) return doubt(`Nothing failed, but until was not met in ${explored}.`);
  if (!hasReadButtons && !reached)
    return doubt(`The game never read the buttons in ${explored}, so nothing was tried.`);
  return { pass: true, explain: () => ({ text: `Nothing failed in ${explored}.` }) };
});
