import { once } from 'node:events';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { boot, parseInput } from '../../harness/api';
import { command } from '../support/project';
import { build, example, fileWith, fixture, scratch } from '../support/roms';
import { open, serve as start } from './browser';

const serve = async (...args) => (await start(['play', ...args])).url;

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

async function downloaded(page, act = () => page.getByText('Download the replay').click()) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  return readFileSync(await download.path(), 'utf8');
}

async function step(page, frames) {
  for (let i = 0; i < frames; i++) await page.keyboard.press('.');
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
      /^skip lag\nwait \d+\npress START( \d+)?\n[^]*snapshot checkpoint-1\n[^]*hold RIGHT\n/,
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
  expect(String(parseInput(await downloaded(page)))).toMatch(/^skip lag\nhold RIGHT\nwait \d+\nhold START\n/);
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
  const update = (move) => JSON.stringify({ serial: 1, from: 0, moves: [move], isLast: false });
  for (const body of [
    '{',
    ...[null, { kind: 'run', frames: '5\nboom' }, { kind: 'snapshot', name: 'a\nhold A' }].map(update),
  ])
    expect(await status('moves/1', body)).toBe(400);
  expect(readFileSync(path, 'utf8')).toBe('wait 1\n');
  expect(command(['play', fixture('probe.gba'), '--record', path, '--input', 'other.keys']).stderr).toContain(
    'run.keys exists',
  );
});

test('a recording counts the frames in which the buttons are read, and so outlives longer loading', async () => {
  const path = fileWith('run.keys', '');
  const page = await open(await serve(build('first'), '--record', path));
  await runOn(page, 10);
  await page.keyboard.press('Space');
  await page.keyboard.press('Enter');
  await step(page, 3);
  await page.keyboard.press('m');
  await page.keyboard.down('ArrowRight');
  await step(page, 7);
  await settled(page);
  expect(readFileSync(path, 'utf8')).toMatch(
    /^skip lag\nwait \d+\nhold START\nwait 1\nlag 2\nsnapshot checkpoint-1\nrelease START\nhold RIGHT\nwait 4\n$/,
  );
  await expectSamePixels(page, boot(build('first')).play(path));
  expect(boot(build('slow-to-load')).play(path).screen().png()).toEqual(boot(build('first')).play(path).screen().png());
});

test('goes on from a replay that sets and waits, with its line ends and its marks', async () => {
  const earlier =
    'set rng_seed 99\r\nuntil scene == TITLE\r\nsnapshot checkpoint-2\r\nhold START\r\nuntil log "level"\r\nset player.x 7';
  const path = fileWith('run.keys', earlier);
  const page = await open(await serve(build('first'), '--record', path));
  await page.getByText('Frame 12 · 1 snapshot').waitFor();
  for (const name of ['', 'boss # one', 'Boss one']) {
    await step(page, 1);
    await page.keyboard.press('m');
    if (!name) continue;
    await page.keyboard.press('n');
    await page.keyboard.type(name);
    await page.keyboard.press('Enter');
  }
  await step(page, 1);
  await settled(page);
  const added = ['checkpoint-3', 'boss one', 'Boss one-2'].map((name) => `wait 1\r\nsnapshot ${name}\r\n`).join('');
  expect(readFileSync(path, 'utf8')).toBe(`${earlier}\r\nskip lag\r\nrelease START\r\n${added}wait 1\r\n`);
  expect(await page.textContent('#status')).toContain('4 snapshots');
  await expectSamePixels(page, boot(build('first')).play(path));
});

test('shows a panic with its line, until it is rewound', async () => {
  const doors = example('gba-panic/build/doors.elf');
  const { panic } = boot(doors, { allowPanic: true }).play(example('gba-panic/replays/fourth-door.keys'));
  const opened = await open(await serve(doors, '--input', example('gba-panic/replays/fourth-door.keys')));
  expect(await opened.textContent('#panic .marked')).toContain(`> ${panic.line} |`);

  const page = await open(await serve(fixture('probe.elf'), '--input', fileWith('run.keys', 'wait 5')));
  await page.keyboard.press('z');
  await step(page, 2);
  await page.locator('#panic').getByText('lives.rs:41:17').waitFor();
  for (const key of ',,') await page.keyboard.press(key);
  await page.locator('#panic').waitFor({ state: 'hidden' });
});

describe('loses no work', () => {
  const framesIn = (text) => boot(fixture('probe.gba')).play(parseInput(text)).frame;

  test('to an edit of the file, or of the edit', async () => {
    const folder = scratch();
    const path = fileWith('run.keys', 'wait 3\n', folder);
    const url = await serve(fixture('probe.gba'), '--record', path);
    let page = await open(url);
    await step(page, 1);
    await settled(page);
    writeFileSync(path, '# mine\nwait 4\n');
    await page.close({ runBeforeUnload: true });
    page = await open(url);
    expect(readdirSync(folder)).toEqual(['run.keys']);
    await step(page, 1);
    await settled(page);
    expect(await page.textContent('#notice')).toContain('run.keys was edited');
    expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
      'wait 3\nwait 2\n',
      '# mine\nwait 4\n',
    ]);
  });

  test('to a reload, a closed tab or Ctrl+C', async () => {
    const path = join(scratch(), 'run.keys');
    const { url, server } = await start(['play', fixture('probe.gba'), '--record', path]);
    const playedOn = async (page) => {
      if (await page.getByText('paused').count()) await page.keyboard.press('Space');
      await runOn(page, 10);
      return frameOf(page);
    };
    // With no timer, only these can have saved it.
    const withoutTimer = () => void (globalThis.setInterval = () => 0);
    let page = await open(url, withoutTimer);
    await page.click('canvas');
    let played = await playedOn(page);
    await page.reload();
    await page.getByText('paused').waitFor();
    expect(await frameOf(page)).toBeGreaterThanOrEqual(played);

    played = await playedOn(page);
    await page.close({ runBeforeUnload: true });
    page = await open(url, withoutTimer);
    await page.getByText('paused').waitFor();
    expect(await frameOf(page)).toBeGreaterThanOrEqual(played);

    await playedOn(page);
    server.kill('SIGINT');
    await once(server, 'exit');
    await page.getByText('paused').waitFor();
    await expectSamePixels(page, boot(fixture('probe.gba')).play(path));
  });

  test('to a second tab or a failed save, since Download has it all', async () => {
    const folder = join(scratch(), 'replays');
    mkdirSync(folder);
    const url = await serve(fixture('probe.gba'), '--record', fileWith('run.keys', 'wait 3\n', folder));
    const first = await open(url);
    await step(first, 2);
    const second = await open(url);
    await second.getByText('Frame 5 ·').waitFor();
    await step(first, 4);
    await first.getByText('Not saved: another page').waitFor();
    expect(framesIn(await downloaded(first, () => first.keyboard.press('d')))).toBe(9);

    rmSync(folder, { recursive: true });
    writeFileSync(folder, '');
    await step(second, 1);
    await second.getByText('Not saved: Cannot write').waitFor();
    await second.keyboard.press('Tab');
    expect(framesIn(await downloaded(second, () => second.keyboard.press('Enter')))).toBe(6);
  });

  test('to a path that cannot be written', () => {
    for (const path of [join(fileWith('file', ''), 'run.keys'), scratch()]) {
      const result = command(['play', fixture('probe.gba'), '--record', path], { timeout: 20_000 });
      expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(`Cannot write ${path}`) });
    }
  });
});

test('the header holds at 800 pixels with a long path', async () => {
  const page = await open(
    await serve(fixture('probe.gba'), '--record', join(scratch(), 'long-folder/'.repeat(12), 'run.keys')),
  );
  await page.setViewportSize({ width: 800, height: 600 });
  await page.getByText('saved to frame').waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(800);
  expect((await page.locator('header').boundingBox()).height).toBeLessThan(60);
});

test('a replay that restarts goes on from its last life, with the save', async () => {
  const rom = example('gba-power-cut/build/one-slot.elf');
  const path = fileWith('run.keys', 'wait 2\npress A\npress A\nrestart\nwait 3\n');
  const page = await open(await serve(rom, '--record', path));
  await page.getByText('paused').waitFor();
  await step(page, 3);
  await settled(page);

  const game = boot(rom).play(path);
  expect(game.variable('bag.potions')).toBe(2);
  await expectSamePixels(page, game);
});
