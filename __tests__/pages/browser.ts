import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

let browser;
const problems = [];

beforeAll(async () => {
  if (!executablePath) throw new Error('The page tests need Chromium: put it on PATH, or set CHROMIUM to its path');
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect(problems.splice(0)).toEqual([]);
});
afterAll(() => browser?.close());

/** A script error, or a request to anywhere but the page's own address, fails the test. */
export async function open(url, beforeLoad?) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) => /^(data|blob):/.test(request.url()) || request.url().startsWith(url) || problems.push(request.url()),
  );
  if (beforeLoad) await page.addInitScript(beforeLoad);
  await page.goto(url);
  return page;
}
