import { conductOf, testFile } from '../../../harness/cli/init/first-test';
import { BLACK, DEATHS, FAULTY, FLAT, STILL, WORKING } from '../../support/lives';
import { Project } from '../../support/project';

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
