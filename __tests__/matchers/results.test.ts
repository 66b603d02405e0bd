/** The folders of jest-rom-results/, and what CI gets. */
import { existsSync, readdirSync } from 'node:fs';
import { Project } from '../support/project';
import { example } from '../support/roms';

const foldersOf = (project) =>
  readdirSync(project.path('jest-rom-results')).map((name) => name.replace(/\.\w{8}$/, ''));

test('each failing test has a folder of its own, for as long as it fails', () => {
  const failing = (title, frames) => `test('${title}', () => expect(probe().run(${frames})).toHaveLogged('never'));`;
  const project = new Project().tests(['twin', 'twin', 'fixed', 'renamed', 'skipped'].map(failing).join('\n'));
  project.tests(failing('deleted', 1), 'gone.test.js').jest(['-i']);
  expect(foldersOf(project)).toEqual(['deleted', 'fixed', 'renamed', 'skipped', 'twin', 'twin']);
  const inputs = project.files('jest-rom-results').filter((path) => /^twin.*keys$/.test(path));
  expect(inputs.map((path) => String(project.read(`jest-rom-results/${path}`))).sort()).toEqual([
    'wait 0\n',
    'wait 1\n',
  ]);

  project.remove('gone.test.js').tests(`
    jest.retryTimes(1);
    let tries = 0;
    ${failing('twin', 1)}
    test('twin', () => {});
    test('fixed', () => expect(probe().run(1)).toHaveLogged('ready'));
    test('flaky', () => expect(probe().run(1)).toHaveLogged(tries++ ? 'ready' : 'never'));
    test.skip('skipped', () => {});`);
  project.jest();
  expect(foldersOf(project)).toEqual(['skipped', 'twin']);
});

test('under GitHub Actions a failure is annotated at its line and listed, and text stays text', () => {
  const project = new Project().tests(`
    test('doors, <b>[x](y)</b>: 100%\\n', () => void boot(${JSON.stringify(example('gba-panic/build/doors.elf'))})
      .play(${JSON.stringify(example('gba-panic/replays/fourth-door.keys'))}));
    test('logs', () => expect(probe().run(1)).toHaveLogged('##[error]no'));
    test('expected', () => expect(() => expect(probe()).toHaveLogged('never')).toThrow());`);
  const { stderr, failures } = project.jest([], {
    GITHUB_ACTIONS: 'true',
    GITHUB_STEP_SUMMARY: project.path('summary.md'),
  });
  expect(stderr.match(/^::.*?::/gm)).toEqual([
    expect.stringMatching(/^::error file=[^,]*src\/\w+\.rs,line=\d+,title=doors%2C <b>\[x\]\(y\)<\/b>%3A 100%25%0A::$/),
    '::error file=game.test.js,line=5,title=logs::',
  ]);
  expect(failures.logs).not.toContain('##[');
  const summary = String(project.read('summary.md'));
  expect(summary.split('\n')).toEqual([
    expect.stringContaining('index out of bounds'),
    expect.stringContaining('**logs**'),
    '',
  ]);
  expect(summary).not.toMatch(/[<[(]/);
  expect(existsSync(project.path('jest-rom-results/index.html'))).toBe(true);
});
