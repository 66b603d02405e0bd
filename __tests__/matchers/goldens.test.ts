/** Goldens under Jest's rules for snapshots, seen from outside. */
import { readdirSync, rmSync } from 'node:fs';
import { PNG } from 'pngjs';
import { Project, command } from '../support/project';

const frameTest = (title, play = '') =>
  `test(${JSON.stringify(title)}, () => expect(probe().run(3)${play}).toMatchFrameSnapshot());\n`;
const MOVED = ".press('RIGHT', 1)";

test('a golden is written, matched, failed with evidence, and updated', () => {
  const project = new Project().tests(frameTest('hero'));
  const refused = project.jest(['--ci']);
  expect(refused.failures.hero).toContain('New snapshot was not written');
  expect(project.files('__frames__')).toEqual([]);

  expect(project.jest()).toMatchObject({ status: 0, snapshot: { added: 1 } });
  const golden = `__frames__/${project.files('__frames__')[0]}`;
  const bytes = project.read(golden);
  expect([
    ...PNG.sync
      .read(bytes)
      .data.subarray(4 * (240 * 80 + 120))
      .subarray(0, 4),
  ]).toEqual([255, 0, 0, 255]);
  expect(project.jest(['--ci'], { TZ: 'Asia/Kathmandu', LC_ALL: 'tr_TR.UTF-8' })).toMatchObject({
    status: 0,
    snapshot: { added: 0, matched: 1 },
  });

  const changed = project.tests(frameTest('hero', MOVED)).jest();
  expect(changed).toMatchObject({ status: 1, snapshot: { unmatched: 1 } });
  expect(changed.failures.hero).toContain('2 pixels differ, of 38,400, within { x: 100, y: 100, width: 2, height: 1 }');
  expect(project.read(golden)).toEqual(bytes);
  const left = project.files('jest-rom-results');
  expect(left.map((path) => path.replace(/.*\//, ''))).toEqual([
    'actual.png',
    'diff.png',
    'expected.png',
    'input.keys',
    'report.html',
  ]);

  const [, rom, input] = /npx jest-rom run '?(.+?)'? --input (\S+)/.exec(changed.failures.hero);
  expect(command(['run', rom, '--input', input, '--png', 'again.png'], { cwd: project.folder }).status).toBe(0);
  expect(project.read('again.png')).toEqual(project.read(`jest-rom-results/${left[0]}`));

  expect(project.jest(['-u'])).toMatchObject({ status: 0, snapshot: { updated: 1 } });
  expect(project.read(golden)).toEqual(project.read('again.png'));

  project.write(golden, bytes.subarray(0, 60));
  expect(project.jest().failures.hero).toMatch(/hero.*png: the PNG is truncated/);
  expect(project.jest(['-u'])).toMatchObject({ status: 0, snapshot: { updated: 1 } });
});

test('what a kill in mid-write leaves is gone after the next run', () => {
  const project = new Project().tests(frameTest('hero'));
  project.jest();
  const names = () => readdirSync(project.path('__frames__/game.test.js'));
  const kill = "require('node:fs').fsyncSync = () => process.kill(process.pid, 'SIGKILL');";
  project.tests(kill + frameTest('hero', MOVED));
  expect(() => project.jest(['-u'])).toThrow();
  expect(names()).toHaveLength(2);
  const living = `.jest-rom-${process.pid}-0.tmp`;
  project.write(`__frames__/game.test.js/${living}`, '').tests(frameTest('hero'));
  expect(project.jest().status).toBe(0);
  expect(names()).toEqual([living, expect.stringMatching(/^hero/)]);
});

test('a retry never makes a new golden', () => {
  const project = new Project().tests(frameTest('hero'));
  project.jest();
  const result = project.tests(`jest.retryTimes(2);\n${frameTest('hero', MOVED)}`).jest();
  expect(result).toMatchObject({ status: 1, snapshot: { added: 0, unmatched: 1 } });
  expect(project.files('__frames__')).toHaveLength(1);
});

test('alike, long, strange and concurrent titles each get their own file', () => {
  const titles = [
    'a b',
    'A B',
    'a-b',
    'a/b',
    '../../a b',
    'a b',
    'ジャンプ',
    'CON',
    `${'x'.repeat(300)}1`,
    `${'x'.repeat(300)}2`,
  ];
  const project = new Project().tests(`
    const at = (steps) => probe().run(2).press('RIGHT', steps + 1);
    ${JSON.stringify(titles)}.forEach((title, i) => test(title, () => expect(at(i)).toMatchFrameSnapshot()));
    test('names', () => ['x', 'X', 'x', 'x.1', '../x'].forEach((name, i) => expect(at(i)).toMatchFrameSnapshot(name)));
    [0, 1, 2].forEach((i) => test.concurrent('concurrent ' + i, async () => {
      await new Promise((done) => setTimeout(done, 20 * (process.env.BACKWARDS ? 3 - i : i)));
      expect(at(i)).toMatchFrameSnapshot();
    }));`);
  expect(project.jest()).toMatchObject({ status: 0, snapshot: { added: 18 } });
  expect(new Set(project.files('__frames__').map((name) => name.toLowerCase())).size).toBe(18);
  expect(project.jest(['--ci'], { BACKWARDS: '1' })).toMatchObject({
    status: 0,
    snapshot: { matched: 18, unchecked: 0 },
  });
});

test('the golden of a deleted test is reported, and removed only by a whole, passing run with -u', () => {
  const project = new Project()
    .tests(frameTest('kept') + frameTest('skipped') + frameTest('deleted'))
    .tests(frameTest('gone'), 'other.test.js');
  project.jest(['-i']);
  project.write('__frames__/game.test.js/notes.png', 'mine');
  rmSync(project.path('other.test.js'));
  const remaining = frameTest('kept') + frameTest('skipped').replace('test', 'test.skip');

  const reported = project.tests(remaining).jest();
  expect(reported.snapshot.unchecked).toBe(2);
  expect(reported.stderr).toMatch(/2 snapshots obsolete[^]*deleted\..*png[^]*gone\..*png/);
  project.jest(['-u', '-t', '.']);
  project.tests(`${remaining}test('fails', () => expect(1).toBe(2));`).jest(['-u']);
  expect(project.files('__frames__')).toHaveLength(5);

  expect(project.tests(remaining).jest(['-u']).status).toBe(0);
  expect(project.files('__frames__').map((path) => /(\w+)\.[^/]*$/.exec(path)[1])).toEqual([
    'kept',
    'notes',
    'skipped',
  ]);
});

test('a replay reports every checkpoint that changed, the earliest first', () => {
  const replay = (start) => `wait 3\nsnapshot title\n${start}\nsnapshot moved\npress A\nsnapshot jumped\n`;
  const project = new Project().write('run.keys', replay('press RIGHT')).tests(`
    test('run', () => expect(probe()).toMatchReplay('run.keys'));
    test('empty', () => expect(() => expect(probe()).toMatchReplay(parseInput('wait 1'))).toThrow('no "snapshot" line'));`);
  expect(project.jest()).toMatchObject({ status: 0, snapshot: { added: 3 } });
  const { failures, snapshot } = project.write('run.keys', replay('press LEFT')).jest();
  expect(failures.run).toMatch(
    /2 of 3 checkpoints changed.*\n {2}moved \(frame 7, run.keys:4\).*\n {2}jumped \(frame 11, run.keys:6\)/,
  );
  expect(snapshot).toMatchObject({ matched: 1, unmatched: 2 });
});

test('log, trace and sound snapshots hold what was dropped too, and fail on a change', () => {
  const tests = (change) => `
    const game = () => probe({ logCapacity: 2 }).run(12)${change};
    test('log', () => expect(game().press('A')).toMatchLogSnapshot());
    test('trace', () => expect(game().press('R', 50)).toMatchTraceSnapshot({ registers: ['DISPCNT', 'DMA3SAD', 'BG1HOFS'${change && ", 'SOUNDCNT_X'"}] }));
    test('sound', () => expect(game()).toMatchAudioSnapshot('tone', { frames: 10 }));`;
  const project = new Project().tests(tests(''));
  expect(project.jest()).toMatchObject({ status: 0, snapshot: { added: 3 } });
  const stored = String(project.read('__snapshots__/game.test.js.snap'));
  expect(stored).toContain('info  ready\nwarn  tenth\ninfo  jump 1');
  expect(stored).toMatch(
    /frame 1\n {2}DISPCNT = 0x0403 {2}mode=3.*\n {2}DMA3SAD = &tiles\+4\nframe 10\n {2}BG1HOFS = 0x000A/,
  );
  expect(project.jest(['--ci'])).toMatchObject({ status: 0, snapshot: { matched: 3 } });

  const { failures } = project.tests(tests(".press('A+START')")).jest();
  expect(failures.log).toContain('+ info  jump 2');
  expect(failures.trace).toContain('+   SOUNDCNT_X = 0x0080');
  expect(failures.sound).toMatch(/values differ, from 0.0\d\d s/);
});
