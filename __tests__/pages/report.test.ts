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

  test('keeps picture, buttons, log and writes in step with the scrubber', async () => {
    const page = await open(url);
    const at = async (frame) => {
      await page.getByLabel('Frame', { exact: true }).fill(String(frame - 1));
      await page.getByAltText('The screen').hover({ position: { x: 11, y: 11 } });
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
