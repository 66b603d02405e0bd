import { spawnSync } from 'node:child_process';
import { Project } from '../support/project';

test("two projects over one test file keep each other's goldens", () => {
  const settings = (name, FRAMES) => ({
    transform: {},
    snapshotResolver: `<rootDir>/${name}.js`,
    globals: { NAME: name, FRAMES },
  });
  const project = new Project({ projects: [settings('slow', 2), settings('fast', 9)] });
  for (const name of ['slow', 'fast']) {
    project.write(
      `${name}.js`,
      `module.exports = { resolveSnapshotPath: (path) => path + '.${name}', resolveTestPath: (path) => path.slice(0, -5),
        testPathForConsistencyCheck: 'a.test.js' };`,
    );
  }
  const { ROM } = JSON.parse(String(project.read('package.json'))).jest.globals;
  const tests = (more) =>
    project.tests(`const ROM = ${JSON.stringify(ROM)};
      const moved = () => probe().hold('RIGHT').run(FRAMES);
      test('shared title', () => expect(moved()).toMatchFrameSnapshot());
      test(NAME, () => expect(moved()).toMatchFrameSnapshot());
      ${more}`);
  const goldens = () =>
    project
      .files('__frames__')
      .map((path) => path.replace(/[.-][0-9a-f]{8}/g, '').replace('game.test.js/', ''))
      .sort();

  tests("if (NAME === 'slow') test('dropped', () => expect(moved()).toMatchFrameSnapshot());").jest(['-u', '-i']);
  expect(goldens()).toEqual([
    'dropped.1.png',
    'fast.1.png',
    'project/shared-title.1.png',
    'shared-title.1.png',
    'slow.1.png',
  ]);

  const { snapshot } = tests('').jest(['-u', '-i']);
  expect(snapshot).toMatchObject({ matched: 4, updated: 0, added: 0 });
  expect(goldens()).toEqual(['fast.1.png', 'project/shared-title.1.png', 'shared-title.1.png', 'slow.1.png']);
});

test('where the hooks cannot be set, the matchers refuse to load', () => {
  const project = new Project({ setupFiles: ['jest-rom/setup'] }).write('a.test.js', "test('a', () => {});");
  const bare = spawnSync(process.execPath, ['-e', "require('jest-rom/setup')"], {
    cwd: project.folder,
    encoding: 'utf8',
  });
  for (const { status, stderr } of [bare, project.jest()]) {
    expect(status).toBe(1);
    expect(stderr).toContain('needs Jest 29.7 or 30 with its default runner');
  }
});
