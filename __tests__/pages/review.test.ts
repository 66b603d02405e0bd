import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Project, command } from '../support/project';
import { build, scratch } from '../support/roms';
import { open, serve } from './browser';

const TESTS = `
  const now = process.env.NOW;
  const game = () => boot(now ? ${JSON.stringify(build('slow-to-load'))} : ${JSON.stringify(build('first'))});
  const moved = (frames) => probe().run(frames).write32('hero_x', now ? 30 : 40).run(1);
  test.each([20, 30, 40])('late %d', (frames) => expect(game().run(frames)).toMatchFrameSnapshot());
  test.each([2, 3])('moved %d', (frames) => expect(moved(frames)).toMatchFrameSnapshot());
  if (now) test('<img src=x> panics', () => void probe().run(2).press('DOWN').press('B'));`;

function failedProject() {
  const project = new Project().tests(TESTS);
  project.jest();
  project.jest([], { NOW: '1', CI: 'true' });
  return project;
}

const goldenOf = (project, title) => `__frames__/${project.files('__frames__').find((path) => path.includes(title))}`;

test('groups failures, and writes by keyboard only the goldens that are unchanged since', async () => {
  const project = failedProject();
  const page = await open((await serve(['review'], project.folder)).url);
  expect(await page.locator('.group h3').allTextContents()).toEqual([
    'Timing: the same picture comes later3',
    expect.stringMatching(/^Colour: .*2$/),
    expect.stringMatching(/lives\.rs:41:17: no lives left1$/),
  ]);
  const kept = project.read(goldenOf(project, 'late-30'));
  project.write(goldenOf(project, 'late-40'), kept);
  // Accept two, go back to keep the second after all, accept one that is stale, and then a whole group.
  for (const key of ['a', 'a', 'ArrowUp']) await page.keyboard.press(key);
  await page.getByText('2 accepted').waitFor();
  for (const key of ['k', 'a', 'Shift+A']) await page.keyboard.press(key);
  await page.getByText('3 accepted · 1 kept · 0 to go').waitFor();
  expect(await page.locator('.stale').count()).toBe(1);
  for (const title of ['late-30', 'late-40']) expect(project.read(goldenOf(project, title))).toEqual(kept);
  const [report] = await Promise.all([page.waitForEvent('popup'), page.getByText('The whole report').click()]);
  await report.getByText('How it got there').waitFor();
  expect(Object.keys(project.jest([], { NOW: '1' }).failures)).toEqual(['late 30', 'late 40', '<img src=x> panics']);
});

test('a copy of the results opens with no server, and can name no other file as a golden', async () => {
  const project = failedProject();
  const copy = join(scratch(), 'artifact');
  cpSync(project.path('jest-rom-results'), copy, { recursive: true });
  const page = await open(pathToFileURL(join(copy, 'index.html')).href);
  await page.locator('.ring').first().waitFor();
  await page.getByRole('button', { name: '<img src=x> panics' }).click();
  expect(await page.textContent('#detail')).toContain('no lives left');
  expect(await page.locator('img[src=x]').count()).toBe(0);
  expect(await page.getByText('Accept', { exact: true }).count()).toBe(0);

  const input = project.files('jest-rom-results').find((path) => /^late-20.*keys$/.test(path));
  const record = join('jest-rom-results', input, '../failure.json');
  project.write(record, String(project.read(record)).replaceAll('"path":"__frames__/game.test.js/', '"path":"'));
  const { url } = await serve(['review'], project.folder);
  const status = async (path) => (await fetch(url + path, { method: 'POST' })).status;
  expect(await Promise.all(['accept/0', 'accept/1', 'accept/2', 'accept/9'].map(status))).toEqual([404, 404, 200, 404]);
});

test('with no failures there is nothing to serve', () => {
  expect(command(['review'], { cwd: scratch() })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('no failures'),
  });
  expect(command(['review', 'typo'], { cwd: scratch() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('typo'),
  });
});
