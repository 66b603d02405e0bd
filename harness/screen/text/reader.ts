/** Reads text from pixels, so that tiles, sprites, bitmaps and polygons are all the same to it. */
import type { Picture } from '../../../cores/core';
import { shown } from '../../base/arguments';
import { InputError } from '../../base/errors';
import type { Rectangle } from '../../base/rectangle';
import type { Platform } from '../../consoles/platform';
import { regionOf } from '../../picture/compare';
import { undithered } from './dither';
import { readFont, type Font, type Glyph, type Typeface } from './font';
import { linesOf, type Witness } from './lines';
import { Page, type Hit } from './page';
import { LIKELY_SPACE, spell, UNLIKELY_SPACE } from './spelling';

export interface TextOptions {
  font: Font;
  /** Read only this part of the screen. */
  region?: Rectangle;
}

/** `doubtful`: shapes that spell the text are there, and so little marks them out that they may be scenery. */
export type Finding = 'found' | 'doubtful' | 'absent';

/** The pixels of a word that scenery does not make by chance. */
const LEAST_TELLING_INK = 9;

/** Each place in a row where these glyphs follow one another. */
const placesOf = (word: readonly Glyph[], row: readonly Hit[]): Hit[][] =>
  row
    .map((_, start) => row.slice(start, start + word.length))
    .filter((hits) => word.every((glyph, i) => hits[i]?.glyph === glyph));

const isTelling = (hits: readonly Hit[]): boolean =>
  hits.length > 1 &&
  hits.every(({ isClear }) => isClear) &&
  hits.reduce((sum, { inked }) => sum + inked.length, 0) >= LEAST_TELLING_INK;

/** A dot that touches more of its colour is the end of a line. */
const isPossible = (hits: readonly Hit[]): boolean => hits.every(({ isClear, inked }) => isClear || inked.length > 1);

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

export class TextReader {
  private readonly face: Typeface;
  private readonly region: Rectangle | undefined;

  constructor(
    { font, region }: Partial<TextOptions>,
    private readonly platform: Pick<Platform, 'dithers'> = {},
  ) {
    this.face = readFont(font);
    this.region = region;
  }

  /** A line for each height at which there is text, with one space for any gap. */
  read(screen: Picture): string {
    return this.readingOf(this.pageOf(screen))().replaceAll(LIKELY_SPACE, ' ').replaceAll(UNLIKELY_SPACE, '');
  }

  /**
   * Gives a test for the text. Characters that look the same stand for one another, and a space for any gap or the end
   * of a line. Throws for what this font could never show, which would always pass under `.not`.
   */
  finder(text: string): (screen: Picture) => Finding {
    const glyphOf = (character: string): Glyph => {
      const glyph = this.face.glyphs.find(({ characters }) => characters.includes(character));
      if (!glyph) throw new InputError(`The font has no ${shown(character)}, or its cell is blank`);
      return glyph;
    };
    const words = (text.normalize().match(/\S+/g) ?? []).map((word) => [...word].map(glyphOf));
    const glyphs = [...new Set(words.flat())].sort((a, b) => b.inkCount - a.inkCount);
    if (glyphs.length === 0) throw new InputError(`The text to find must not be blank, as ${shown(text)} is`);
    const anyOf = ({ characters }: Glyph): string => `[${characters.map(literal).join('')}]`;
    const pattern = new RegExp(
      words.map((word) => word.map(anyOf).join(`[${LIKELY_SPACE}${UNLIKELY_SPACE}]?`)).join('\\s'),
      'u',
    );
    return (screen) => {
      const page = this.pageOf(screen);
      // Most frames lack one of the letters, which is far quicker to see than all that they say.
      if (glyphs.some((glyph) => page.hitsOf(glyph).length === 0)) return 'absent';
      const read = this.readingOf(page);
      const isSpelledBy = (counts: (hits: readonly Hit[]) => boolean): boolean =>
        pattern.test(read((row) => words.some((word) => placesOf(word, row).some(counts))));
      if (pattern.test(read()) || isSpelledBy(isTelling)) return 'found';
      return isSpelledBy(isPossible) ? 'doubtful' : 'absent';
    };
  }

  private pageOf(screen: Picture): Page {
    return new Page(this.platform.dithers ? undithered(screen) : screen, regionOf(screen, this.region), this.face);
  }

  /** Gives a way to read the page, with its doubtful gaps. */
  private readingOf(page: Page): (witness?: Witness) => string {
    const { face } = this;
    const hits = face.glyphs.flatMap((glyph) => page.hitsOf(glyph));
    return (witness) =>
      linesOf(hits, face, page, (row) => page.holdsOnly(row) || witness?.(row) === true)
        .map((row) => spell(row, face))
        .join('\n');
  }
}
