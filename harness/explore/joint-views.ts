/** Guesses which watched bytes make up a place together. A place in a maze is neither a new x nor a new y. */
import type { Variable } from './variable';
import type { WatchList } from './watch-list';

/** So many variables are tried in pairs: those whose own views reach furthest, and at least so many steps. */
const PAIRED = 10;
const LEAST_REACH = 3;
const MAX_PAIRS = 5;
/** The best are also seen with what seldom changes, such as keys, and with all that changes along with them. */
const MAX_ENRICHED = 2;
const MAX_CONTEXT = 8;
const SELDOM = 1 / 4;
const FEW_VALUES = 12;
const KINDRED = 0.3;
const STILL = 0.7;
/** In bytes. */
const NEIGHBOURS = 8;
/** Against a single byte's, whose map is often only the shadow of a joint one. */
const MERITS = { pair: 1.4, seldom: 1.4, kin: 1.1 };

export interface Plan {
  /** The same for as long as it is the same view. */
  readonly name: string;
  readonly own: readonly Variable[];
  readonly context: readonly Variable[];
  readonly merit: number;
}

const areNeighbours = (a: Variable, b: Variable): boolean => b.offset - a.offset <= NEIGHBOURS;

const nameOf = (kind: string, own: readonly Variable[]): string => `${kind} ${own.map(({ offset }) => offset).join()}`;

/** `known` has the names of the views that there are, which are not given up lightly. */
export function jointViews(
  list: WatchList,
  variables: readonly Variable[],
  reachOf: (variable: Variable) => number,
  known: ReadonlyMap<string, unknown>,
): Plan[] {
  const depthOf = (variable: Variable): number =>
    (variable.calm * variable.order ** 2 * reachOf(variable)) / (reachOf(variable) + 2 * LEAST_REACH);
  const steered = variables.filter(({ isPlace }) => isPlace).sort((a, b) => a.offset - b.offset);
  const moved = steered.filter((variable) => reachOf(variable) > 0);
  const deepest = moved
    .filter((a, index) => !moved.slice(0, index).some((b) => reachOf(b) >= LEAST_REACH && list.areCopies(a, b)))
    .sort((a, b) => depthOf(b) - depthOf(a))
    .slice(0, PAIRED);
  const deep = deepest.filter((variable) => reachOf(variable) >= LEAST_REACH);
  // A y that has hardly moved yet is known by lying beside the x.
  const pairs = deepest
    .flatMap((a) => deepest.filter((b) => a.offset < b.offset).map((b) => [a, b]))
    .filter(([a, b]) =>
      areNeighbours(a, b) ? deep.includes(a) || deep.includes(b) : deep.includes(a) && deep.includes(b),
    )
    .map(([a, b]) => {
      const bonus = (areNeighbours(a, b) ? 4 : 1) * (known.has(nameOf('pair', [a, b])) ? 2 : 1);
      return { own: [a, b], score: bonus * depthOf(a) * depthOf(b) * list.kinship(a, b) };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_PAIRS)
    .map(({ own }) => own);

  const plan = (
    kind: keyof typeof MERITS,
    own: readonly Variable[],
    isContext?: (other: Variable) => boolean,
  ): Plan[] => {
    const context = steered.filter((other) => !own.includes(other) && other.calm > STILL && isContext?.(other));
    const merit = MERITS[kind] * Math.min(...own.map(({ calm, order }) => calm * order ** 2));
    return isContext && context.length === 0
      ? []
      : [{ name: nameOf(kind, own), own, context: context.slice(0, MAX_CONTEXT), merit }];
  };
  const best = pairs.slice(0, MAX_ENRICHED);
  const holds = variables.filter((variable) => variable.isEcho && reachOf(variable) > 3 * LEAST_REACH);
  const lone = [...deep, ...holds]
    .filter((variable, rank) => rank === 0 || !best.flat().includes(variable))
    .slice(0, MAX_ENRICHED);
  return [
    ...pairs.flatMap((own) => plan('pair', own)),
    ...[...best, ...lone.map((variable) => [variable])].flatMap((own) =>
      plan(
        'seldom',
        own,
        (other) => other.trips < SELDOM * own[0].trips && other.values <= FEW_VALUES && other.isLasting,
      ),
    ),
    ...best.flatMap((own) =>
      plan('kin', own, (other) => deep.includes(other) && list.kinship(own[0], other) > KINDRED),
    ),
  ];
}
