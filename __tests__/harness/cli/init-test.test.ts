import { readFileSync } from 'node:fs';
import { conductOf, testFile } from '../../../harness/cli/init/first-test';
import { BLACK, DEATHS, FAULTY, FLAT, STILL, WORKING } from '../../support/lives';
import { Project } from '../../support/project';
import { example } from '../../support/roms';

/** `exits` needs a boot option. */
const DEADLY = Object.entries(DEATHS).filter(([name]) => name !== 'exits');

test('the first test passes for the ROM that it was written for, and fails when that dies', () => {
  const project = new Project();
  const source = [];
  const write = (title, before, after) => {
    const path = project.write(`${title}.gba`, before).path(`${title}.gba`);
    source.push(`{${testFile(path, conductOf(path), false).replace(/^test\('.*?'/m, `test('${title}'`)}}`);
    project.write(`${title}.gba`, after);
  };
  Object.entries({ WORKING, FAULTY, STILL, FLAT }).forEach(([title, rom]) => write(title, rom, rom));
  DEADLY.forEach(([title, rom]) => write(title, FAULTY, rom));
  write('a still picture goes black', STILL, BLACK);
  write('a colour goes black', FLAT, BLACK);

  const { passed, failures } = project.write('rom.test.js', source.join('\n')).jest(['--ci']);

  expect(Object.keys(failures)).toEqual([
    ...DEADLY.map(([title]) => title),
    'a still picture goes black',
    'a colour goes black',
  ]);
  expect(passed).toBe(4);
});

test('it names the ELF file of a ROM that is called something else', () => {
  const project = new Project()
    .write('another.elf', readFileSync(example('gba-panic/build/doors.elf')))
    .write('dots.elf', readFileSync(example('gba-three-dots/build/three-dots.elf')))
    .write('release.gba', readFileSync(example('gba-three-dots/build/three-dots.gba')));
  const rom = project.path('release.gba');

  expect(testFile(rom, conductOf(rom), false)).toMatch(/symbols: ".*dots\.elf"/);
});
