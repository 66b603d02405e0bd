import { readFileSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { writeAtomically } from '../../harness/base/files/write';
import { shellWord } from '../../harness/base/format';
import { fileWith } from '../support/roms';

const { platform } = process;
const pretend = (value) => Object.defineProperty(process, 'platform', { value });
beforeEach(() => pretend('win32'));
afterEach(() => {
  pretend(platform);
  jest.restoreAllMocks();
});

test.each([
  [String.raw`build\game.gba`, String.raw`build\game.gba`],
  [String.raw`Bob's games\a & b.gba`, String.raw`"Bob's games\a & b.gba"`],
  ['[{"kind":"bad-dma"}]', '"[{""kind"":""bad-dma""}]"'],
  ['%PATH%.gba', '""^%"PATH"^%".gba"'],
  ['my folder\\', String.raw`"my folder\\"`],
])('cmd.exe gets %s as %s', (word, quoted) => {
  expect(shellWord(word)).toBe(quoted);
});

test('MSYS2 gets single quotes', () => {
  jest.replaceProperty(process, 'env', { MSYSTEM: 'MSYS' });

  expect(shellWord('$HOME x')).toBe("'$HOME x'");
});

function lockFor(tries) {
  const fs = jest.requireActual('node:fs');
  const { renameSync } = fs;
  jest.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (tries-- > 0) throw Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
    renameSync(from, to);
  });
}

test('a file that is open for a moment is replaced after it', () => {
  const path = fileWith('golden.png', 'old');
  lockFor(3);
  writeAtomically(path, 'new');

  expect(readFileSync(path, 'utf8')).toBe('new');
});

test('one that stays open is left as it was', () => {
  const path = fileWith('golden.png', 'old');
  lockFor(Infinity);

  expect(() => writeAtomically(path, 'new')).toThrow('golden.png: operation not permitted');
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['golden.png']]);
});
