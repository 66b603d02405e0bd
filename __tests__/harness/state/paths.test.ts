import { ask, started } from '../../support/diagnostics';
import { BUILDS, game, line, load } from './support';

describe.each(BUILDS)('%s', (build) => {
  test('operators and casts', () => {
    const machine = game(build).set('trail[1]', { x: 5, y: -6 }).set('(Range)buffer', { high: 9 });
    const expected = {
      '*head': { x: 5, y: -6 },
      '(*head).y': -6,
      'head[-1].x': 0,
      'trail[current].x': 0,
      'trail[PLAYING].x': 5,
      '((Player *)anything)->score': 100,
      'reinterpret_cast<Range *>(buffer)->high': 9,
      '(*(anything as *const Point)).y': 2,
      '*(unsigned short *)&head->y': 0xfffa,
      '(u8)head->y': 0xfa,
      '(long long)head->y': -6n,
      '(Scene)current': 'OVER',
      '(s16[2])*head': [5, -6],
    };
    expect(Object.fromEntries(Object.keys(expected).map((path) => [path, machine.variable(path)]))).toEqual(expected);
    expect(machine.addressOf('trail[2].y')).toBe(machine.addressOf('trail') + 10);
    expect(machine.write16('head->x', 77).read16('trail[1].x')).toBe(77);
    expect(machine.call('*rule', 9)).toBe(8);
  });

  test('locals and arguments of each function on the stack', () => {
    const machine = game(build).runTo('hurt');
    const paths = [
      'hurt::amount',
      'hurt::at',
      'hurt::stamp',
      'hurt::last',
      'update::step',
      '*update::hero',
      'main::step',
    ];
    const hero = { x: 10 + 4 * 5, y: 20 };
    expect(paths.map((path) => machine.variable(path))).toEqual([-2, hero, -(2n ** 40n), 60_000, 3, hero, 3]);
    expect(machine.set('hurt::amount', -100).set('main::step', 8).runTo('update').variable('update::step')).toBe(9);
    expect(machine.variable('player.score')).toBe(200);
    expect(() => machine.variable('hurt::amount')).toThrow('hurt is not on the stack, which has update, main');
    expect(() => machine.variable('main::her')).toThrow('Nearest: hero');
  });

  test("main's locals between frames, and while a handler runs", () => {
    const machine = game(build);
    for (let frames = 0; frames < 3; frames++) expect(machine.run(1).variable('main::hero.y')).toBe(20);
    const { cycles } = machine.runTo('on_vblank');
    const step = machine.variable('main::step');
    expect(machine.set('main::hero.y', 21).cycles).toBe(cycles);
    expect([machine.runTo('update').variable('update::step'), machine.variable('update::hero->y')]).toEqual([step, 21]);
  });

  test('a local is set while a handler has its register, also for forks and replays', () => {
    const machine = game(build).run(2).runTo('on_vblank');
    const { cycles } = machine;
    expect([machine.set('main::step', 41).set('main::step', 60).variable('main::step'), machine.cycles]).toEqual([
      60,
      cycles,
    ]);
    for (const each of [machine.fork(), machine]) {
      // The argument of the next call may have been loaded before the interrupt.
      expect(each.runTo('update').runTo('update').variable('update::step')).toBe(61);
      const { from, to } = each.runTo('load').history('total').at(-1);
      expect(to - from).toBe(61);
    }
  });

  test('set takes what variable gives, and leaves the rest alone', () => {
    const machine = game(build).set('player', { pos: { y: -7 }, lean: 7, name: 'Bo' });
    const name = [66, 111, 0, 0, 0, 0];
    expect(machine.variable('player')).toEqual({ pos: { x: 1, y: -7 }, score: 100, alive: 1, lean: 7, name });
    machine
      .set('scene', 'OVER')
      .set('small', 255)
      .set('wide', 2n ** 63n)
      .set('head', null)
      .set('rule', 'twice');
    machine.set('both', { ...machine.variable('both'), word: 0x0102 });
    const paths = ['(int)scene', 'small', 'neighbour', 'wide', 'head', 'both.bytes'];
    expect(paths.map((path) => machine.variable(path))).toEqual([2, 255, 0, 2n ** 63n, 0, [2, 1, 0, 0]]);
    expect(machine.call('rule', 4)).toBe(8);
  });

  test.each([
    ['small', 256, '256 does not fit: it holds 0 to 255'],
    ['small', -1, 'does not fit'],
    ['small', 1.5, 'a whole number'],
    ['player', { score: 5, lean: 8 }, 'in .lean, 8 does not fit: it holds -8 to 7'],
    ['player', { score: 5, pos: { z: 1 } }, 'Unknown member "z"'],
    ['player.name', 'Joanna', 'do not fit in 6 bytes'],
    ['trail', [{ x: 1 }], 'an array of 3 elements'],
    ['scene', 'PLAYNG', 'Nearest: PLAYING'],
    ['table[0]', 7, 'it is a constant'],
    ['*(int *)table', 7, 'it is a constant'],
    ['*(int *)0x70000000', 7, 'nothing is mapped'],
  ])('set(%p, %p) is refused, and changes nothing', (path, value, message) => {
    const machine = game(build);
    expect(() => machine.set(path, value)).toThrow(message);
    expect(machine.variable('player.score')).toBe(100);
  });

  test('a write by name stays inside its variable, and is not lost', () => {
    expect(() => game(build).write32('small', 1)).toThrow('Cannot write 4 bytes to small, which has 1');
    expect(() => game(build).write32('player.pos.y', 1)).toThrow('which has 2');
    expect(() => game(build).write32('table', 77)).toThrow('it is a constant');
  });

  test('start-up code does not undo a set', () => {
    expect(load(`game-${build}`).set('player.score', 5).run(2).variable('player.score')).toBe(5);
  });

  test('runTo stops in mid-frame, each time at the next visit, and costs no cycle', () => {
    const machine = game(build)
      .runTo(`game.c:${line('update')}`)
      .runTo(`game.c:${line('update')}`);
    expect(machine.variable('main::step')).toBe(2);
    expect(machine.runTo('tally').variable('main::hero.x')).toBe(10 + 3 * 5);
    const plain = load(`game-${build}`).run(machine.run(1).frame);
    expect([machine.cycles, machine.screen().hash]).toEqual([plain.cycles, plain.screen().hash]);
    expect(() => machine.runTo('negate', { within: 2 })).toThrow(/negate was not reached within 2 frames[^]*main/);
    expect(() => machine.runTo('game.c:2')).toThrow('has no code');
    expect(() => machine.runTo('gane.c:2')).toThrow('Nearest: game.c');
  });
});

test('a value that the optimiser removed says so', () => {
  expect(() => game('gba').variable('main::unused')).toThrow('optimised it away');
  expect(game('gba-unoptimised').variable('main::unused')).toBe(1);
});

test('video memory takes a single byte', () => {
  expect(game('gba').set('*(u8 *)0x06000001', 7).read16(0x06000000)).toBe(0x0700);
});

describe('C++', () => {
  const objects = () => load('objects-gba').run(3);

  test('an object has its real type, through any of its bases', () => {
    const machine = objects();
    const frames = machine.variable('main::scene->frames');
    const level = { frames, heard: 7, speed: frames / 2, gravity: 0.5 };
    expect(frames).toBeGreaterThan(0);
    expect([machine.variable('main::scene'), machine.variable('*listener')]).toEqual([level, level]);
    expect(machine.set('main::scene->gravity', -1.25).run(1).variable('listener->speed')).toBe(frames / 2 - 1.25);
  });

  test.each([
    ['lives', [3, 2, 1], [9, 8, 7]],
    ['scores', [10, -20, 30], [-1]],
    ['name', '', 'Joanna'],
    ['best', null, 12],
    ['speeds', [], [1.5, -0.25]],
    ['chain', { value: 1, next: { value: 2, next: null } }, { value: 3, next: { value: 4, next: null } }],
  ])('%s is shown and set as what it holds', (name, before, after) => {
    const machine = objects();
    expect(machine.variable(`main::${name}`)).toEqual(before);
    expect(machine.set(`main::${name}`, after).run(1).variable(`main::${name}`)).toEqual(after);
  });

  test('a container does not outgrow its memory', () => {
    expect(() => objects().set('main::scores', [1, 2, 3, 4])).toThrow('it has room for 3');
    expect(() => objects().variable('main::speeds[0]')).toThrow('past its 0 elements');
    expect(() => objects().set('main::chain', null)).toThrow('only the program can');
  });

  test.each(['game::', 'game::(anonymous namespace)::', 'objects.cpp:game::', ''])(
    '%p names what is anonymous',
    (scope) => {
      const machine = objects().set(`${scope}secret`, 40);
      const spy = machine.spyOn(`${scope}reveal`);
      expect([machine.call(`${scope}reveal`), machine.read32(`${scope}secret`)]).toEqual([40, 41]);
      expect(machine.runTo(`${scope}reveal`).variable(`${scope}secret`)).toBe(41);
      expect(spy).toHaveBeenCalledTimes(2);
    },
  );
});

test.each([
  ['name', 'café', 'tea'],
  ['scores', [10, -20, 30], [4, 5]],
  ['boss', { Some: [1, 2] }, { Some: [3, 4] }],
  ['item', { Coins: 300 }, { Door: { level: 2, open: true } }],
  ['item', { Coins: 300 }, 'Nothing'],
  ['best', 'None', { Some: 70_000 }],
])("Rust: %s of main's local is shown and set as what it holds", (name, before, after) => {
  const machine = load('heap-gba').run(1);
  expect(machine.variable(`main::world.${name}`)).toEqual(before);
  expect(machine.set(`main::world.${name}`, after).run(1).variable('main::world')[name]).toEqual(after);
});

test('runTo takes no turn of a loop at the start of a function for a call of it', () => {
  const machine = started('hangs/gba.elf');
  ask(machine, machine.addressOf('counts_down')).runTo('count_down');
  const position = machine.variable('position');
  expect([machine.variable('spins'), machine.runTo('count_down').variable('position')]).toEqual([3, position + 1]);
});
