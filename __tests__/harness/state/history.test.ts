import { BUILDS, game, line, load } from './support';

const values = (changes) => changes.map(({ to }) => to);

describe.each(BUILDS)('%s', (build) => {
  test('each change has its frame, its line and its stack', () => {
    const machine = game(build).runTo('hurt');
    const frame = machine.frame + 1;
    const changes = machine.run(6).set('player.score', 7).set('player.lean', 0).history('player.score');
    // On the GBA, start-up code copies the first value from the cartridge.
    expect(values(changes)).toEqual([...(machine.console === 'gba' ? [100] : []), 102, 104, 7]);
    expect(changes.at(-3)).toMatchObject({ frame, from: 100, by: 'CPU', source: { line: line('hurt') } });
    expect(
      changes
        .at(-3)
        .backtrace.slice(0, 3)
        .map((call) => call.function),
    ).toEqual(['hurt', 'update', 'main']);
    expect(changes.at(-1)).toEqual({ frame: frame + 6, from: 104, to: 7, by: 'test', backtrace: [] });
    expect(values(machine.run(4).history('player.score')).slice(-2)).toEqual([7, 9]);
  });

  test('a store of the same value, or to a neighbouring bit, is no change', () => {
    const machine = game(build).run(5).set('player.alive', 0);
    expect(values(machine.history('loaded'))).toEqual([1]);
    expect(machine.history('player.lean').filter(({ by }) => by === 'test')).toEqual([]);
  });

  test('a path is followed through its pointers', () => {
    const machine = game(build).set('trail[1].x', 4).set('trail[2].x', 9);
    machine.set('head', machine.addressOf('trail[2]')).set('trail[1].x', 5).call('nudge', machine.variable('head'));
    expect(values(machine.history('head->x')).slice(-3)).toEqual([4, 9, 10]);
  });

  test('a local, also through an argument that points to it', () => {
    const machine = game(build).runTo('update').runTo('update');
    expect(values(machine.history('main::hero.x'))).toEqual([10, 15, 20]);
    expect(values(machine.history('update::hero->x')).slice(-2)).toEqual([15, 20]);
  });
});

test('what lies in a register has no history', () => {
  expect(() => game('gba').history('main::step')).toThrow('keeps it in a register');
});

test("a container's history covers what it holds", () => {
  const machine = load('objects-gba').run(2).set('main::scores[1]', 0);
  expect(machine.history('main::scores').at(-1)).toMatchObject({ from: [10, -20, 30], to: [10, 0, 30] });
});
