/** What happens when a test ends, seen from outside. */
import { Project } from '../support/project';
import { example } from '../support/roms';

const PANICKED = "probe().run(2).press('B')";

test('an unclaimed panic fails its own test and no other, and leaves no golden', () => {
  const project = new Project().tests(`
    test('silent', () => { ${PANICKED}; });
    test('in a fork', () => { probe().run(2).fork().press('B'); });
    test('golden', () => expect(${PANICKED}).toMatchFrameSnapshot());
    test('in a replay', () => expect(probe()).toMatchReplay(parseInput('wait 2\\npress B\\nsnapshot')));
    test('in a sound', () => expect(probe().hold('B')).toMatchAudioSnapshot());
    test('second copy', () => { jest.resetModules(); require('jest-rom').boot(ROM).run(2).press('B'); });
    test('strict', () => { probe({ strict: true }).run(2).press('UP'); });
    test('allowed', () => { probe({ allowPanic: true }).run(2).press('B'); });
    test('claimed', () => expect(${PANICKED}).toHavePanicked());
    test.concurrent('concurrent', async () => { ${PANICKED}; });
    test.concurrent('bystander', async () => { await new Promise((done) => setTimeout(done, 20)); });`);
  const { failures, passed } = project.jest(['-u']);
  expect(Object.keys(failures).sort()).toEqual([
    'concurrent',
    'golden',
    'in a fork',
    'in a replay',
    'in a sound',
    'second copy',
    'silent',
    'strict',
  ]);
  expect(failures.silent).toMatch(/no lives left[^]*lives\.rs:41:17[^]*Run it again/);
  expect(failures['second copy']).toContain('no lives left');
  expect(passed).toBe(3);
  expect(project.files('__frames__')).toEqual([]);
});

test('a panic outside any test may be claimed by any, and else fails the file', () => {
  const tests = (claim) =>
    `let game; beforeAll(() => { game = ${PANICKED}; }); test('first', () => {}); test('second', () => { ${claim} });`;
  const project = new Project();
  expect(project.tests(tests('expect(game).toHavePanicked();')).jest().status).toBe(0);
  expect(project.tests(tests('')).jest()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no lives left'),
  });
});

test('a retry, or a later test, that uses a machine with a reported panic fails too', () => {
  const { failures, passed } = new Project()
    .tests(
      `jest.retryTimes(1);
      const [run, read, looked, matched, concurrent] = Array.from({ length: 5 }, () => probe().run(2));
      const panicOnce = (game) => void (once.has(game) || once.add(game.press('B')));
      const once = new Set();
      test('run', () => { run.press('B'); });
      test('later', () => { run.run(1); });
      test('read', () => { panicOnce(read); read.read32('jumps'); });
      test('looked', () => { panicOnce(looked); looked.screen(); });
      test('matched', () => { if (!once.has(matched)) { panicOnce(matched); expect(matched).not.toHaveExited(); } matched.run(1); });
      test.concurrent('concurrent', async () => { concurrent.press('B'); });
      test('a machine of its own', () => { if (!once.has('own')) { once.add('own'); ${PANICKED}; } probe().run(2); });`,
    )
    .jest();
  expect(Object.keys(failures).sort()).toEqual(['concurrent', 'later', 'looked', 'matched', 'read', 'run']);
  for (const message of Object.values(failures)) expect(message.match(/If this panic is expected/g)).toHaveLength(1);
  expect(passed).toBe(1);
});

test("a panic in the file's own afterAll or afterEach is seen, and may be claimed there", () => {
  const project = new Project();
  for (const hook of ['afterAll', 'afterEach']) {
    const tests = (body) => `${hook}(() => { ${body}; }); test('empty', () => {});`;
    project.tests(tests(PANICKED), `${hook}-silent.test.js`);
    project.tests(tests(`expect(${PANICKED}).toHavePanicked()`), `${hook}-claimed.test.js`);
  }
  project.write(
    'nested.test.js',
    `describe('a', () => { require('jest-rom/setup'); test('empty', () => {}); });
    test('outside', () => { require('jest-rom').boot(ROM).run(2).press('B'); });`,
  );
  const { stderr } = project.jest(['-i']);
  expect([...new Set(stderr.match(/(?<=FAIL \S*)[\w-]+(?=\.test)/g))].sort()).toEqual([
    'afterAll-silent',
    'afterEach-silent',
    'nested',
  ]);
});

test('an unclaimed panic is the failure that test.failing expects', () => {
  const project = new Project().tests(`
    const shared = probe().run(2);
    test.failing('silent', () => { shared.press('B'); });
    test('goes on from it', () => { shared.run(1); });
    test.failing('and throws', () => { ${PANICKED}; throw new Error('also'); });
    test.failing('in a matcher', () => expect(${PANICKED}).not.toHaveExited());
    test.concurrent.failing('concurrent', async () => { ${PANICKED}; });
    test.failing('claimed', () => expect(${PANICKED}).toHavePanicked());
    test.failing('golden', () => expect(probe().run(2)).toMatchFrameSnapshot());`);
  const { failures, passed } = project.jest(['-u']);
  expect(Object.keys(failures).sort()).toEqual(['claimed', 'goes on from it']);
  expect(passed).toBe(5);
  expect(project.files('__frames__')).toEqual([]);
});

test("a failure in one of Jest's own matchers gets a report too, and a passing test leaves nothing", () => {
  const project = new Project().tests(`
    test('wrong count', () => expect(probe().run(2).press('A').read32('jumps')).toBe(2));
    test('right count', () => expect(probe().run(2).press('A').read32('jumps')).toBe(1));`);
  expect(project.jest().failures['wrong count']).toMatch(/Received: 1[^]*jump 1[^]*report\.html/);
  const [input, ...rest] = project.files('jest-rom-results');
  expect(String(project.read(`jest-rom-results/${input}`))).toBe('wait 2\npress A\n');
  expect(rest).toEqual([input.replace('input.keys', 'report.html')]);
});

test('the report of a concurrent test that fails many times is of its last failure', () => {
  const project = new Project().tests(`test.concurrent('shrinks', async () => {
    expect(() => expect(probe().run(2)).toHaveLogged('first try')).toThrow();
    expect(probe().run(2)).toHaveLogged('last try');
  });`);
  project.jest();
  const report = project.files('jest-rom-results').find((path) => path.endsWith('.html'));
  expect(String(project.read(`jest-rom-results/${report}`))).toContain('last try');
});

test('a results folder that cannot be written does not hide the failure', () => {
  const project = new Project()
    .write('jest-rom-results', 'a file')
    .tests("test('log', () => expect(probe().run(2)).toHaveLogged('nothing'));");
  expect(project.jest().failures.log).toMatch(/and found 0[^]*No report/);
});

test('a concurrent test can load the rest of the package after another has ended', () => {
  const doors = JSON.stringify(example('gba-panic/build/doors.elf'));
  const replay = JSON.stringify(example('gba-panic/replays/fourth-door.keys'));
  const { failures } = new Project()
    .tests(
      `test.concurrent('quick', async () => {});
      test.concurrent('slow', async () => {
        await new Promise((done) => setTimeout(done, 20));
        expect(boot(${doors}).play(${replay})).not.toHaveExited();
      });`,
    )
    .jest();
  expect(failures.slow).toMatch(/index is 3[^]*> 44 \|[^]*report\.html/);
});

test('ESM tests import all entry points', () => {
  const project = new Project({ testMatch: ['**/*.test.mjs'] }).write(
    'game.test.mjs',
    `import fc from 'fast-check';
    import { boot } from 'jest-rom';
    import { inputs } from 'jest-rom/property';
    import 'jest-rom/setup';
    test('plays', () => fc.assert(fc.property(inputs('gba', { frames: 5 }), (script) => {
      expect(boot(ROM, { allowPanic: true }).run(1).play(script)).toHaveLogged('ready');
    }), { seed: 1, numRuns: 3 }));`,
  );
  expect(project.jest([], { NODE_OPTIONS: '--experimental-vm-modules' })).toMatchObject({ status: 0, passed: 1 });
});
