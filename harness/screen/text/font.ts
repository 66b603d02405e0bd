import { checkInteger, checkOptions, shown } from '../../base/arguments';
import { InputError } from '../../base/errors';
import { InputFile, type FileSource } from '../../base/files/read';
import { readArtwork } from '../../picture/png';

/** A sheet of equal cells, in reading order. Ink is whatever differs from its top left pixel. */
export interface Font {
  /** A PNG, by its path or as bytes. */
  image: FileSource;
  /** Of a cell. */
  width: number;
  height: number;
  /** One for each cell. */
  characters: string;
}

/** In `Glyph.inks`. */
export const PAPER = 0;

/** A cell cut down to its own inked columns, and to the rows that any cell inks. */
export interface Glyph {
  /** Several, if they look the same. */
  readonly characters: string[];
  /** Blank columns at the left of the cell. */
  readonly bearing: number;
  readonly width: number;
  /** For each pixel, `PAPER` or the number of its colour, from 1. */
  readonly inks: Uint16Array;
  readonly inkCount: number;
  /** The ink of its strokes, as against an outline, which a neighbour may share. */
  readonly stroke: number;
  /** Dots, dashes and bars are found in any picture, so they count only beside another letter. */
  readonly isDistinct: boolean;
}

export interface Typeface {
  readonly glyphs: readonly Glyph[];
  readonly cellWidth: number;
  readonly height: number;
}

const MAX_CELL_SIDE = 128;
const LEAST_DISTINCT_INK = 6;
const LEAST_DISTINCT_WIDTH = 3;

/** A cell's colours, with undefined for paper. */
type Rows = readonly (number | undefined)[][];

function span(count: number, isInked: (index: number) => boolean): [first: number, length: number] {
  const inked = Array.from({ length: count }, (_, index) => isInked(index));
  return [inked.indexOf(true), inked.lastIndexOf(true) - inked.indexOf(true) + 1];
}

/** The colours of the sheet, first that of the strokes, which lies least at the edges of the letters. */
function innermost(cells: readonly Rows[]): (number | undefined)[] {
  const scores = new Map<number | undefined, number>();
  for (const rows of cells) {
    rows.forEach((row, y) =>
      row.forEach((colour, x) => {
        const neighbours = [row[x - 1], row[x + 1], rows[y - 1]?.[x], rows[y + 1]?.[x]];
        if (colour !== undefined)
          scores.set(colour, (scores.get(colour) ?? 0) + Number(!neighbours.includes(undefined)));
      }),
    );
  }
  const ranked = [...scores].sort((a, b) => b[1] - a[1]);
  const colours = ranked.map(([colour]) => colour);
  const pixels = cells.flat(2);
  const countOf = (colour: number | undefined): number => pixels.filter((pixel) => pixel === colour).length;
  // Where neither of two lies within the other, one is a shadow, which the strokes partly cover.
  const hasShadow = ranked.length === 2 && 2 * ranked[0][1] < countOf(colours[0]);
  return hasShadow ? colours.sort((a, b) => countOf(b) - countOf(a)) : colours;
}

function glyphOf(character: string, rows: Rows, ranked: readonly (number | undefined)[]): Glyph {
  const [bearing, width] = span(rows[0].length, (x) => rows.some((row) => row[x] !== undefined));
  const [, inkedRows] = span(rows.length, (y) => rows[y].some((colour) => colour !== undefined));
  const pixels = rows.flatMap((row) => row.slice(bearing, bearing + width));
  const colours = [...new Set([undefined, ...pixels])];
  const inkCount = pixels.filter((colour) => colour !== undefined).length;
  const isBlock = colours.length === 2 && inkCount === width * inkedRows;
  const inks = Uint16Array.from(pixels, (colour) => colours.indexOf(colour));
  const stroke = colours.indexOf(ranked.find((colour) => colours.includes(colour)));
  const strokes = inks.filter((ink) => ink === stroke).length;
  const isDistinct = !isBlock && strokes >= LEAST_DISTINCT_INK && width >= LEAST_DISTINCT_WIDTH;
  return { characters: [character], bearing, width, inks, inkCount, stroke, isDistinct };
}

export function readFont(font: Font | undefined): Typeface {
  if (font === undefined) throw new InputError('Reading text needs the font: { image, width, height, characters }');
  checkOptions(font, ['image', 'width', 'height', 'characters']);
  const width = checkInteger('font.width', font.width, 1, MAX_CELL_SIDE);
  const height = checkInteger('font.height', font.height, 1, MAX_CELL_SIDE);
  if (typeof font.characters !== 'string')
    throw new InputError(`font.characters must be text, not ${shown(font.characters)}`);
  const file = new InputFile(font.image, 'font');
  const sheet = readArtwork(file);
  const characters = [...font.characters.normalize()];
  const columns = Math.floor(sheet.width / width);
  const room = columns * Math.floor(sheet.height / height);
  if (characters.length > room)
    throw file.error(`it has ${room} cells of ${width} x ${height}, too few for ${characters.length} characters`);

  const cells = characters
    .map((character, index) => {
      const corner = Math.floor(index / columns) * height * sheet.width + (index % columns) * width;
      const row = (y: number): (number | undefined)[] =>
        Array.from(sheet.pixels.subarray(corner + y * sheet.width).subarray(0, width), (colour) =>
          colour === sheet.pixels[0] ? undefined : colour,
        );
      return { character, rows: Array.from({ length: height }, (_, y) => row(y)) };
    })
    .filter(({ character, rows }) => /\S/.test(character) && rows.flat().some((colour) => colour !== undefined));
  if (cells.length === 0) throw file.error('none of its cells has any ink');
  const [top, inkedHeight] = span(height, (y) =>
    cells.some(({ rows }) => rows[y].some((colour) => colour !== undefined)),
  );

  const ranked = innermost(cells.map(({ rows }) => rows));
  const byLook = new Map<string, Glyph>();
  for (const { character, rows } of cells) {
    const glyph = glyphOf(character, rows.slice(top, top + inkedHeight), ranked);
    const look = glyph.inks.join();
    if (byLook.has(look)) byLook.get(look)?.characters.push(character);
    else byLook.set(look, glyph);
  }
  return { glyphs: [...byLook.values()], cellWidth: width, height: inkedHeight };
}
