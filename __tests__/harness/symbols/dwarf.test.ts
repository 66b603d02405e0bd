import { ask, fixturePath, lineOf, placesOf, sessionOf, started } from '../../support/diagnostics';

const line = (comment) => lineOf('world.c', comment);
const BUILDS = [
  'gba-gcc-dwarf2',
  'ps1-gcc-dwarf3',
  'gba-gcc-dwarf4',
  'gba-gcc-dwarf5',
  'ps1-gcc-dwarf5',
  'ps1-clang-dwarf4',
  'gba-clang-dwarf5',
];

/** The backtrace at each of the two writes of one request. */
function stacksAtWrites(build) {
  const game = started(`world-${build}.elf`);
  const session = sessionOf(game);
  const stacks = [];
  session.on('write', () => stacks.push(session.program.symbols.backtrace(session.core)));
  ask(game, 1);
  return stacks;
}

describe.each(BUILDS)('%s', (build) => {
  test("a write has the user's line, not its wrapper's", () => {
    const file = build === 'ps1-clang-dwarf4' ? 'src/world.c' : 'world.c';
    const writes = ask(started(`world-${build}.elf`), 1).writes();
    expect(writes.map(({ source }) => source)).toEqual([
      { file, line: line('inlined write') },
      { file, line: line('called write') },
    ]);
  });

  test('a backtrace has inlined functions, and needs no frame pointer', () => {
    expect(placesOf(stacksAtWrites(build)[1]).slice(1, 4)).toEqual([
      ['scroll', line('called write')],
      ['step', line('calls scroll')],
      ['main', line('calls step')],
    ]);
  });

  test('variables have their types', () => {
    const game = ask(started(`world-${build}.elf`), 1);
    expect(game.variable('player')).toEqual({
      pos: { x: -3, y: 40 },
      state: 'FALLING',
      alive: 1,
      kind: 5,
      lean: -7,
      timer: 0xabcde,
      colour: 0x04030201,
      channels: [1, 2, 3, 4],
      target:
        sessionOf(game).program.symbols.find('enemies').address + sessionOf(game).program.symbols.find('player').size,
    });
    const expected = {
      'player.pos.x': -3,
      'player.target->pos.y': 10,
      'player.target.state': 3,
      'enemies[0].pos': { x: 7, y: 8 },
      grid: [
        [1, 2, 3],
        [4, 5, 6],
      ],
      'grid[1][0x2]': 6,
      score: -5_000_000_000n,
      speed: 1.5,
      gravity: -9.75,
      paused: true,
      mask: 0xfffffffe,
      'title[1]': 'a'.charCodeAt(0),
      calls: 1,
      'step::calls': 1,
      'world.c:mask': 0xfffffffe,
    };
    expect(Object.fromEntries(Object.keys(expected).map((path) => [path, game.variable(path)]))).toEqual(expected);
  });
});

test.each(['gba-no-debug', 'ps1-no-debug'])('%s: with no debug information, prologues give the backtrace', (build) => {
  expect(stacksAtWrites(build)[1].map((frame) => frame.function)).toEqual(['reg_write', 'step', 'main', '_start']);
});

test('a source file is found beside its ELF', () => {
  const { symbols } = sessionOf(started('world-ps1-clang-dwarf4.elf')).program;
  symbols.framesAt(symbols.find('main').address);
  expect(symbols.sourcePath('src/world.c')).toBe(fixturePath('world.c'));
});

test("a Rust write has the user's line, not that of write_volatile", () => {
  const [write] = started('rust-statics/statics.elf').writes('BG0HOFS');
  expect(write.source).toEqual({ file: 'main.rs', line: lineOf('rust-statics/main.rs', 'write') });
});
