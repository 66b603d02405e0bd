const { join } = require('node:path');
const fc = require('fast-check');
const { boot } = require('jest-rom');
const { inputs } = require('jest-rom/property');
require('jest-rom/setup');

const ROM = join(__dirname, '../build/doors.elf');
const FOURTH_DOOR = join(__dirname, '../replays/fourth-door.keys');

test('A opens the chosen door', () => {
  const game = boot(ROM).run(10).press('RIGHT').press('A');

  expect(game).toHaveLogged('opened the garden');
  expect(game).toMatchFrameSnapshot();
});

test('the panic is caught at its line, though the handler prints nothing', () => {
  const game = boot(ROM).play(FOURTH_DOOR);

  expect(game).toHavePanicked({
    file: 'src/hall.rs',
    line: 44,
    message: 'index out of bounds: the len is 3 but the index is 3',
  });
});

test('generated play finds the panic, and shrinks to a short replay', async () => {
  const start = boot(ROM, { allowPanic: true }).run(10);
  const neverPanics = fc.property(inputs('gba', { frames: 60, buttons: ['LEFT', 'RIGHT', 'A'] }), (script) => {
    expect(start.fork().play(script)).not.toHavePanicked();
  });

  // A real test would say await fc.assert(neverPanics), and fail until the bug is mended.
  const { counterexample } = await fc.check(neverPanics, { seed: 1 });

  expect(String(counterexample)).toMatchInlineSnapshot(`
   "press RIGHT
   press RIGHT
   press RIGHT
   press A
   "
  `);
});
