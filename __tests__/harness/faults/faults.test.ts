import { ask, flat, lineOf, sessionOf, started } from '../../support/diagnostics';

const at = (comment) => ({ file: 'mistakes.c', line: lineOf('mistakes.c', comment) });
const ELF = 'mistakes-gba.elf';

test('the copies that unrolling makes of a line are one place, with a count', () => {
  const game = ask(started(ELF), 9);
  expect(game.faults).toMatchObject([
    { kind: 'byte-write-to-video', address: 0x06000000, frame: 2, count: 10, source: at('bytes') },
  ]);
  expect(ask(game, 9).faults).toMatchObject([{ frame: 2, count: 20 }]);
  expect(game.panic).toBeUndefined();
});

test("a library's fault is laid at each of the user's calls", () => {
  expect(ask(started(ELF), 12).faults).toMatchObject([
    { count: 3, source: at('first fill') },
    { count: 5, source: at('second fill') },
  ]);
});

test('a fork counts for itself', () => {
  const parent = ask(started(ELF), 9);
  const child = ask(ask(parent.fork(), 9), 6);
  expect(child.faults.map(({ count }) => count)).toEqual([20, 1]);
  expect(ask(parent, 12).faults.map(({ count }) => count)).toEqual([10, 3, 5]);
});

test('under strict, each place is one panic', () => {
  const game = ask(ask(started(ELF, { strict: true }), 9), 9);
  expect(sessionOf(game).monitor.panics).toMatchObject([
    { kind: 'fault', message: expect.stringContaining('byte-write-to-video at 0x06000000'), ...at('bytes') },
  ]);
});

test('a ROM fresh from objcopy runs under strict', () => {
  expect(started(flat(ELF), { strict: true }).panic).toBeUndefined();
});

test('a flood of one kind is bounded, and hides no other', () => {
  const game = started(ELF);
  const { monitor } = sessionOf(game);
  for (let i = 0; i < 30_000; i++) monitor.fault('unmapped-access', 'lost', 0, 0x02000000 + 2 * i);
  monitor.fault('unsupported', 'one thing', 0, 0x02000000);
  monitor.fault('unsupported', 'another', 0, 0x02000000);
  expect(game.run(1).faults).toHaveLength(102);
  expect(game.faults.filter(({ kind }) => kind === 'unsupported').map(({ message }) => message)).toEqual([
    'one thing',
    'another',
  ]);
});

describe.each(['compiled', 'interpreter'])('on the %s engine', (engine) => {
  test.each([
    ['gba', 20, 32],
    ['ps1', 1900, 1990],
  ])('the %s stack runs into the data', (name, fits, overflows) => {
    const overflowsAt = (depth) => {
      const game = ask(started(`mistakes-${name}.elf`, { engine }).write32('sink', depth), 5);
      return game.faults.filter(({ kind }) => kind === 'stack-overflow');
    };
    expect(overflowsAt(fits)).toEqual([]);
    expect(overflowsAt(overflows + 20)).toMatchObject([{ source: at('recurse') }]);
  });
});
