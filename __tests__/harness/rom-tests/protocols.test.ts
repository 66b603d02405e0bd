import { boot } from '../../../harness/api';
import { driverOf } from '../../../harness/api/internals';
import { runRomTests } from '../../../harness/rom-tests/run';
import { assemble, storeByte } from '../../support/arm';
import { puppet, romFixture } from './puppet';

function run(rom: string | Buffer, frames = 5) {
  const machine = boot(rom);
  const output: string[] = [];
  const report = runRomTests(driverOf(machine).session, { frames, onOutput: ({ text }) => output.push(text) });
  const results = report.tests.map(({ name, status }) => `${name} ${status}`);
  const reasons = [...report.tests.flatMap((test) => test.reasons), ...report.problems].join('\n');
  return { ...report, results, reasons, output, frame: machine.frame };
}

const gba = (...lines: string[]) =>
  run(puppet('puppet.gba', lines), lines.some((line) => line.startsWith('!w')) ? 100 : 5);
const ps1 = (...lines: string[]) => run(puppet('puppet.exe', lines));

const AGB_END = 'Tests finished successfully';
const PANIC = '!fpanicked at src/lib.rs:7:5: boom';

describe.each(['gba', 'ps1'])('what cargo test built for the %s', (console) => {
  test('passes', () => {
    const { tests, hasFailed, output } = run(romFixture(`passing-${console}.elf`));

    expect(tests.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
    expect([hasFailed, output]).toEqual([false, []]);
  });

  test('fails at the line of the panic, though its handler prints nothing', () => {
    const { results, tests, problems } = run(romFixture(`failing-${console}.elf`));

    expect(results).toEqual(['scores::first_level_gives_ten passed', 'scores::late_levels_give_the_most failed']);
    expect(tests[1].reasons).toEqual([expect.stringMatching(/the len is 3 but the index is 3.*src\/main.rs:17:5/s)]);
    expect(problems).toEqual(['1 of the 3 tests did not run']);
  });
});

describe('agb', () => {
  test('the marks time a body, and what it logs is not a test', () => {
    const { tests, output, hasFailed } = gba(
      'Running 1 tests',
      'a...',
      '!w1',
      '!m',
      'loading...',
      '!w2',
      '!m',
      '[ok]',
      AGB_END,
    );

    expect([tests.length, output, hasFailed]).toEqual([1, ['loading...'], false]);
    expect(tests[0].cycles / 280_896).toBeCloseTo(2, 1);
  });

  test('waits for the fatal record that follows [failed]', () => {
    const { results, reasons } = gba(
      'Running 1 tests',
      'a...',
      '[failed]',
      '!w20',
      '!fError: panicked at a.rs:1:2: late',
    );

    expect(results).toEqual(['a failed']);
    expect(reasons).toMatch(/late.*a\.rs:1:2/s);
  });
});

test('under strict, an exit with 0 does not excuse a fault as it does a panic', () => {
  const EXIT_WITH_0 = [0xe3a00000, 0xef270000];
  const rom = assemble(storeByte(0x06000000), EXIT_WITH_0);
  const problems = (strict) => runRomTests(driverOf(boot(rom, { strict })).session, { frames: 5 }).problems;

  expect(problems(false)).toEqual([]);
  expect(problems(true)).toEqual([expect.stringContaining('byte-write-to-video')]);
});

test('an agb doctest announces nothing, and passes by its last line', () => {
  expect(gba('Tests finished successfully').hasFailed).toBe(false);
  expect(gba(PANIC, 'Tests finished successfully').hasFailed).toBe(true);
  expect(gba('image:missing.png', 'Tests finished successfully').reasons).toContain('missing.png');
});

describe('gba_test', () => {
  test('goes on after a panic, and the framework says whether that was right', () => {
    const { results, tests } = gba(
      ...['running test: a', PANIC, 'test passed', '!r', '!w62'],
      ...['running test: b', '!fpanicked at src/lib.rs:9:5: second', 'test failed', '!r'],
      ...['running test: c', 'test ignored', '!r', 'tests finished', '!x1'],
    );

    expect(results).toEqual(['a passed', 'b failed', 'c ignored']);
    expect(tests[1].reasons).toEqual([expect.stringMatching(/second.*src\/lib.rs:9:5/s)]);
  });

  test.each(['restarting.elf', 'restarting-no-symbols.gba'])(
    'each panic of %s has its place, two in a frame too',
    (rom) => {
      const { tests, problems } = run(romFixture(rom));
      const failure = [expect.stringContaining('src/main.rs:17:5')];

      expect(tests.map(({ reasons }) => reasons)).toEqual([[], failure, [], [], failure, []]);
      expect(problems).toEqual([]);
    },
  );

  test('built with no log, it is judged by its exit code', () => {
    const signature = 'attempted to write outcome, but `TESTS` is not initialized';
    expect(gba(PANIC, '!r', '!w62', '!x0', signature).hasFailed).toBe(false);
    expect(gba(PANIC, '!r', '!x1', signature).reasons).toContain('src/lib.rs:7:5');
  });

  test('no other program survives a panic, whatever it does next', () => {
    expect(gba(PANIC, '!x0').reasons).toContain('src/lib.rs:7:5');
    expect(gba(PANIC, '!r', '!x0').reasons).toContain('src/lib.rs:7:5');
  });
});

describe('the psx crate', () => {
  test('a test may print between its name and its result', () => {
    const { results, hasFailed } = ps1(
      ...['running 3 tests', 'test a ...hello', 'ok', 'test b ...no new lineok', 'test c ...ok'],
      ...['', 'test result: ok. 3 passed; 0 failed'],
    );

    expect([results, hasFailed]).toEqual([['a passed', 'b passed', 'c passed'], false]);
  });

  test("a panic on the test's own line is that test's", () => {
    const { tests, problems } = ps1('running 1 tests', 'test a ...Panicked at src/gpu.rs:3:9', 'no room');

    expect(tests[0].reasons).toEqual([expect.stringMatching(/no room.*src\/gpu.rs:3:9/s)]);
    expect(problems).toEqual([]);
  });
});

test('libcester: results and messages are read through their colours', () => {
  const { results, tests } = ps1(
    ...['  \x1b[32m✓ \x1b[0madds up', '  X (0.01s) takes away', '  o later SKIP '],
    "AssertionError sums.c:12: in 'takes_away' => expected '1', received '2'",
    ...['Synthesis: \x1b[31mFAILURE\x1b[0m Tests: 3 | Passing: 1 | Failing: 1', '!x1'],
  );

  expect(results).toEqual(['adds up passed', 'takes away failed', 'later ignored']);
  expect(tests[1].reasons).toEqual([expect.stringContaining('sums.c:12')]);
});

test.each([
  [gba, ['Running 0 tests', AGB_END]],
  [gba, ['running test: a', 'test passed', 'tests finished', '!x0']],
  [gba, ['!x0']],
  [ps1, ['  ✓ a', 'Synthesis: SUCCESS Tests: 1 | Passing: 1 | Failing: 0', '!x0']],
])('pass %#', (play, lines) => {
  expect(play(...lines)).toMatchObject({ hasFailed: false, reasons: '' });
});

test.each([
  ['budget of 5 frames. It logged no known test protocol', gba, ['hello']],
  ['budget of 5 frames. The program is', gba, ['Running 1 tests', 'a...']],
  ['budget of 5 frames', gba, ['Running 1 tests', 'a...', '[ok]']],
  ['budget of 5 frames', gba, ['running test: a', 'test passed', 'tests finished']],
  ['budget of 5 frames', ps1, ['running 1 tests', '!ptest a ...']],
  ['1 of the 2 tests did not run', gba, ['Running 2 tests', 'a...', '[ok]', AGB_END]],
  ['announced 0 tests, and ran 1', gba, ['Running 0 tests', 'a...', '[ok]', AGB_END]],
  ['ended before this one had a result', gba, ['Running 1 tests', 'a...', AGB_END]],
  ['[failed]', gba, ['Running 1 tests', 'a...', '[failed]', '[ok]', AGB_END]],
  ['boom', gba, ['Running 1 tests', 'a...', PANIC, '[ok]', AGB_END]],
  ['boom', gba, ['Running 0 tests', AGB_END, PANIC]],
  ['boom', gba, [PANIC]],
  ['exited before its tests ended', gba, ['Running 0 tests', '!x0']],
  ['in the middle of this test', gba, ['running test: a', '!x0']],
  ['reported that it failed', gba, ['running test: a', 'test failed', '!x0']],
  ['began before this one had a result', gba, ['running test: a', 'running test: b', 'test passed', '!x0']],
  ['exited with code 2', gba, ['running test: a', 'test passed', '!x2']],
  ['test result: FAILED', ps1, ['running 0 tests', 'test result: FAILED. 0 passed; 1 failed']],
  ['Synthesis: FAILURE', ps1, ['Synthesis: FAILURE Tests: 0', '!x0']],
  ['Failing: 2', ps1, ['Synthesis: SUCCESS Tests: 2 | Passing: 0 | Failing: 2', '!x0']],
  ['exited with code 3', ps1, ['Synthesis: SUCCESS Tests: 0', '!x3']],
])('failure %#: %s', (reason, play, lines) => {
  expect(play(...lines)).toMatchObject({ hasFailed: true, reasons: expect.stringContaining(reason) });
});
