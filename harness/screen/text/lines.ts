/** Picks, from all the glyphs that fit somewhere, the rows of them that best explain the picture. */
import { cached } from '../../symbols/lazy';
import type { Typeface } from './font';
import type { Hit, Page } from './page';

/** In cells: letters farther apart than this do not vouch for one another. */
const REACH = 2.5;
/** The share of that which may lie between the letters of a word. */
const WORD_SHARE = 0.2;
/** Where no letter is sure, as over noise of the text's own colour, so many different ones in a row are. */
const SURE_COMPANY = 3;
/** The pixels that a sign needs to count with no letter beside it. Commas and quotes have fewer. */
const LEAST_LONE_SIGN = 9;
/** Signs are more like scenery than letters are, so a row of them needs more different ones. */
const SURE_SIGNS = 5;
const LETTER = /[\p{L}\p{N}]/u;

const endOf = ({ x, glyph }: Hit): number => x + glyph.width;
/** Less a half, so that `m` beats `rn`. */
const worthOf = ({ shown, strays }: Hit): number => shown.length - strays - 0.5;
const totalOf = (hits: readonly Hit[]): number => hits.reduce((sum, hit) => sum + worthOf(hit), 0);

function groupBy(hits: readonly Hit[], keyOf: (hit: Hit) => number): Map<number, Hit[]> {
  const groups = new Map<number, Hit[]>();
  for (const hit of hits) cached(groups, keyOf(hit), () => []).push(hit);
  return groups;
}

interface Chain {
  readonly last: Hit;
  readonly before: Chain | undefined;
  readonly worth: number;
}

const takesStrokes = ({ shown }: Hit, other: Hit): boolean => shown.some((pixel) => other.inked.includes(pixel));

/** Outlines may be shared, but not strokes, nor half of a glyph that is more than its strokes. */
function clash(left: Hit, right: Hit): boolean {
  const shared = endOf(left) - right.x;
  if (shared <= 0) return false;
  if (shared > 2 || right.x <= left.x || takesStrokes(left, right) || takesStrokes(right, left)) return true;
  return [left, right].some(({ glyph, inked }) => glyph.inkCount > inked.length && 2 * shared >= glyph.width);
}

/** Of hits at one height: those that do not clash and are worth the most, from left to right. */
function bestRow(hits: readonly Hit[]): Hit[] {
  const chains: Chain[] = [];
  let settled: Chain | undefined;
  const better = (a: Chain | undefined, b: Chain): Chain => (a && a.worth >= b.worth ? a : b);
  for (const hit of hits.toSorted((a, b) => a.x - b.x)) {
    const open = chains.splice(0);
    for (const chain of open) {
      if (endOf(chain.last) <= hit.x) settled = better(settled, chain);
      else chains.push(chain);
    }
    const before = chains.filter(({ last }) => !clash(last, hit)).reduce(better, settled);
    chains.push({ last: hit, before, worth: (before?.worth ?? 0) + worthOf(hit) });
  }
  const row: Hit[] = [];
  for (let chain = chains.reduce(better, settled); chain; chain = chain.before) row.unshift(chain.last);
  return row;
}

function splitAtGaps(row: readonly Hit[], reach: number): Hit[][] {
  const runs: Hit[][] = [];
  row.forEach((hit, i) =>
    i > 0 && hit.x - endOf(row[i - 1]) <= reach ? runs[runs.length - 1].push(hit) : runs.push([hit]),
  );
  return runs;
}

/** Takes a row of one colour for text, though nothing in it says so. */
export type Witness = (row: readonly Hit[]) => boolean;

/** Keeps those of a colour that letters nearby, or the witness, vouch for. */
function vouched(hits: readonly Hit[], reach: number, witness: Witness): Hit[] {
  const byColour = groupBy(
    hits.toSorted((a, b) => a.x - b.x),
    ({ colour }) => colour,
  );
  const hasWord = (row: readonly Hit[], different: number): boolean =>
    splitAtGaps(row, reach * WORD_SHARE).some((word) => new Set(word.map(({ glyph }) => glyph)).size >= different);
  const isText = (run: readonly Hit[]): boolean => {
    const row = bestRow(run);
    const distinct = row.filter(({ glyph }) => glyph.isDistinct);
    const letters = distinct.filter(({ glyph }) => LETTER.test(glyph.characters[0]));
    return (
      letters.some(({ isSure }) => isSure) ||
      hasWord(letters, SURE_COMPANY) ||
      hasWord(distinct, SURE_SIGNS) ||
      run.some(({ isSure, inked }) => isSure && inked.length >= LEAST_LONE_SIGN) ||
      witness(row)
    );
  };
  return [...byColour.values()].flatMap((same) => splitAtGaps(same, reach).filter(isText).flat());
}

/** Top to bottom, each from left to right. */
export function linesOf(hits: readonly Hit[], { cellWidth }: Typeface, page: Page, witness: Witness): Hit[][] {
  const reach = REACH * cellWidth;
  const runs = [...groupBy(hits, ({ y }) => y).values()].flatMap((row) =>
    splitAtGaps(bestRow(vouched(row, reach, witness)), reach),
  );
  // The same ink may fit another letter at another height: a `p` as a `P`.
  const taken = new Map<number, number>();
  // Text that is drawn twice has a shadow, of which the thin letters show whole.
  const isShadow = ({ inked, colour }: Hit): boolean =>
    inked.every((pixel) => page.neighboursOf(pixel).some((next) => (taken.get(next) ?? colour) !== colour));
  const kept = runs
    .sort((a, b) => totalOf(b) - totalOf(a))
    .flatMap((run) => {
      const free = vouched(
        run.filter((hit) => !hit.inked.some((pixel) => taken.has(pixel)) && !isShadow(hit)),
        reach,
        witness,
      );
      for (const { inked, colour } of free) for (const pixel of inked) taken.set(pixel, colour);
      return free;
    });
  return [
    ...groupBy(
      kept.sort((a, b) => a.y - b.y || a.x - b.x),
      ({ y }) => y,
    ).values(),
  ];
}
