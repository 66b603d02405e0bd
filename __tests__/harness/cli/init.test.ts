import { readFileSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { findRoms } from '../../../harness/cli/init/find-rom';
import { workflowFile } from '../../../harness/cli/init/templates';
import { Project, command } from '../../support/project';
import { example } from '../../support/roms';

const [ELF, GBA, MIPS_ELF, EXE] = [
  'gba-three-dots/build/three-dots.elf',
  'gba-three-dots/build/three-dots.gba',
  'ps1-cube/build/cube.elf',
  'ps1-cube/build/cube.exe',
].map((path) => readFileSync(example(path)));

const TEST = 'tests/rom.test.js';
const WORKFLOW = '.github/workflows/jest-rom.yml';

/** The files get newer in the order given. */
function repoWith(files: Record<string, string | Buffer>) {
  const project = new Project();
  rmSync(project.path('package.json'));
  Object.entries(files).forEach(([name, contents], i) => utimesSync(project.write(name, contents).path(name), i, i));
  return project;
}

const home = process.cwd();
afterEach(() => process.chdir(home));

const init = (project: Project, ...args: string[]) => command(['init', ...args], { cwd: project.folder });

test.each([
  {
    layout: 'Cargo',
    rom: 'target/thumbv4t-none-eabi/release/game',
    build: 'cargo build --release',
    files: {
      'Cargo.toml': '',
      'target/thumbv4t-none-eabi/debug/game': ELF,
      'target/thumbv4t-none-eabi/release/game': ELF,
      'target/thumbv4t-none-eabi/release/deps/game-0123': ELF,
      'target/thumbv4t-none-eabi/release/examples/demo': ELF,
      'target/release/tool': Buffer.concat([Buffer.from('\x7fELF\x02\x01'), Buffer.alloc(100)]),
    },
  },
  {
    layout: 'devkitPro',
    rom: 'game.gba',
    build: 'container: devkitpro/devkitarm',
    files: { Makefile: 'include $(DEVKITARM)/gba_rules', 'game.gba': GBA, 'game.elf': ELF },
  },
  {
    layout: 'CMake',
    rom: 'build/cube.exe',
    build: 'cmake --build build',
    files: {
      'CMakeLists.txt': '',
      'build/cube.elf': MIPS_ELF,
      'build/cube.exe': EXE,
      'build/CMakeFiles/probe.elf': MIPS_ELF,
      'tools/convert.exe': 'MZ',
    },
  },
])('finds the ROM of a $layout project', ({ rom, build, files }) => {
  process.chdir(repoWith(files).folder);

  expect(findRoms()[0]).toBe(rom);
  expect(workflowFile(rom)).toContain(build);
});

test('its test passes, in CI too, whatever the name of the ROM', () => {
  const project = repoWith({ "out/it's é ${x}.gba": GBA });
  init(project);

  expect(JSON.parse(String(project.read('package.json'))).scripts.test).toBe('jest');
  expect(String(project.read(WORKFLOW))).toMatch(/upload-artifact.*path: jest-rom-results/s);
  expect(project.jest(['--ci'])).toMatchObject({ status: 0, passed: 1 });
});

test('overwrites nothing, and adds each ignore rule once', () => {
  const mine = { 'package.json': '{"name":"mine"}', [TEST]: '// mine', [WORKFLOW]: '# mine' };
  const project = repoWith({ ...mine, '.gitignore': '/node_modules\r\n*.o', 'game.gba': GBA });
  init(project);

  expect(init(project).stdout).toMatch(/Next: npm install --save-dev .*jest-rom@.* && npx jest tests\/rom.test.js/);
  for (const [name, contents] of Object.entries(mine)) expect(String(project.read(name))).toBe(contents);
  expect(String(project.read('.gitignore'))).toBe('/node_modules\r\n*.o\r\njest-rom-results/\r\n');
});

test('a package.json that has the package but no test script gets one', () => {
  const manifest = { type: 'module', scripts: { watch: 'mine' }, devDependencies: { jest: '30', 'jest-rom': '1' } };
  const project = repoWith({ 'package.json': JSON.stringify(manifest), 'game.gba': GBA });
  init(project);

  expect(JSON.parse(String(project.read('package.json')))).toMatchObject({
    ...manifest,
    scripts: { test: 'jest', watch: 'mine' },
  });
  expect(readdirSync(project.path('tests'))).toEqual(['rom.test.cjs']);
});

test.each([
  ['Found no built ROM', {}],
  ['Git LFS pointer', { 'game.gba': 'version https://git-lfs.github.com/spec/v1' }],
  ['Cannot use package.json', { 'game.gba': GBA, 'package.json': '{' }],
])('writes nothing after "%s"', (message, files) => {
  const project = repoWith(files);
  const before = readdirSync(project.folder);

  expect(init(project, ...Object.keys(files).slice(0, 1))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(project.folder)).toEqual(before);
});
