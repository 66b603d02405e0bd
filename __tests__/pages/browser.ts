import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { COMMAND } from '../support/project';

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

let browser;
const problems = [];
const servers = [];

beforeAll(async () => {
  if (!executablePath) throw new Error('The page tests need Chromium: put it on PATH, or set CHROMIUM to its path');
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  for (const server of servers.splice(0)) server.kill('SIGKILL');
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

/** Starts a command that prints the address of its page. */
export async function serve(args, cwd?) {
  const server = spawn(process.execPath, [COMMAND, ...args], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  servers.push(server);
  const [output] = await once(server.stdout, 'data');
  return { url: /http\S+/.exec(String(output))[0], server };
}
