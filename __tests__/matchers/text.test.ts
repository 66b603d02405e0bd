import fc from 'fast-check';
import { PNG } from 'pngjs';
import { TextReader } from '../../harness/screen/text/reader';

/** Five columns and eight rows for each character; `#` is ink. */
const SHAPES = {
  P: '####. #...# #...# ####. #.... #.... #.... .....',
  p: '..... ..... ####. #...# #...# ####. #.... #....',
  F: '##### #.... #.... ####. #.... #.... #.... .....',
  E: '##### #.... #.... ####. #.... #.... ##### .....',
  H: '#...# #...# #...# ##### #...# #...# #...# .....',
  S: '.#### #.... #.... .###. ....# ....# ####. .....',
  O: '.###. #...# #...# #...# #...# #...# .###. .....',
  0: '.###. #...# #...# #...# #...# #...# .###. .....',
  1: '..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###. .....',
  l: '..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#.. .....',
  i: '..#.. ..... ..#.. ..#.. ..#.. ..#.. ..#.. .....',
  r: '..... ..... .#.#. .##.. .#... .#... .#... .....',
  n: '..... ..... ###.. #..#. #..#. #..#. #..#. .....',
  m: '..... ..... ####. #.#.# #.#.# #.#.# #.#.# .....',
  e: '..... ..... .##.. #..#. ####. #.... .###. .....',
  '.': '..... ..... ..... ..... ..... ..... ..#.. .....',
  '-': '..... ..... ..... .###. ..... ..... ..... .....',
};
const CHARACTERS = ` ${Object.keys(SHAPES).join('')}`;
const CELL = { width: 8, height: 10 };

const inkOf = (character) =>
  (SHAPES[character] ?? '')
    .split(' ')
    .flatMap((row, y) => [...row].flatMap((dot, x) => (dot === '#' ? [[x + 1, y + 1]] : [])));
const outlineOf = (character) =>
  inkOf(character).flatMap(([x, y]) => [
    [x - 1, y],
    [x + 1, y],
    [x, y - 1],
    [x, y + 1],
  ]);

const shadowOf = (character) => inkOf(character).map(([x, y]) => [x + 1, y]);

function font(edgeOf?) {
  const png = new PNG({ width: CELL.width * CHARACTERS.length, height: CELL.height });
  const put = (cell, dots, rgba) =>
    dots.forEach(([x, y]) => png.data.writeUInt32BE(rgba, 4 * (y * png.width + cell * CELL.width + x)));
  [...CHARACTERS].forEach((character, cell) => {
    if (edgeOf) put(cell, edgeOf(character), 0x000000ff);
    put(cell, inkOf(character), 0xffffffff);
  });
  return { image: PNG.sync.write(png), ...CELL, characters: CHARACTERS };
}

const [WIDTH, HEIGHT] = [160, 48];
const blank = (paint = () => 0) => ({
  width: WIDTH,
  height: HEIGHT,
  depth: 15,
  pixels: Uint16Array.from({ length: WIDTH * HEIGHT }, paint),
});

/** At a fixed `pitch`, or else with one pixel between letters and four more for a space. */
function write(screen, text, left, top, { colour = 0x7fff, pitch = 0, outline = undefined } = {}) {
  const placed = [...text].map((character) => {
    const xs = inkOf(character).map(([x]) => x);
    const origin = pitch || xs.length === 0 ? left : left - Math.min(...xs);
    left = pitch ? left + pitch : xs.length === 0 ? left + 4 : origin + Math.max(...xs) + 2;
    return [character, origin];
  });
  const put = (dotsOf, value) =>
    placed.forEach(([character, origin]) =>
      dotsOf(character).forEach(([x, y]) => (screen.pixels[(top + y) * WIDTH + origin + x] = value)),
    );
  if (outline !== undefined) put(outlineOf, outline);
  put(inkOf, colour);
  return screen;
}

function noise(seed, colours) {
  const values = fc.sample(fc.noBias(fc.nat(colours - 1)), { seed, numRuns: WIDTH * HEIGHT });
  return blank((_, i) => values[i]);
}

const reader = new TextReader({ font: font() });

test.each([8, 6, 0])('text is read at a pitch of %i, where 0 is variable', (pitch) => {
  const screen = write(write(blank(), 'Help me. 100', 3, 2, { pitch }), 'OPEn F-Prime', 20, 11, { pitch, colour: 31 });
  expect(reader.read(screen)).toBe('Help me. 100\nOPEn F-Prime');
});

test("text is read over noise, even noise that has the text's colour", () => {
  for (const [seed, colours] of [
    [1, 0x8000],
    [2, 16],
    [3, 16],
  ]) {
    expect(reader.read(noise(seed, colours))).toBe('');
    expect(reader.read(write(noise(seed, colours), 'HOPE Sem', 9, 20, { pitch: 8, colour: 5 }))).toBe('HOPE Sem');
  }
});

test('an outlined font is read in other colours, where the outline is lost in the background', () => {
  const outlined = new TextReader({ font: font(outlineOf) });
  expect(outlined.read(write(blank(), 'SHEll pen', 4, 4, { colour: 0x3e0, outline: 0 }))).toBe('SHEll pen');
  expect(outlined.read(write(noise(4, 200), 'SHEll pen', 4, 4, { colour: 0x3e0, outline: 31 }))).toBe('SHEll pen');
});

test('the shadow of text that is drawn twice is not read', () => {
  const screen = write(write(blank(), 'Hill 1-1', 5, 5, { colour: 31 }), 'Hill 1-1', 4, 4);
  expect(reader.read(screen)).toBe('Hill 1-1');
});

test('a letter with a shadow of its own is not taken for dots and dashes', () => {
  const screen = write(write(blank(), 'H-m.e-l', 5, 4, { colour: 31, pitch: 8 }), 'H-m.e-l', 4, 4, { pitch: 8 });
  expect(new TextReader({ font: font(shadowOf) }).read(screen)).toBe('H-m.e-l');
});

test('a lone letter is read between tight lines', () => {
  const screen = blank();
  ['HP    HP', 'HP    S', 'HP    HP'].forEach((line, row) => write(screen, line, 2, 2 + 8 * row, { pitch: 8 }));
  expect(reader.read(screen)).toBe('HP HP\nHP S\nHP HP');
});

test('two letters alone may have a narrow space between them', () => {
  expect(reader.finder('H r')(write(write(blank(), 'H', 3, 2), 'r', 11, 2))).toBe('found');
});

test('text is read through dithering, on a console that has it', () => {
  // The first row of the PS1's table, added to 8-bit channels.
  const dithered = (x) =>
    [250, 131, 60].reduce((all, channel, i) => all | (((channel + [-4, 0, -3, 1][x % 4]) >> 3) << (5 * i)), 0);
  const screen = write(blank(), 'HOPE 100', 3, 2, { pitch: 8 });
  screen.pixels = screen.pixels.map((pixel, i) => pixel && dithered(i));
  expect(new TextReader({ font: font() }, { dithers: true }).read(screen)).toBe('HOPE 100');
});

test('a line may change colour, and a region leaves out the rest', () => {
  const screen = write(write(blank(), 'HP', 0, 0, { pitch: 8 }), '10', 24, 0, { pitch: 8, colour: 31 });
  expect(reader.read(screen)).toBe('HP 10');
  expect(new TextReader({ font: font(), region: { x: 25, y: 1, width: 13, height: 7 } }).read(screen)).toBe('10');
});

test('boxes and bars are not text', () => {
  const screen = blank((_, i) => Number(i % WIDTH === 20 || i % WIDTH === 24 || Math.floor(i / WIDTH) % 6 === 0));
  expect(reader.read(screen)).toBe('');
});

test('a search tells letters that hold one another apart, and not those that look the same', () => {
  const screen = write(write(blank(), 'EPO m', 3, 2), 'Hi', 3, 12);
  const finds = (text) => reader.finder(text)(screen) !== 'absent';
  const isMissed = (text) => reader.finder(text)(screen) !== 'found';
  expect(['EPO', 'EP0', 'O m', 'm Hi', 'PO  m'].filter(isMissed)).toEqual([]);
  expect(['FPO', 'EpO', 'EPOm', 'E PO', 'rn', 'Hl', 'l'].filter(finds)).toEqual([]);
});

describe('dots, dashes and bars with no letter near', () => {
  const screen = () => write(write(write(blank(), 'HOPE', 3, 2), 'l', 100, 20), '-.-l', 10, 30);

  test('are read where the region holds nothing else', () => {
    const inRegion = (x, y) => new TextReader({ font: font(), region: { x, y, width: 30, height: 12 } });
    expect(inRegion(90, 19).read(screen())).toBe('l');
    expect(inRegion(5, 29).read(screen())).toBe('-.-l');
    expect(inRegion(90, 19).finder('l')(screen())).toBe('found');
    expect(inRegion(90, 19).finder('.')(screen())).toBe('absent');
  });

  test('are elsewhere found if they are many, and never called absent if they are few', () => {
    const findings = ['-.-l', '.-l', 'l', '-.', 'l-', '..'].map((text) => reader.finder(text)(screen()));
    expect(findings).toEqual(['found', 'found', 'doubtful', 'doubtful', 'absent', 'absent']);
    expect(reader.read(screen())).toBe('HOPE');
  });
});

test('a short word over noise of its own colour is never called absent', () => {
  const screen = write(noise(2, 16), 'HP', 9, 20, { pitch: 8, colour: 5 });
  expect(reader.finder('HP')(screen)).not.toBe('absent');
  expect(reader.finder('HE')(screen)).toBe('absent');
});

test('what the font cannot show is refused', () => {
  expect(() => reader.finder('Hz')).toThrow("The font has no 'z'");
  expect(() => reader.finder(' ')).toThrow('must not be blank');
  expect(() => new TextReader({ font: { ...font(), width: 16 } })).toThrow('too few for 18 characters');
});
