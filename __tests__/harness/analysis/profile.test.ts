import { Profiler } from '../../../harness/analysis';
import { ask, flat, sessionOf, started } from '../../support/diagnostics';

/** The cycles of each call stack, from its samples. */
function profile(game, play) {
  const session = sessionOf(game);
  const profiler = new Profiler(session);
  const start = game.cycles;
  play();
  const { nodes, samples, timeDeltas, endTime } = profiler.finish().toJSON();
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
