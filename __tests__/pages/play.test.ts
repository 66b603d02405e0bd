import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { boot, parseInput } from '../../harness/api';
import { COMMAND, command } from '../support/project';
import { example, fileWith, fixture, scratch } from '../support/roms';
import { open } from './browser';

const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.kill()));

async function serve(...args) {
  const server = spawn(process.execPath, [COMMAND, 'play', ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  servers.push(server);
  const [output] = await once(server.stdout, 'data');
  return /http\S+/.exec(String(output))[0];
}

const frameOf = async (page) => Number(/[\d,]+/.exec(await page.textContent('#status'))?.[0].replaceAll(',', '') ?? 0);

async function runOn(page, frames) {
  const target = (await frameOf(page)) + frames;
  while ((await frameOf(page)) < target) await page.waitForTimeout(20);
}

/** Once the file holds all that the paused page has played. */
async function settled(page) {
  await page.getByText('paused').waitFor();
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await page.getByText(new RegExp(`saved to frame ${await frameOf(page)}$`)).waitFor();
}

async function expectSamePixels(page, game) {
  const shown = await page.evaluate(() => document.querySelector('canvas').toDataURL().split(',')[1]);
  expect(game.frame).toBe(await frameOf(page));
  expect(PNG.sync.read(Buffer.from(shown, 'base64')).data.equals(PNG.sync.read(game.screen().png()).data)).toBe(true);
}

test.each(['gba-platformer/build/platformer.gba', 'ps1-cube/build/cube.exe'])(
  'what is recorded on %s replays to the same pixels',
  async (name) => {
    const folder = scratch();
    const path = join(folder, 'run.keys');
    const page = await open(await serve(example(name), '--record', path));
    await runOn(page, 20);
    await page.keyboard.press('Enter');
    await runOn(page, 5);
    await page.keyboard.press('m');
    await page.keyboard.down('ArrowRight');
    await runOn(page, 40);
    await page.keyboard.press('Space');
    await page.keyboard.up('ArrowRight');
    for (let i = 0; i < 17; i++) await page.keyboard.press(',');
    await page.keyboard.press('x');
    for (let i = 0; i < 3; i++) await page.keyboard.press('.');
    await settled(page);

    expect(readFileSync(path, 'utf8')).toMatch(
      /^wait \d+\npress START \d+\n[^]*snapshot checkpoint-1\n[^]*hold RIGHT\n/,
    );
    expect(readdirSync(folder)).toEqual(['run.keys']);
    await expectSamePixels(page, boot(example(name)).play(path));
    expect(
      boot(example(name))
        .run(await frameOf(page))
        .screen()
        .png(),
    ).not.toEqual(boot(example(name)).play(path).screen().png());
  },
);

test('goes on from a replay, keeps its text, and survives a reload', async () => {
  const earlier = '# mine\nwait 2\npress DOWN\nhold RIGHT\nwait 5\n';
  const path = fileWith('run.keys', earlier);
  const page = await open(await serve(fixture('probe.gba'), '--record', path));
  await page.getByText('Frame 11').first().waitFor();
  expect(await page.textContent('#log')).toContain('</script><img src=x');
  await page.keyboard.press(',');
  await page.keyboard.press('.');
  await settled(page);
  await page.reload();
  await page.keyboard.press('.');
  await settled(page);
  expect(readFileSync(path, 'utf8')).toBe(`${earlier}release RIGHT\nwait 2\n`);
  await expectSamePixels(page, boot(fixture('probe.gba')).play(path));
});

test('a gamepad plays, and sound comes out', async () => {
  const page = await open(await serve(fixture('probe.gba')), () => {
    const buttons = Array.from({ length: 17 }, (_, i) => ({
      get pressed() {
        return i === 9 && globalThis.start;
      },
    }));
    navigator.getGamepads = () => [{ buttons, axes: [1, 0, 0, 0] }];
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      globalThis.heard ||= new Set(this.buffer.getChannelData(0)).size > 1;
      start.call(this, when);
    };
  });
  await page.click('canvas');
  await runOn(page, 10);
  expect(await page.evaluate(() => globalThis.heard)).toBeFalsy();
  await page.evaluate(() => (globalThis.start = true));
  await page.waitForFunction(() => globalThis.heard);
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download the replay').click()]);
  expect(String(parseInput(readFileSync(await download.path(), 'utf8')))).toMatch(
    /^hold RIGHT\nwait \d+\nhold START\n/,
  );
});

test('serves nothing else, and writes nothing that is not a replay', async () => {
  const path = fileWith('run.keys', 'wait 1\n');
  const url = await serve(fixture('probe.gba'), '--record', path);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const status = async (address, body?) =>
    (await fetch(new URL(address, url), body && { method: 'POST', body })).status;
  expect(
    await Promise.all(['', '/', 'package.json', '..%2Fpackage.json', 'sectors/0'].map((address) => status(address))),
  ).toEqual([200, 404, 404, 404, 404]);
  expect(await status('/moves/1', '[{"kind":"run","frames":5}]')).toBe(404);
  expect(await status('moves/0', '[{"kind":"run","frames":5}]')).toBe(409);
  for (const body of ['{', '[{"kind":"run","frames":"5\\nboom"}]', '[null]'])
    expect(await status('moves/1', body)).toBe(400);
  expect(readFileSync(path, 'utf8')).toBe('wait 1\n');
  expect(command(['play', fixture('probe.gba'), '--record', path, '--input', 'other.keys']).stderr).toContain(
    'run.keys exists',
  );
});
