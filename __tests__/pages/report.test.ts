import { pathToFileURL } from 'node:url';
import { Project, command } from '../support/project';
import { example } from '../support/roms';
import { open } from './browser';

describe('the report of a failed frame', () => {
  let url;
  beforeAll(() => {
    const test = (moves) =>
      `test('<b>hero</b>', () => expect(probe().run(12).press('DOWN')${moves}).toMatchFrameSnapshot());`;
    const project = new Project();
    project.tests(test('')).jest();
    const { failures } = project.tests(test(".press('RIGHT', 1)")).jest();
    url = pathToFileURL(project.path(/Report: +(.*)/.exec(failures['<b>hero</b>'])[1])).href;
  });

  test('shows markup from the ROM and the title as text', async () => {
    const page = await open(url);
    expect(await page.textContent('h1')).toBe('<b>hero</b>');
    expect(await page.textContent('#log')).toContain('</script><img src=x onerror=');
    expect(await page.locator('img[src=x]').count()).toBe(0);
  });

  test('tells both values of the pixel under the pointer, at any zoom', async () => {
    const page = await open(url);
    await page.getByRole('button', { name: 'Slider' }).click();
    await page.locator('.zoom').first().fill('4');
    await page.locator('.wipe').hover({ position: { x: 4 * 101 + 2, y: 4 * 100 + 2 } });
    expect(await page.textContent('.readout')).toBe('(101, 100)expected 0x0000 #000000actual 0x7FFF #ffffff');
  });

  test('rings the few changed pixels, zooms in on them in all three pictures, and reads them by keyboard', async () => {
    const page = await open(url);
    await page.locator('.ring').first().waitFor();
    await page.locator('.zoom').first().fill('16');
    for (const port of await page.locator('.row .port').all()) {
      const [outer, ring] = await Promise.all([port.boundingBox(), port.locator('.ring').boundingBox()]);
      expect(Math.abs(ring.x + ring.width / 2 - (outer.x + outer.width / 2))).toBeLessThan(24);
      expect(Math.abs(ring.y + ring.height / 2 - (outer.y + outer.height / 2))).toBeLessThan(24);
    }
    await page.locator('.stage').first().focus();
    const after = async (key) => (await page.keyboard.press(key), page.textContent('.readout'));
    expect(await after('ArrowDown')).toMatch(/^\(100, 101\)/);
    expect(await after('n')).toBe('(100, 100)expected 0x7FFF #ffffffactual 0x0000 #000000');
    expect(await after('n')).toMatch(/^\(101, 100\)/);
  });

  test('follows light and dark mode', async () => {
    const page = await open(url);
    const red = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      return page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    };
    expect(await red('light')).toBeGreaterThan(200);
    expect(await red('dark')).toBeLessThan(50);
  });

  test('keeps picture, buttons, log and writes in step with the scrubber', async () => {
    const page = await open(url);
    await page.locator('.zoom').last().fill('2');
    await page.getByAltText('The screen').hover({ position: { x: 11, y: 11 } });
    const at = async (frame) => {
      await page.getByLabel('Frame', { exact: true }).fill(String(frame - 1));
      await page.evaluate(() => document.querySelector('.columns img').decode());
      await page.evaluate(() => new Promise(requestAnimationFrame));
      const [log, writes, down, pixel] = await Promise.all(
        ['#log', '#writes', '.pad .down', '.columns .readout'].map(async (part) =>
          (await page.locator(part).allInnerTexts()).join(),
        ),
      );
      return { log, writes, down, pixel };
    };
    expect(await at(9)).toMatchObject({
      log: expect.not.stringContaining('tenth'),
      down: '',
      pixel: expect.stringContaining('0x0000'),
    });
    expect(await at(10)).toMatchObject({
      log: expect.stringContaining('tenth'),
      writes: expect.stringMatching(/BG1HOFS = 0x000A.*probe\.c:41/),
      pixel: expect.stringContaining('0x03E0'),
    });
    expect(await at(17)).toMatchObject({ down: 'RIGHT' });
  });
});

test('the report of a panic shows its source', async () => {
  const project = new Project();
  const args = [
    'run',
    example('gba-panic/build/doors.elf'),
    '--input',
    example('gba-panic/replays/fourth-door.keys'),
    '--report',
    'report.html',
  ];
  expect(command(args, { cwd: project.folder }).status).toBe(1);
  const page = await open(pathToFileURL(project.path('report.html')).href);
  expect(await page.textContent('.failure')).toContain('index out of bounds');
  expect(await page.textContent('.marked')).toMatch(/^> \d+ \|/);
});

function reportOf(body) {
  const project = new Project();
  const { failures } = project.tests(`test('it', () => { ${body} });`).jest();
  return open(pathToFileURL(project.path(/Report: +(.*)/.exec(failures.it)[1])).href);
}

test('opens at the panic with the frames before it, though the test ran on for long', async () => {
  const page = await reportOf("probe().run(5000).press('A').press('B').hold('L').run(9000)");
  await page.getByText('Frame 5,005 of 14,008: the panic').waitFor();
  expect(await page.innerText('#log')).toMatch(/ready[^]*jump 1[^]*no lives left$/);
  await page.getByLabel('Frame', { exact: true }).focus();
  for (let i = 0; i < 100; i++) await page.keyboard.press('ArrowLeft');
  expect(await page.textContent('#frame')).toBe('Frame 4,905 of 14,008');
  await page.keyboard.press('End');
  expect(await page.textContent('#frame')).toBe('Frame 14,008 of 14,008');
  await page.getByRole('button', { name: 'panic' }).click();
  expect(await page.textContent('#frame')).toContain('5,005');
});

test('a failure at frame 0 has its log', async () => {
  const page = await reportOf("const game = probe().runTo('wait_vblank'); expect(game).toHaveLogged('never')");
  await page.locator('#log').getByText('ready').waitFor();
  await page.locator('#writes').getByText('DISPCNT').waitFor();
});

test('the writes can be filtered, down to the commands of the GPU', async () => {
  const page = await reportOf(
    `expect(boot(${JSON.stringify(example('ps1-cube/build/cube.elf'))}).run(30)).toHaveLogged('never')`,
  );
  const lines = () => page.locator('#writes li').allInnerTexts();
  await page.locator('.chips').getByText('GP0').click();
  expect((await lines()).filter((line) => !line.includes('GP0'))).toEqual([]);
  await page.getByLabel('Filter the writes').fill('textured');
  expect((await lines()).length).toBeGreaterThan(0);
  expect((await lines()).filter((line) => !line.includes('textured'))).toEqual([]);
  const [writes, columns] = await Promise.all(['#writes', '.columns'].map((part) => page.locator(part).boundingBox()));
  expect(writes.height).toBeGreaterThan(0.7 * columns.height);
});
