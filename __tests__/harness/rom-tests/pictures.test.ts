import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkPicture } from '../../../harness/rom-tests/pictures';
import { scratch } from '../../support/roms';

const home = process.cwd();
beforeEach(() => process.chdir(scratch()));
afterEach(() => process.chdir(home));

const check = (pixels: number[], path: string, options = {}) =>
  checkPicture(
    { width: pixels.length, height: 1, depth: 15, pixels: Uint16Array.from(pixels) },
    'a test',
    path,
    options,
  );

test('a missing picture fails, and is written only on request', () => {
  expect(check([31], 'gfx/red.png')).toContain('There is no gfx/red.png');
  expect(existsSync('gfx')).toBe(false);
  expect(check([31], 'gfx/red.png', { update: true })).toBeUndefined();
  expect(check([31], 'gfx/red.png')).toBeUndefined();
});

test('one step in one colour fails, unless the tolerance allows it', () => {
  check([0, 5 << 10], 'a.png', { update: true });

  expect(check([0, 6 << 10], 'a.png')).toMatch(/1 pixel differs.*tolerance of 1/s);
  expect(check([1, 6 << 10], 'a.png', { tolerance: 1 })).toBeUndefined();
  expect(check([0, 3 << 10], 'a.png', { tolerance: 1 })).toContain('1 pixel differs');
  expect(check([0], 'a.png', { tolerance: 30 })).toContain('the sizes differ');
});

test('a ROM can have only PNG files below the working directory written', () => {
  const outside = scratch();
  symlinkSync(outside, 'link', 'junction');

  for (const path of [join(outside, 'a.png'), 'link/b.png', 'build.sh']) {
    expect(check([0], path, { update: true })).toContain('not a .png file below the working directory');
  }
  expect([readdirSync(outside), readdirSync('.')]).toEqual([[], ['link']]);
});
