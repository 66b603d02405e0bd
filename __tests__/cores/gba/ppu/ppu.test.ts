import { idleGba } from '../idle-gba';

const [RED, GREEN, BLUE, WHITE] = [0x001f, 0x03e0, 0x7c00, 0x7fff];
const BITMAP = 0x0403;
const SPRITES = 0x1040;
const HBLANK = 1040;

/** At the start of a vertical blank, with a blue backdrop and all sprites hidden. */
function display(registers) {
  const rig = idleGba();
  const { gba } = rig;
  gba.poke(0x05000000, 16, BLUE);
  for (let entry = 0; entry < 128; entry++) gba.poke(0x07000000 + 8 * entry, 16, 0x200);
  rig.set(registers);
  gba.run(Infinity);
  gba.drawing = true;
  gba.run(gba.cycles);
  return {
    ...rig,
    runTo: (line, cycle) => rig.bench.before(line, cycle),
    /** Each pixel of mode 3 gets a colour. */
    paint(colorAt) {
      const bitmap = new Uint16Array(gba.board.memory.vram.buffer, gba.board.memory.vram.byteOffset, 240 * 160);
      bitmap.forEach((_, at) => (bitmap[at] = colorAt(at % 240, Math.floor(at / 240))));
    },
    sprite: (entry, ...attributes) => attributes.forEach((it, i) => gba.poke(0x07000000 + 8 * entry + 2 * i, 16, it)),
    /** Ends the frame, and gives a function from x and y to its pixels. */
    finish() {
      gba.run(Infinity);
      const { pixels } = gba.screen();
      return (x, y) => pixels[y * 240 + x];
    },
  };
}

/** Every sprite tile is solid: red with palette 0, and green with palette 1. */
function withSolidSprites(registers = {}) {
  const rig = display({ DISPCNT: SPRITES, ...registers });
  rig.gba.board.memory.vram.fill(0x11, 0x10000);
  rig.gba.poke(0x05000202, 16, RED);
  rig.gba.poke(0x05000222, 16, GREEN);
  return rig;
}

describe('changes during a frame', () => {
  test('a colour changes from the pixel that is leaving', () => {
    const { bench, runTo, finish } = display({ DISPCNT: 0 });
    runTo(20, 46 + 4 * 100 + 2);
    bench.write(0x05000000, RED, 16);
    const at = finish();
    expect([at(239, 19), at(99, 20), at(101, 20), at(0, 21)]).toEqual([BLUE, BLUE, RED, RED]);
  });

  test('a pixel that the beam has passed stays as it was, and one ahead of it changes', () => {
    const { bench, paint, runTo, finish } = display({ DISPCNT: BITMAP });
    paint(() => RED);
    runTo(20, 31 + 4 * 100);
    for (const x of [90, 110]) bench.write(0x06000000 + 2 * (20 * 240 + x), GREEN, 16);
    const at = finish();
    expect([at(90, 20), at(110, 20)]).toEqual([RED, GREEN]);
  });

  test('a sprite that was read for the next line is drawn there as it was', () => {
    const { bench, sprite, runTo, finish } = withSolidSprites();
    sprite(0, 16, 0, 0);
    sprite(127, 16, 8, 0);
    // One entry is read every two cycles.
    runTo(19, 40 + 2 * 64);
    for (const entry of [0, 127]) bench.write(0x07000004 + 8 * entry, 0x1000, 16);
    const at = finish();
    expect([at(0, 20), at(8, 20), at(0, 21)]).toEqual([RED, GREEN, GREEN]);
  });

  test("a sprite's tile changes from the dots that are fetched next", () => {
    const { bench, gba, sprite, runTo, finish } = withSolidSprites();
    gba.poke(0x05000204, 16, GREEN);
    sprite(0, 20, 0xc000, 0);
    sprite(1, 20, 0xc000 + 100, 0);
    // The fetches begin in cycle 44, at a dot a cycle. The stores are to the first and last tile of the top row.
    runTo(19, 44 + 20);
    for (const tile of [0, 7]) bench.write(0x06010000 + 32 * tile, 0x22222222);
    const at = finish();
    expect([at(0, 20), at(56, 20), at(100, 20), at(8, 20)]).toEqual([RED, GREEN, GREEN, RED]);
  });

  test('a matrix changes from the sprite that reads it next', () => {
    const { bench, gba, sprite, runTo, finish } = withSolidSprites();
    gba.poke(0x07000006, 16, 0x100);
    sprite(0, 0x100 + 20, 0xc000, 0);
    sprite(1, 0x100 + 20, 0xc000 + 100, 0);
    // Half as wide, while the first one's 128 cycles run.
    runTo(19, 100);
    bench.write(0x07000006, 0x200, 16);
    const at = finish();
    expect([at(2, 20), at(60, 20), at(102, 20), at(132, 20), at(2, 21)]).toEqual([RED, RED, BLUE, RED, BLUE]);
  });

  test('a layer goes off at once, and comes on two lines late', () => {
    const { paint, runTo, set, finish } = display({ DISPCNT: BITMAP });
    paint(() => RED);
    runTo(9, HBLANK);
    set({ DISPCNT: 3 });
    runTo(19, HBLANK);
    set({ DISPCNT: BITMAP });
    const at = finish();
    expect([9, 10, 21, 22].map((y) => at(0, y))).toEqual([RED, BLUE, BLUE, RED]);
  });

  test('forced blank starts at once, and ends two lines late', () => {
    const { runTo, set, finish } = display({ DISPCNT: 0 });
    runTo(15, HBLANK);
    set({ DISPCNT: 0x80 });
    runTo(23, HBLANK);
    set({ DISPCNT: 0 });
    const at = finish();
    expect([15, 16, 25, 26].map((y) => at(0, y))).toEqual([BLUE, WHITE, WHITE, BLUE]);
  });

  test('a reference point is taken when the next line begins, and again with each frame', () => {
    const { paint, runTo, set, finish } = display({ DISPCNT: BITMAP });
    paint((_, y) => y);
    runTo(50, 200);
    set({ BG2Y: 7 << 8 });
    const at = finish();
    expect([50, 51, 52].map((y) => at(239, y))).toEqual([50, 7, 8]);
    expect(finish()(0, 0)).toBe(7);
  });

  test('PD is added as a line begins, so a change in horizontal blank counts', () => {
    const { paint, runTo, set, finish } = display({ DISPCNT: BITMAP });
    paint((_, y) => y);
    runTo(10, HBLANK);
    set({ BG2PD: 3 << 8 });
    const at = finish();
    expect([10, 11, 12].map((y) => at(0, y))).toEqual([10, 13, 16]);
  });

  test('a register that changes in mid-line splits the line', () => {
    const { runTo, set, finish } = display({ DISPCNT: 0, BLDCNT: 0xe0 });
    runTo(30, 46 + 4 * 100);
    set({ BLDY: 16 });
    const at = finish();
    expect([at(239, 29), at(99, 30), at(100, 30), at(0, 31)]).toEqual([BLUE, BLUE, 0, 0]);
  });

  test('sprites are fetched a line ahead', () => {
    const { sprite, runTo, finish } = withSolidSprites();
    sprite(0, 0, 0xc000, 0);
    runTo(20, HBLANK);
    sprite(0, 0, 0xc000, 0x1000);
    const at = finish();
    expect([21, 22].map((y) => at(0, y))).toEqual([RED, GREEN]);
  });

  test('a window whose bottom edge is past the last line never closes, drawn or not', () => {
    const { gba, set, finish } = display({ DISPCNT: 0x2000, BLDCNT: 0xe0, BLDY: 16, WININ: 0x20, WIN0H: 240 });
    set({ WIN0V: (80 << 8) | 230 });
    const undrawn = display({ DISPCNT: 0x2000, BLDCNT: 0xe0, BLDY: 16, WININ: 0x20, WIN0H: 240 });
    undrawn.set({ WIN0V: (80 << 8) | 230 });
    undrawn.gba.drawing = false;
    undrawn.finish();
    undrawn.gba.drawing = true;
    const first = finish();
    expect([first(0, 79), first(0, 80)]).toEqual([BLUE, 0]);
    expect(finish()(0, 0)).toBe(0);
    undrawn.finish();
    expect(undrawn.gba.screen()).toEqual(gba.screen());
  });
});

describe('sprites', () => {
  // GBATEK: 1,210 cycles a line, or 954; a sprite takes its width, or if affine 10 and twice its width.
  test.each([
    ['regular', 0, 0, 18],
    ['regular, with horizontal blank free', 0x20, 0, 14],
    ['affine', 0, 0x100, 8],
  ])('a line has time for only so many of 64 pixels: %s', (_, free, affine, fitting) => {
    const showsAfter = (others) => {
      const { sprite, finish } = withSolidSprites({ DISPCNT: SPRITES | free });
      for (let entry = 0; entry < others; entry++) sprite(entry, affine, 0xc000, 0);
      sprite(others, affine, 0xc000 | 100, 0);
      return finish()(163, 5) === RED;
    };
    expect([showsAfter(fitting - 1), showsAfter(fitting + 1)]).toEqual([true, false]);
  });

  test('mosaic blocks lie on the grid of the screen', () => {
    const { gba, sprite, finish } = display({ DISPCNT: SPRITES, MOSAIC: 0x3300 });
    for (let index = 1; index < 65; index++) gba.poke(0x05000200 + 2 * index, 16, index);
    gba.board.memory.vram.set(
      Array.from({ length: 64 }, (_, at) => at + 1),
      0x10000,
    );
    sprite(0, 0x3000 | 6, 2, 0);
    const at = finish();
    // The dot at column u and row v has colour 8v + u + 1.
    expect([at(4, 8), at(7, 11), at(8, 8), at(4, 12)]).toEqual([19, 19, 23, 51]);
  });
});

test('green swap exchanges the green of each pair of pixels', () => {
  const { paint, finish } = display({ DISPCNT: BITMAP, GREENSWAP: 1 });
  paint((x) => (x % 2 ? BLUE : RED | GREEN));
  const at = finish();
  expect([at(0, 0), at(1, 0)]).toEqual([RED, BLUE | GREEN]);
});

test('an undrawn frame leaves the last picture alone', () => {
  const { gba, finish } = display({ DISPCNT: 0 });
  finish();
  gba.drawing = false;
  gba.poke(0x05000000, 16, RED);
  expect(finish()(0, 0)).toBe(BLUE);
});
