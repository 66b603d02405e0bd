import { boot, parseInput } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import { reproduce } from '../../harness/replays/reproduce';
import { example, probe } from '../support/roms';

const LINE_CYCLES = 1232;
const LINES = 228;

test('frame 1 starts on scanline 126, and the others are whole', () => {
  const game = probe().run(1);
  expect(Math.ceil(game.cycles / LINE_CYCLES - 0.1)).toBe(160 - 126);
  const start = game.cycles;
  expect(Math.round((game.run(10).cycles - start) / LINE_CYCLES)).toBe(10 * LINES);
});

test('press, hold and release', () => {
  const game = probe().run(1).press('right', 3);
  expect([game.frame, game.read32('hero_x')]).toEqual([6, 103]);
  game.hold('Left + A');
  expect([game.frame, game.read16('KEYINPUT')]).toEqual([6, 0x3ff & ~0x21]);
  expect(game.release('A').read16('KEYINPUT')).toBe(0x3ff & ~0x20);
  expect(game.release().read16('KEYINPUT')).toBe(0x3ff);
  expect(() => game.press('STRAT')).toThrow('Nearest: START');
  expect(() => game.press('CROSS')).toThrow('Unknown button');
});

test('runUntil', () => {
  expect(probe().runUntil((game) => game.read32('frame') === 7).frame).toBe(7);
  expect(() => probe().runUntil(() => false, { within: 3 })).toThrow('within 3 frames');
  expect(() => probe().runUntil(async () => false)).toThrow('must not be async');
});

test('memory by address, symbol and register; looking takes no time', () => {
  const game = probe().run(2);
  const { cycles } = game;
  expect(game.read16('DISPCNT')).toBe(0x0403);
  expect([...game.readBytes('tiles', 4)]).toEqual([1, 0, 2, 0]);
  expect(game.write32(0x02000001, 0x11223344).read32(0x02000000)).toBe(0x22334400);
  expect(game.write8('hero_x', -1).read32('hero_x')).toBe(255);
  expect(game.cycles).toBe(cycles);
  expect(() => game.read32('hero')).toThrow('Nearest: hero_x');
  expect(() => game.read8(0x10000000)).toThrow('Nothing is mapped at 0x10000000');
  expect(() => game.write8('hero_x', 256)).toThrow('from -128 to 255');
});

test('a write tells when, by whom and from which line', () => {
  expect(probe().run(12).writes('BG1HOFS')).toMatchObject([
    {
      register: 'BG1HOFS',
      address: 0x04000014,
      value: 10,
      width: 16,
      frame: 10,
      scanline: 160,
      by: 'CPU',
      source: { file: 'probe.c', line: 41 },
    },
  ]);
});

test('a frame that was not drawn is drawn when it is looked at, however long the run', () => {
  const game = probe();
  const shown = (machine) => [5, 100, 101, 102].map((x) => machine.screen().pixel(x, x === 5 ? 5 : 100));
  for (let i = 0; i < 10; i++) game.run(1);
  const fork = game.fork();
  for (let i = 0; i < 600; i++) game.run(1);
  game.press('RIGHT', 1).write32('hero_x', 102).run(1);
  expect(shown(game)).toEqual([0, 0, 0x7fff, 0x7fff]);
  expect(shown(fork)).toEqual([0x03e0, 0x7fff, 0, 0]);
});

test('machines of one program do not touch each other', () => {
  const first = probe().run(2);
  const [fork, second] = [first.fork(), probe()];
  first.press('A');
  fork.press('RIGHT', 5);
  second.run(1);
  const seen = (game) => [game.frame, game.read32('hero_x'), game.log.map(({ text }) => text)];
  expect([first, fork, second].map(seen)).toEqual([
    [6, 100, ['ready', 'jump 1']],
    [9, 105, ['ready']],
    [1, 100, ['ready']],
  ]);
});

test('after an exit, running does nothing', () => {
  const game = probe().run(2).hold('SELECT').run(50);
  expect([game.exitCode, game.frame, game.run(5).frame]).toEqual([3, 3, 3]);
});

test('the journal gives back a replay of both pads', () => {
  const text = 'wait 2\npress CROSS 5\nhold RIGHT\nwait 3\np2 press START\nstick left 0 255\nwait 1\n';
  const game = boot(example('ps1-triangle/build/triangle.exe')).play(parseInput(text));
  expect(reproduce(driverOf(game).session)).toEqual({ text, isWhole: true });
  expect(reproduce(driverOf(game.write8(0x80100000, 1)).session).text).toBe(`${text}set *(u8*)0x80100000 0x01\n`);
  expect([game.vram().width, game.vram().height]).toEqual([1024, 512]);
});
