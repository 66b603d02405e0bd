import fc from 'fast-check';
import { parseInput } from '../../../harness/input/parse';
import type { Script } from '../../../harness/input/script';
import { inputs } from '../../../harness/property';

/** The buttons that are down in each frame, read from the script's text. */
function framesOf(script: Script): string[][] {
  let held: string[] = [];
  const repeat = (count: number, buttons: string[]): string[][] => new Array(count).fill(buttons);
  return parseInput(String(script)).steps.flatMap((step) => {
    if (step.kind === 'wait') return repeat(step.frames, held);
    if (step.kind === 'press') return [...repeat(step.frames, [...held, ...step.buttons]), held, held];
    if (step.kind === 'hold') held = [...held, ...step.buttons];
    if (step.kind === 'release') held = held.filter((button) => !step.buttons.includes(button));
    return [];
  });
}

const both = (a: string, b: string) => (down: string[]) => down.includes(a) && down.includes(b);

const isPlayable = (down: string[]) =>
  !both('LEFT', 'RIGHT')(down) && !both('UP', 'DOWN')(down) && down.length <= 5 && new Set(down).size === down.length;

function shrunk(fails: (frames: string[][]) => boolean, seed: number): string {
  const property = fc.property(inputs('gba', { frames: 200 }), (script) => !fails(framesOf(script)));
  return String(fc.check(property, { seed, numRuns: 300 }).counterexample?.[0]);
}

test.each([
  ['gba', 10],
  ['ps1', 16],
] as const)('%s scripts have the given length, use every button, and fit a hand', (console, buttonCount) => {
  const plays = fc.sample(inputs(console, { frames: 150 }), { seed: 1, numRuns: 100 }).map(framesOf);

  expect(new Set(plays.map((frames) => frames.length))).toEqual(new Set([150]));
  expect(new Set(plays.flat(2)).size).toBe(buttonCount);
  expect(plays.flat().filter((down) => !isPlayable(down))).toEqual([]);
});

test('scripts tried while shrinking fit a hand too, and are no longer', () => {
  const tried: string[][][] = [];
  const isBusy = (frames: string[][]) => frames.filter((down) => down.length > 1).length > 40;
  for (const seed of [1, 2, 3]) shrunk((frames) => tried.push(frames) > 0 && isBusy(frames), seed);

  expect(tried.length).toBeGreaterThan(100);
  expect(tried.filter((frames) => frames.length > 200 || !frames.every(isPlayable))).toEqual([]);
});

test('buttons limits what is played', () => {
  const plays = fc.sample(inputs('gba', { frames: 100, buttons: ['a', 'LEFT'] }), { seed: 1, numRuns: 20 });

  expect(new Set(plays.flatMap(framesOf).flat())).toEqual(new Set(['A', 'LEFT']));
});

test.each([1, 2, 3])('failures shrink to the least that shows them (seed %d)', (seed) => {
  const upThenA = (frames: string[][]) => {
    const up = frames.findIndex((down) => down.includes('UP') && !down.includes('A'));
    return up >= 0 && frames.slice(up).some((down) => down.includes('A') && !down.includes('UP'));
  };
  const farRight = (frames: string[][]) => frames.filter((down) => down.includes('RIGHT')).length >= 90;

  expect(shrunk((frames) => frames.some(both('A', 'B')), seed)).toMatch(/^press (A\+B|B\+A)\n$/);
  expect(shrunk(upThenA, seed)).toBe('press UP\npress A\n');
  expect(shrunk(farRight, seed)).toBe('press RIGHT 90\n');
});

test('a failure prints the replay on lines of its own', () => {
  const neverB = fc.property(inputs('gba', { frames: 60 }), (script) => !framesOf(script).flat().includes('B'));

  expect(() => fc.assert(neverB, { seed: 1 })).toThrow('Counterexample: [\npress B\n]');
});

test('mistakes are named', () => {
  expect(() => inputs('nes' as never)).toThrow('The console must be one of gba, ps1');
  expect(() => inputs('ps1', { buttons: ['A'] })).toThrow('Unknown button "A"');
  expect(() => inputs('gba', { frames: 0 })).toThrow('frames must be a whole number');
});
