/** The late part behind `explore` and `toSurviveExploring`. */
import type { Driver } from '../session/driver';
import { soloCrew, type Work } from './crew';
import { Exploration } from './exploration';
import { checkExploreOptions, type ExploreOptions, type ExploreResult } from './options';

/** A crew of one gives nothing to wait for. */
function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

function search(driver: Driver, options: ExploreOptions | undefined, wantsOneFailure: boolean): Exploration {
  const brief = checkExploreOptions(driver.spec, options);
  const root = driver.session.fork();
  const exploration = new Exploration(root, brief);
  exploration.wantsOneFailure = wantsOneFailure;
  finish(exploration.run(soloCrew(root, brief)));
  return exploration;
}

export function exploreFully(driver: Driver, options: ExploreOptions | undefined): ExploreResult {
  const exploration = search(driver, options, false);
  return exploration.resultWith(finish(exploration.covering()));
}

export function exploreUntilFailure(
  driver: Driver,
  options: ExploreOptions | undefined,
): ExploreResult & { hasReadButtons: boolean } {
  const exploration = search(driver, options, true);
  return { ...exploration.resultWith([]), hasReadButtons: exploration.hasReadButtons };
}
