import { measureFrameRate } from '../../../harness/analysis';
import { ask, flat, sessionOf, started } from '../../support/diagnostics';

const FRAME_CYCLES = { gba: 280_896, ps1: 33_868_800 / 59.8 };

/** A game in its stride, whose steps take `load` of a frame. The turns are timed by calling the function. */
function playing(name, way, load) {
  const game = started(`pacing-${name}.elf`);
  const cyclesPerTurn = game.fork().write32('turns', 1000).invoke('work').cycles / 1000;
  game.write32('turns', Math.round((load * FRAME_CYCLES[name]) / cyclesPerTurn));
  return ask(game, way).run(3);
}

const measure = (game, frames = 2, options?) => {
  const fork = game.fork();
  return measureFrameRate(sessionOf(fork), () => fork.run(frames), options);
};
const missed = ({ frames }) => frames.filter((frame) => frame.missed).map(({ frame }) => frame);

function expectLoad(rate, load) {
  expect(missed(rate)).toEqual([]);
  expect(rate.frames).toHaveLength(2);
  for (const frame of rate.frames) expect(Math.abs(frame.load - load)).toBeLessThan(0.02);
}

const WAYS = [
  ['gba', 1, 'halts'],
  ['gba', 2, 'polls VCOUNT'],
  ['gba', 3, "polls a handler's counter"],
  ['gba', 4, 'polls DISPSTAT and counts its turns'],
  ['gba', 5, 'waits for a line in mid-screen'],
  ['gba', 6, 'polls a timer'],
  ['ps1', 1, 'polls I_STAT'],
  ['ps1', 2, 'polls GPUSTAT'],
  ['ps1', 3, "polls a handler's counter"],
  ['ps1', 6, 'polls a timer'],
];

test.each(WAYS)('the load of a %s game, way %i, that %s', (name, way) => {
  expectLoad(measure(playing(name, way, 0.9)), 0.9);
});

test.each(WAYS.slice(0, 7))('a step of just over a frame is missed by a %s game, way %i, that %s', (name, way) => {
  expect(missed(measure(playing(name, way, 1.05)))).not.toEqual([]);
});

test('handlers that run during a wait add to the load, and miss no frame', () => {
  const rate = measure(playing('gba', 7, 0.4));
  expect(missed(rate)).toEqual([]);
  expect(rate.worst.load).toBeGreaterThan(0.45);
});

test('a game that never waits misses every frame', () => {
  const rate = measure(playing('gba', 9, 0.1));
  expect(rate.waits).toBe(false);
  expect(missed(rate)).toHaveLength(2);
});

test('a program that has ended in a loop has stopped', () => {
  const { frames } = measure(ask(started('rust-panics/gba-release.elf'), 10));
  expect(frames.map(({ missed }) => missed)).toEqual(['stopped', 'stopped']);
});

test.each([
  ['gba', 1, 'only waits, once a frame', undefined],
  ['ps1', 1, 'only waits, once a frame', undefined],
  ['gba', 2, 'draws in each frame', undefined],
  ['ps1', 2, 'draws in each frame', undefined],
  ['gba', 3, 'waits three times for each drawing', 'skipped'],
  ['ps1', 3, 'waits three times for each drawing', 'skipped'],
  ['ps1', 4, 'waits three times for each change of a variable', 'skipped'],
  ['gba', 5, 'ends in an empty loop', 'stopped'],
  ['ps1', 5, 'ends in an empty loop', 'stopped'],
  ['gba', 6, 'cuts long work up by waits for a scanline', 'overdue'],
  ['gba', 7, 'cuts short work up so', undefined],
  ['gba', 8, 'runs in its handler', undefined],
  ['gba', 9, 'has only a handler that counts left', 'stopped'],
  ['gba', 10, 'halts, and reads the buttons', undefined],
  ['gba', 11, 'is busy in each frame, and reads the buttons in every third', 'skipped'],
  ['gba', 12, 'used to read the buttons, and now only halts', 'stopped'],
  ['gba', 13, 'waits three times for line 160 to pass and come again', 'skipped'],
  ['gba', 14, 'reads the buttons for the last time in these frames', 'stopped'],
  ['gba', 15, 'begins a pause in these frames', undefined],
  ['ps1', 6, 'polls the GPU for ever', 'overdue'],
])('at 60 steps a second, a %s game, way %i, that %s: %s', (name, way, _, verdict) => {
  expect(measure(ask(started(`steps-${name}.elf`), way).run(1), 10, { fps: 60 }).worst.missed).toBe(verdict);
});

test('three waits for each step are a rate of 20, and pass where no rate is given', () => {
  const game = ask(started('steps-gba.elf'), 3);
  expect([undefined, 20, 30].map((fps) => measure(game, 10, { fps }).worst.missed)).toEqual([
    undefined,
    undefined,
    'skipped',
  ]);
});

test('a 30 Hz game has two frames for each step, if it says so', () => {
  const game = playing('ps1', 4, 1.5);
  const rate = measure(game, 2, { fps: 30 });
  expect(missed(rate)).toEqual([]);
  expect(rate.worst.load).toBeCloseTo(0.75, 1);
  expect(missed(measure(game))).toHaveLength(1);
  expect(missed(measure(playing('gba', 1, 2.2), 3, { fps: 30 }))).toHaveLength(1);
});

test('one heavy step is the worst frame, and its function is named', () => {
  const game = playing('gba', 3, 0.2);
  const turns = FRAME_CYCLES.gba / (game.fork().write32('heavy_turns', 1000).invoke('heavy').cycles / 1000);
  game.write32('heavy_step', game.read32('steps') + 3).write32('heavy_turns', Math.round(turns));
  const rate = measure(game, 6);
  expect(missed(rate)).toEqual([game.frame + 3]);
  expect(rate.worst).toMatchObject({ frame: game.frame + 3, load: expect.closeTo(1, 2) });
  expect(rate.functions().slice(0, 2)).toMatchObject([
    { name: 'heavy', file: 'pacing.c', share: expect.closeTo(0.8, 1) },
    { name: 'work', share: expect.closeTo(0.2, 1) },
  ]);
});

test.each([1, 3])('a long run is judged across its parts, way %i', (way) => {
  const game = playing('gba', way, 0.02);
  game.write32('heavy_step', game.read32('steps') + 1024).write32('heavy_turns', 20_000);
  const rate = measure(game, 1100, { fps: 60 });
  expect(rate.frames.map(({ frame }) => frame - game.frame)).toEqual(Array.from({ length: 1100 }, (_, i) => i + 1));
  expect(missed(rate)).toEqual([game.frame + 1024]);
  expect(rate.functions()[0].name).toBe('heavy');
});

test('measuring needs no symbols', () => {
  const game = ask(started(flat('pacing-gba.elf')), 2).run(1);
  expectLoad(measure(game), 0);
});
