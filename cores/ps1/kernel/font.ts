/** The ROM's two fonts, at the addresses of Sony's: 8 x 15 by ASCII, and 16 x 15 by Shift JIS. */
import type { Context } from './context';
import { BOX_CHARACTER, FIRST_CHARACTER, GLYPH_HEIGHT, GLYPH_WIDTH, glyphRow } from './glyphs';
import { Rom, ROM_START } from './layout';
import type { Service } from './routine';

const ROWS = 15;
const WIDE_SIZE = 2 * ROWS;

/** The codes of JIS X 0208 that are not kanji. The ROM holds them in this order, with no gaps. */
// prettier-ignore
const SYMBOL_RANGES = [
  [0x8140, 0x817e], [0x8180, 0x81ac], [0x81b8, 0x81bf], [0x81c8, 0x81ce], [0x81da, 0x81e8], [0x81f0, 0x81f7],
  [0x81fc, 0x81fc], [0x824f, 0x8258], [0x8260, 0x8279], [0x8281, 0x829a], [0x829f, 0x82f1], [0x8340, 0x837e],
  [0x8380, 0x8396], [0x839f, 0x83b6], [0x83bf, 0x83d6], [0x8440, 0x8460], [0x8470, 0x847e], [0x8480, 0x8491],
  [0x849f, 0x84be],
];
const SYMBOL_COUNT = 524;
const [FIRST_KANJI, LAST_KANJI] = [0x889f, 0x9872];
const CODES_PER_LEAD_BYTE = 188;

const UNDRAWN = '·';
const FIRST_DIGIT = 147;
const PUNCTUATION = ' ,.,.·:;?!··\'`·^·_·········---/\\~·|··`\'""()[][]{}<>········+-·x·=·<>·······\'"··$··%#&*@';
const ALPHANUMERICS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
/** What the first symbols look like in ASCII. */
const LOOKALIKES = PUNCTUATION.padEnd(FIRST_DIGIT, UNDRAWN) + ALPHANUMERICS;

/** Twice as high, and as wide as `bytesPerRow` says. The leftmost pixel is the top bit of the first byte. */
function draw(rom: Uint8Array, start: number, character: number, bytesPerRow: number): void {
  const margin = 2 * bytesPerRow - 1;
  for (let y = 0; y < GLYPH_HEIGHT; y++) {
    const bits = glyphRow(character, y, bytesPerRow) << ((8 - GLYPH_WIDTH) * bytesPerRow - margin);
    for (let byte = 0, at = start + 2 * y * bytesPerRow; byte < bytesPerRow; byte++, at++) {
      rom[at] = rom[at + bytesPerRow] = bits >> (8 * (bytesPerRow - 1 - byte));
    }
  }
}

export function drawFonts(rom: Uint8Array): void {
  for (let character = FIRST_CHARACTER + 1; character < BOX_CHARACTER; character++) {
    draw(rom, Rom.NarrowFont + (character - FIRST_CHARACTER - 1) * ROWS, character, 1);
  }
  for (let index = 0; index < LOOKALIKES.length; index++) {
    if (LOOKALIKES[index] !== UNDRAWN) draw(rom, Rom.WideFont + index * WIDE_SIZE, LOOKALIKES.charCodeAt(index), 2);
  }
  draw(rom, Rom.WideFont + SYMBOL_COUNT * WIDE_SIZE, BOX_CHARACTER, 2);
}

const isKanji = (code: number): boolean => code >= FIRST_KANJI && code <= LAST_KANJI;
/** Second bytes run from 40h to FCh, leaving out 7Fh. */
const ordinal = (code: number): number => (code >> 8) * CODES_PER_LEAD_BYTE + (code & 0xff) - ((code >> 7) & 1);

/** A character's place among the symbols or among the kanji, or -1. */
function indexOf(code: number): number {
  if (isKanji(code)) return ordinal(code) - ordinal(FIRST_KANJI);
  let index = 0;
  for (const [first, last] of SYMBOL_RANGES) {
    if (code >= first && code <= last) return index + code - first;
    index += last - first + 1;
  }
  return -1;
}

function addressOf(k: Context, code: number): number {
  const index = indexOf(code);
  if (index < 0) return -1;
  const isDrawn = !isKanji(code) && (LOOKALIKES[index] ?? UNDRAWN) !== UNDRAWN;
  if (!isDrawn) k.unsupported("The kernel's font has only the characters of ASCII; others show as a box");
  return ROM_START + Rom.WideFont + (isDrawn ? index : SYMBOL_COUNT) * WIDE_SIZE;
}

export const FONT: Service = {
  routines: { Krom2RawAdd: (k, code) => addressOf(k, code & 0xffff), Krom2Offset: (_, code) => indexOf(code & 0xffff) },
};
