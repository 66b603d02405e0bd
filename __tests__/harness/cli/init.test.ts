import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { WORKING } from '../../support/lives';
import { Project, command } from '../../support/project';

const TEST = 'tests/rom.test.js';
const WORKFLOW = '.github/workflows/jest-rom.yml';
/** With this there is nothing to pack. */
const FROM_GIT = { 'jest-rom': 'git+https://example.com/jest-rom.git' };

function repoWith(files: Record<string, string | Uint8Array>) {
  const project = new Project();
  rmSync(project.path('package.json'));
  for (const [name, contents] of Object.entries(files)) project.write(name, contents);
  return project;
}

const init = (project: Project, ...args: string[]) => command(['init', ...args], { cwd: project.folder });
const manifestOf = (project: Project) => JSON.parse(String(project.read('package.json')));
const tarballOf = (project: Project) => manifestOf(project).devDependencies['jest-rom'].replace('file:', '');

test('the repo gets the package itself, and a test that passes whatever the name of the ROM', () => {
  const project = repoWith({ "out/it's é ${x}.gba": WORKING, '.gitignore': '*.tgz\n' });
  init(project);
  const packed = gunzipSync(project.read(tarballOf(project))).toString('latin1');

  expect(tarballOf(project)).toMatch(/^tests\/jest-rom-.*\.tgz$/);
  expect(['package/dist/lib/gba-core.cjs', '"prepare":'].map((text) => packed.includes(text))).toEqual([true, false]);
  expect(String(project.read('.gitignore'))).toContain('!tests/jest-rom-*.tgz');
  expect(manifestOf(project)).toMatchObject({ scripts: { test: 'jest' }, devDependencies: { 'fast-check': '^4.0.0' } });
  expect(String(project.read(WORKFLOW))).toMatch(/npm test -- --ci.*upload-artifact.*path: jest-rom-results/s);
  expect(project.jest(['--ci'])).toMatchObject({ status: 0, passed: 1 });
});

test.each(['tests/jest-rom-0.0.1-01234567.tgz', '../elsewhere/jest-rom.tgz'])(
  'this copy takes the place of %s',
  (old) => {
    const manifest = JSON.stringify({ devDependencies: { 'jest-rom': `file:${old}` } });
    const project = repoWith({
      'package.json': manifest,
      'game.gba': WORKING,
      ...(old[0] !== '.' && { [old]: 'old' }),
    });
    init(project);

    expect(tarballOf(project)).not.toBe(old);
    expect(readdirSync(project.path('tests'))).toEqual([basename(tarballOf(project)), 'rom.test.js']);
  },
);

test('overwrites nothing, and adds each ignore rule once', () => {
  const mine = { 'package.json': '{"name":"mine"}', [TEST]: '// mine', [WORKFLOW]: '# mine' };
  const project = repoWith({ ...mine, '.gitignore': '/node_modules\r\n*.o', 'game.gba': WORKING });
  init(project);

  expect(init(project).stdout).toMatch(
    /Next: npm install --save-dev .*jest-rom@file:tests.* && npx jest tests\/rom.test.js/,
  );
  for (const [name, contents] of Object.entries(mine)) expect(String(project.read(name))).toBe(contents);
  expect(String(project.read('.gitignore'))).toBe('/node_modules\r\n*.o\r\njest-rom-results/\r\n');
});

test('a package.json that has the package but no test script gets one, and keeps its versions', () => {
  const manifest = { type: 'module', scripts: { watch: 'mine' }, devDependencies: { jest: '29', ...FROM_GIT } };
  const project = repoWith({ 'package.json': JSON.stringify(manifest), 'game.gba': WORKING });
  init(project);

  expect(manifestOf(project)).toMatchObject({ ...manifest, scripts: { test: 'jest', watch: 'mine' } });
  expect(readdirSync(project.path('tests'))).toEqual(['rom.test.cjs']);
});

test('--typescript, in a repo that uses pnpm', () => {
  const manifest = JSON.stringify({ devDependencies: FROM_GIT });
  const project = repoWith({ 'package.json': manifest, 'pnpm-lock.yaml': '', 'game.gba': WORKING });

  expect(init(project, '--typescript').stdout).toContain('Next: pnpm install && pnpm test');
  expect(String(project.read(WORKFLOW))).toContain('pnpm test --ci');
  expect(String(project.read('tests/rom.test.ts'))).toContain("import { boot } from 'jest-rom';");
  const { jest, devDependencies } = manifestOf(project);
  const [transformer, { tsconfig }] = jest.transform['\\.ts$'];
  expect([transformer in devDependencies, existsSync(project.path(tsconfig))]).toEqual([true, true]);
});

test('a ROM that is named after its folder is found in a clone of another name', () => {
  const project = repoWith({
    'game/package.json': JSON.stringify({ devDependencies: FROM_GIT }),
    'game/Makefile': 'TARGET := $(notdir $(CURDIR))',
    'game/build/game.gba': WORKING,
  });
  command(['init'], { cwd: project.path('game') });
  renameSync(project.path('game'), project.path('clone'));
  renameSync(project.path('clone/build/game.gba'), project.path('clone/build/clone.gba'));

  expect(project.jest(['--ci'], {}, project.path('clone'))).toMatchObject({ status: 0, passed: 1 });
});

test.each([
  ['Found no built ROM', {}],
  ['Git LFS pointer', { 'game.gba': 'version https://git-lfs.github.com/spec/v1' }],
  ['Cannot use package.json', { 'game.gba': WORKING, 'package.json': '{' }],
  ['Cannot use CMakePresets.json', { 'game.gba': WORKING, 'CMakeLists.txt': '', 'CMakePresets.json': '{' }],
])('writes nothing after "%s"', (message, files) => {
  const project = repoWith(files);
  const before = readdirSync(project.folder);

  expect(init(project, ...Object.keys(files).slice(0, 1))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(project.folder)).toEqual(before);
});
