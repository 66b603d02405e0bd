import { driverOf } from '../api/internals';
import type { Machine } from '../api/machine';
import { exploring } from '../parts';
import type { ExploreOptions, ExploreResult } from './options';

/** Plays forks of `game` in search of new code and new states, of failures, and of a goal. `game` itself stays as it is. */
export function explore(game: Machine, options?: ExploreOptions): ExploreResult {
  return exploring().exploreFully(driverOf(game), options);
}
