import { boot } from '../../../harness/api';
import { ask, fixturePath, flat, sessionOf, started } from '../../support/diagnostics';

/** The cycles of each call stack, from its samples. */
function profile(game, play) {
  const start = game.cycles;
  const { nodes, samples, timeDeltas, endTime } = game.profile(play).toJSON();
  expect(endTime).toBe(game.cycles - start);
  const paths = new Map([[1, []]]);
  for (const { id, children } of nodes) {
    for (const child of children) paths.set(child, [...paths.get(id), nodes[child - 1].callFrame.functionName]);
  }
  const stacks = {};
  samples.forEach((id, index) => {
    const stack = paths.get(id).join(' ');
    stacks[stack] = (stacks[stack] ?? 0) + timeDeltas[index];
  });
  return stacks;
}

test.each(['gba', 'ps1'])('%s: each cycle goes to its function, under the calls that led there', (name) => {
  const game = started(`measured-${name}.elf`);
  const cyclesOf = (turns) => game.fork().invoke('leaf', [turns]).cycles;
  const expected = [cyclesOf(1000), cyclesOf(3000)];
  const stacks = profile(game, () => ask(game, 7));
  // A call from the harness starts with another state of the pipeline and the cache.
  expect(Math.abs(stacks['_start main left leaf'] - expected[0])).toBeLessThan(40);
  expect(Math.abs(stacks['_start main right leaf'] - expected[1])).toBeLessThan(40);
  expect(Object.keys(stacks)).toEqual(
    expect.arrayContaining(['_start main left bump', '_start main next_request', '_start main nested nested nested']),
  );
  expect(Object.keys(stacks).filter((stack) => /leaf ./.test(stack))).toEqual([]);
});

test('a test takes one over some frames, and reads it by function', () => {
  const game = started('measured-gba.elf').write32(0x02030000, 3);
  const { cycles, functions } = game.profile(2);
  const of = (name) => functions.find((load) => load.name === name);
  expect(game.frame).toBe(3);
  expect(functions.reduce((sum, { self }) => sum + self, 0)).toBe(cycles);
  expect(of('left').total + of('right').total).toBe(
    ['left', 'right', 'leaf', 'bump'].reduce((sum, name) => sum + of(name).self, 0),
  );
  expect(of('leaf').file).toBe('measured.c');
});

test('looking at another machine in between loses nothing', () => {
  const [whole, parted] = [started('measured-gba.elf'), started('measured-gba.elf')].map((game) =>
    game.write32(0x02030000, 7),
  );
  const other = parted.fork();
  const totals = ({ functions }) =>
    functions.filter(({ name }) => name === 'leaf' || name === 'main').map(({ total }) => total);
  expect(totals(parted.profile(() => [parted.run(1), other.run(1), parted.run(1)]))).toEqual(totals(whole.profile(2)));
});

test('overlays have their own names', () => {
  const { functions } = started('overlaid-gba.elf').write32(0x02030000, 3).profile(1);
  const [first, second] = ['first', 'second'].map((name) => functions.find((load) => load.name === name).self);
  expect(second / first).toBeCloseTo(3, 0);
});

test('assembly labels go by their function', () => {
  const names = boot(fixturePath('overlaid-gba.elf'))
    .profile(1)
    .functions.map(({ name }) => name);
  expect(names.toSorted()).toEqual(['_start', 'main', 'next_request']);
});

test('halts, the BIOS and interrupts stand apart', () => {
  const game = ask(started('pacing-gba.elf').write32('turns', 100), 1).run(1);
  const halted = sessionOf(game).core.haltedCycles;
  const stacks = profile(game, () => game.run(3));
  expect(stacks['(idle)']).toBe(sessionOf(game).core.haltedCycles - halted);
  expect(Object.keys(stacks)).toEqual(
    expect.arrayContaining([
      '(interrupt) (BIOS)',
      '(interrupt) on_interrupt',
      '_start main wait (BIOS)',
      '_start main work',
    ]),
  );
  expect(Object.keys(stacks).filter((stack) => stack.includes('work'))).toHaveLength(1);
});

test('a PS1 interrupt returns to where it came from', () => {
  const game = ask(started('pacing-ps1.elf').write32('turns', 100), 3);
  const stacks = Object.keys(profile(game, () => game.run(3)));
  expect(stacks.filter((stack) => /interrupt|work/.test(stack)).sort()).toEqual([
    '(interrupt) (BIOS)',
    '_start main work',
  ]);
});

test('with no symbols, a function goes by its address', () => {
  const { symbols } = sessionOf(started('measured-gba.elf')).program;
  const nameOf = (symbol) => `0x0${(symbols.find(symbol).address - 1).toString(16).toUpperCase()}`;
  const game = started(flat('measured-gba.elf'));
  const stacks = Object.keys(profile(game, () => ask(game, 1)));
  expect(stacks).toContainEqual(expect.stringMatching(`${nameOf('left')} ${nameOf('leaf')}$`));
});
