import { started } from '../../support/diagnostics';

test('Rust statics', () => {
  const game = started('rust-statics/statics.elf');
  expect(game.variable('WORLD')).toEqual({
    mode: 'Playing',
    items: ['Nothing', { Coins: 300 }, { Door: { level: 2, open: true } }],
    best: { Some: 70_000 },
    next: 'None',
    pos: [-1, 2],
    name: 'café',
    tiles: [5, 6],
    initial: 'é',
    lives: 3,
  });
  const paths = ['world::WORLD.pos.0', 'statics::world::WORLD.tiles[1]', 'WORLD.items[2].level', 'WORLD.best.Some'];
  expect(paths.map((path) => game.variable(path))).toEqual([-1, 6, 2, 70_000]);
  expect(() => game.variable('WORLD.next.Some')).toThrow('the value is None now, not Some');
});

test('C++ namespaces, base classes, static members and scoped enums', () => {
  const game = started('classes-gba.elf');
  expect(['game::hero', 'mode', 'Hero::count'].map((path) => game.variable(path))).toEqual([
    { mass: 5, lives: 3 },
    'Title',
    9,
  ]);
});

test('a variable is read as it is now', () => {
  expect(started('world-gba-gcc-dwarf5.elf').write16('player', 12).variable('player.pos.x')).toBe(12);
});

test.each([
  ['playr', 'Unknown variable "playr". Nearest: player'],
  ['player.poss', 'Unknown member "poss". Nearest: pos'],
  ['enemies[2]', 'index 2 is past its 2 elements'],
  ['enemies[0].target.pos', 'the pointer is null'],
  ['mask.x', '"x" is no part of this unsigned value'],
  ['player..x', 'is not the path of a variable'],
  ['main', 'it is a function'],
])('%s is refused', (path, message) => {
  expect(() => started('world-gba-gcc-dwarf2.elf').variable(path)).toThrow(message);
});

test('with no debug information, the error names the flag', () => {
  expect(() => started('world-gba-no-debug.elf').variable('player')).toThrow('Build with -g');
});
