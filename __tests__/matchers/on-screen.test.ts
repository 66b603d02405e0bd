import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { boot } from '../../harness/api';
import '../../matchers/setup';
import { example, failureOf, fileWith, fixture } from '../support/roms';

const [PALETTE, VRAM, OAM] = [0x05000000, 0x06000000, 0x07000000];
const [RED, GREEN, BLUE] = [0x001f, 0x03e0, 0x7c00];
const HIDDEN = 0x0200;
/** An F, as rows of a 16-colour tile. */
const F = [0x01111110, 0x10, 0x10, 0x00111110, 0x10, 0x10, 0x10, 0];

/** A blue backdrop; on background 1, a red F at column 33 and row 2; and a green one as sprite 5. */
function scene() {
  // b .
  const game = boot(new Uint32Array([0xeafffffe]).buffer).run(1);
  F.forEach((row, y) => [VRAM + 32, VRAM + 0x10000 + 3 * 32].forEach((tile) => game.write32(tile + 4 * y, row)));
  game
    .write16(PALETTE, BLUE)
    .write16(PALETTE + 2 * 0x21, RED)
    .write16(PALETTE + 0x200 + 2 * 0x41, GREEN);
  game
    .write16(VRAM + 9 * 0x800 + 2 * (2 * 32 + 1), 0x2001)
    .write16('BG1CNT', 0x4800)
    .write16('BG1HOFS', 256)
    .write16('BG1VOFS', 4);
  for (let i = 0; i < 128; i++) game.write16(OAM + 8 * i, HIDDEN);
  game
    .write16(OAM + 40, 50)
    .write16(OAM + 42, 100)
    .write16(OAM + 44, 0x4803);
  return game.write16('DISPCNT', 0x1240).run(2);
}

/** The F, with all around it transparent. */
function picture(rgba, rows = F) {
  const png = new PNG({ width: 8, height: 8 });
  rows.forEach((row, y) =>
    [...Array(8).keys()].forEach((x) => (row >> (4 * x)) & 1 && png.data.writeUInt32BE(rgba, 4 * (8 * y + x))),
  );
  return fileWith('f.png', PNG.sync.write(png));
}

test('sprites are those that are switched on, at signed places', () => {
  const game = scene()
    .write16(OAM + 56, 0x4000 | 250)
    .write16(OAM + 58, 0x9000 | 500);
  const plain = { flipX: false, flipY: false, affine: false };
  expect(game.sprites()).toEqual([
    { index: 5, x: 100, y: 50, width: 8, height: 8, tile: 3, palette: 4, priority: 2, ...plain },
    { index: 7, x: -12, y: -6, width: 32, height: 16, tile: 0, palette: 0, priority: 0, ...plain, flipX: true },
  ]);
  expect(game.write16(OAM + 56, 0x0300).sprites()[1]).toMatchObject({ affine: true, flipX: false });
  expect(game.write16('DISPCNT', 0x0200).sprites()).toEqual([]);
});

test('a background gives its scroll and its map, across screen blocks', () => {
  const game = scene();
  const background = game.background(1);
  expect(background).toMatchObject({ scrollX: 256, scrollY: 4 });
  expect(background.tile(33, 2)).toEqual({ index: 1, palette: 2, flipX: false, flipY: false });
  expect(background.tile(1, 2).index).toBe(0);
  expect(() => background.tile(0, 32)).toThrow('row must be a whole number from 0 to 31');
  expect(() => game.background(0)).toThrow('switched off');
  game.write16('DISPCNT', 0x0402).write16('BG2CNT', 0x0900).write32('BG2X', -0x300);
  expect(game.background(2)).toMatchObject({ scrollX: -3 });
  expect(game.background(2).tile(2, 8).index).toBe(1);
});

test('layers are drawn alone, over black, and leave the machine as it is', () => {
  const game = scene();
  const colours = (options) =>
    [
      [0, 0],
      [9, 12],
      [101, 50],
    ].map(([x, y]) => game.screen(options).pixel(x, y));
  expect(colours({ layers: ['bg1'] })).toEqual([0, RED, 0]);
  expect(colours({ layers: ['obj', 'bg0'] })).toEqual([0, 0, GREEN]);
  expect(colours(undefined)).toEqual([BLUE, RED, GREEN]);
  game
    .write16(OAM + 42, 8)
    .write16(OAM + 40, 12)
    .run(1);
  expect(game).toHavePixel(9, 12, GREEN, { layers: ['obj', 'bg0'] });
  expect(game).toMatchImage(
    fileWith(
      'bg.png',
      scene()
        .screen({ layers: ['bg1'] })
        .png(),
    ),
    { layers: ['bg1'] },
  );
  expect(() => game.screen({ layers: [] })).toThrow('layers must list some of');
});

test('a picture that differs says what holds the pixels', () => {
  const before = fileWith('before.png', scene().screen().png());
  const message = failureOf(() =>
    expect(
      scene()
        .write16(OAM + 42, 120)
        .run(1),
    ).toMatchImage(before),
  );
  expect(message).toMatch(/32 pixels differ.*the backdrop or black \(16\), sprite 5 \(16\)/);
});

test('toContainImage finds a picture, but for its transparent pixels', () => {
  const game = scene();
  const green = picture(0x00ff00ff);
  expect(game).toContainImage(green);
  expect(game).toContainImage(green, { at: { x: 100, y: 50 } });
  expect(game).not.toContainImage(green, { region: { x: 0, y: 0, width: 107, height: 160 } });
  expect(game).not.toContainImage(green, { layers: ['bg1'], within: 2 });
  expect(failureOf(() => expect(game).toContainImage(green, { at: { x: 99, y: 50 } }))).toContain('It is at (100, 50)');
  expect(failureOf(() => expect(game).toContainImage(picture(0x00ff00ff, F.with(7, 1))))).toContain(
    'at (100, 50), where it has 1 pixel wrong',
  );
  expect(() => expect(game).not.toContainImage(picture(0))).toThrow('transparent');
  expect(() => expect(game).not.toContainImage(green, { at: { x: 240, y: 0 } })).toThrow('outside the screen');
});

test('toShowText reads tiles and sprites, and a failure says what it read', () => {
  const game = scene();
  const font = { image: picture(0xffffffff), width: 8, height: 8, characters: 'F' };
  expect(game.text({ font })).toBe('F\nF');
  expect(game).toShowText(/^F$/, { font, layers: ['obj'] });
  expect(game).not.toShowText('F', { font, region: { x: 120, y: 0, width: 120, height: 160 } });
  expect(failureOf(() => expect(game).toShowText('FF', { font, within: 2 }))).toMatch(/It reads:\n {2}F\n {2}F/);
});

test('writes to video memory are found by frame and phase, with their lines', () => {
  const game = boot(example('gba-platformer/build/platformer.elf')).run(30);
  expect(game).toHaveWritten('PALETTE');
  expect(game).toHaveWritten('OAM', { during: 'vblank', frame: 30 });
  expect(game).not.toHaveWritten('OAM', { during: 'draw', frame: 32, within: 2 });
  // The sky is a colour that DMA changes after each of the 160 lines.
  expect(game).toHaveWritten('PALETTE', { frame: 30, during: 'hblank', times: 160 });
  expect(failureOf(() => expect(game).not.toHaveWritten('OAM', { frame: 30 }))).toMatch(
    /0x0700000\w = .*\n.*in frame 30, .*view\.c:\d+/,
  );
  expect(() => expect(game).not.toHaveWritten('VRAM', 3)).toThrow('Options must be an object');
});

test('primitives are those of the picture on screen, each with the line that built it', () => {
  const game = boot(example('ps1-cube/build/cube.elf')).run(40);
  const [backdrop, ...faces] = game.primitives();
  const lineOf = ({ source }) => readFileSync(example(`ps1-cube/${source.file}`), 'utf8').split('\n')[source.line - 1];
  expect(backdrop).toMatchObject({ command: 'quad', shaded: true, textured: false });
  expect(lineOf(backdrop)).toContain('words[0] |= 0x38000000');
  // A cube that is seen from a corner shows three faces.
  expect(faces.map(lineOf)).toEqual(Array(3).fill(expect.stringContaining('words[0] = gte_get(RGB2)')));
  expect(() => game.sprites()).toThrow('sprites() is for the GBA, not the PS1');
});

test('drive commands and voices have named fields', () => {
  const [BANK, COMMAND, PARAMETER, PITCH, START] = [0x1800, 0x1801, 0x1802, 0x1c34, 0x1c36];
  const stores = [
    [BANK, 0],
    [PARAMETER, 0],
    [PARAMETER, 2],
    [PARAMETER, 0x16],
    [COMMAND, 2],
    [BANK, 3],
    [COMMAND, 6],
    [PITCH, 0x800],
    [START, 0x200],
  ];
  // lui t0, 0x1F80; then ori t1, zero, VALUE and sb or sh t1, OFFSET(t0); jr ra; nop
  const store = ([offset, value]) => [0x34090000 | value, (offset < PITCH ? 0xa1090000 : 0xa5090000) | offset];
  const game = boot(fixture('functions-ps1.elf'));
  [0x3c081f80, ...stores.flatMap(store), 0x03e00008, 0].forEach((word, i) =>
    game.write32(0x80100000 + 4 * i, word >>> 0),
  );
  game.call(0x80100000);
  expect(game).toHaveWritten('CD_COMMAND', { command: 'Setloc', parameters: [0, 2, 0x16], sector: 16 });
  expect(game).not.toHaveWritten('CD_COMMAND', { command: 'ReadN' });
  expect(game).toHaveWritten('VOICE3_PITCH', { hertz: 22050 });
  expect(game).toHaveWritten('VOICE3_START', { address: 0x1000 });
  expect(() => expect(game).not.toHaveWritten('CD_COMMAND', { command: 'readn' })).toThrow('must be one of');
});
