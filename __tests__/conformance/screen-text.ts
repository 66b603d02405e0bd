import type { Screen } from '../../harness/api';

const SIDE = 8;
const GLYPH_BYTES = 2 * SIDE * SIDE;
const FIRST_VISIBLE = 0x21;

/** Reads text that was drawn in a font of 8 x 8 glyphs, stored as 15-bit pixels in ASCII order. */
export function screenText(screen: Screen, font: Buffer): string[] {
  const key = (pixel: (x: number, y: number) => number): string => {
    let text = '';
    for (let at = 0; at < SIDE * SIDE; at++) text += String.fromCharCode(pixel(at % SIDE, Math.floor(at / SIDE)));
    return text;
  };
  const characters = new Map<string, string>();
  for (let code = font.length / GLYPH_BYTES - 2; code >= FIRST_VISIBLE; code--) {
    const glyph = key((x, y) => font.readUInt16LE(code * GLYPH_BYTES + 2 * (y * SIDE + x)) & 0x7fff);
    if (/[\w:/-]/.test(String.fromCharCode(code))) characters.set(glyph, String.fromCharCode(code));
  }

  const pixels = Array.from({ length: screen.height }, (_, y) =>
    String.fromCharCode(...Array.from({ length: screen.width }, (_, x) => screen.pixel(x, y))),
  );
  const lines: string[] = [];
  for (let top = 0; top + SIDE <= screen.height; top++) {
    const rows = pixels.slice(top, top + SIDE);
    let line = '';
    for (let left = 0; left + SIDE <= screen.width;) {
      const character = characters.get(rows.map((row) => row.slice(left, left + SIDE)).join(''));
      line += character ?? ' ';
      left += character ? SIDE : 1;
    }
    if (/[A-Z0-9]/.test(line)) lines.push(line.trim().replace(/ +/g, ' '));
  }
  return lines;
}
