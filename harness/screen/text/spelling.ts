/** Turns a row of glyphs into characters. A space has no ink, so it is told from the gaps. */
import type { Typeface } from './font';
import type { Hit } from './page';

/** A gap that could be a space or wide spacing, and which of them it more likely is. */
export const LIKELY_SPACE = '\u2009';
export const UNLIKELY_SPACE = '\u200a';

/** In pixels more than the letters' own spacing. */
const LEAST_SPACE = 2;
const SURE_SPACE = 4;
const WIDEST_SPACING = 2;
/** Fewer steps could be equal by chance. */
const STEPS_TO_SHOW_PITCH = 4;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
const between = (row: readonly Hit[], measure: (left: Hit, right: Hit) => number): number[] =>
  row.slice(1).map((hit, i) => measure(row[i], hit));

const cellOf = ({ x, glyph }: Hit): number => x - glyph.bearing;
const stepsOf = (row: readonly Hit[]): number[] => between(row, (left, right) => cellOf(right) - cellOf(left));

/** Undefined for text of variable width. */
function pitchOf(row: readonly Hit[], { cellWidth }: Typeface): number | undefined {
  // Texts that are far apart need not share a grid.
  const near = stepsOf(row).filter((step) => step <= 3 * cellWidth);
  const common = near.reduce(gcd, 0);
  const widest = Math.max(...row.map(({ glyph }) => glyph.width));
  if (near.length >= STEPS_TO_SHOW_PITCH && common >= widest && common < 2 * cellWidth) return common;
  return common % cellWidth === 0 ? cellWidth : undefined;
}

/** Where the letters stand on a grid, a dot that does not is part of the background. */
function withoutSpecks(row: readonly Hit[], face: Typeface): readonly Hit[] {
  const letters = row.filter(({ glyph }) => glyph.isDistinct);
  const pitch = letters.length > STEPS_TO_SHOW_PITCH ? pitchOf(letters, face) : undefined;
  const isOnGrid = (hit: Hit): boolean => letters.some((letter) => (cellOf(hit) - cellOf(letter)) % (pitch ?? 1) === 0);
  return pitch ? row.filter(isOnGrid) : row;
}

/** What stands between each glyph and the next. */
function gapsOf(row: readonly Hit[], face: Typeface): string[] {
  const pitch = pitchOf(row, face);
  if (pitch) return stepsOf(row).map((step) => (step > pitch ? ' ' : ''));

  const gaps = between(row, (left, right) => right.x - left.x - left.glyph.width);
  const spacing = Math.min(...gaps, WIDEST_SPACING);
  // Letters that all stand far apart, as in `A B`, may all have spaces between them.
  const showsSpacing = gaps.includes(spacing);
  const likely = gaps.includes(spacing + 1) ? LEAST_SPACE + 1 : LEAST_SPACE;
  return gaps.map((gap) => {
    const extra = gap - spacing;
    if (extra >= Math.max(SURE_SPACE, face.cellWidth / 2)) return ' ';
    return extra >= likely ? LIKELY_SPACE : extra >= LEAST_SPACE || !showsSpacing ? UNLIKELY_SPACE : '';
  });
}

const KINDS = [/\p{Nd}/u, /\p{Ll}/u, /\p{Lu}/u];

/** Of characters that look the same, such as O and 0, the one of the kind of its nearest neighbour in the word. */
function characterAt(row: readonly Hit[], gaps: readonly string[], index: number): string {
  const { characters } = row[index].glyph;
  for (const step of characters.length > 1 ? [-1, 1] : []) {
    for (let i = index + step; gaps[step < 0 ? i : i - 1] === ''; i += step) {
      const kinds = KINDS.filter((kind) => row[i].glyph.characters.some((other) => kind.test(other)));
      const alike = kinds.length === 1 && characters.find((character) => kinds[0].test(character));
      if (alike) return alike;
    }
  }
  return characters[0];
}

export function spell(hits: readonly Hit[], face: Typeface): string {
  const row = withoutSpecks(hits, face);
  const gaps = gapsOf(row, face);
  return row.map((_, i) => characterAt(row, gaps, i) + (gaps[i] ?? '')).join('');
}
