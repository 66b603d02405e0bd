/** The devices and the kernel are compiled ahead of time, on assumptions that no value from a program may break. */
import { DISC } from '../discs';
import { expectAgreement } from './agree';
import { Dice } from './generate';
import { DATA, set } from './rig';

const SEEDS = [1, 2];
const ACTIONS = 150;
const CYCLES = 700_000;
const EDGES = [0, 1, -1, 0x7fffffff, 0x80000000, 0xffff, 0x10000, 0x7fff8000, 0x03ff03ff, 0x04000400, 0xffffff];

const some = (count: number, make: () => string): string => Array.from({ length: count }, make).join(' ');
const value = (dice: Dice): number => dice.pick([dice.word(), dice.word() & 0x3f003f, dice.pick(EDGES), dice.below(8)]);
const pointer = (dice: Dice): number => (dice.below(4) ? DATA + 4 * dice.below(64) : value(dice));
const setByte = (offset: number, byte: number): string => `li at, ${byte}; sb at, ${offset}(s7);`;
/** Folds what it reads into s0. */
const get = (load: string, offset: number): string =>
  `${load} t0, ${offset}(s7); sll t1, s0, 5; subu s0, t1, s0; addu s0, s0, t0;`;

function startDma(dice: Dice): string {
  const channel = 0x1080 + 16 * dice.below(7);
  const control = dice.pick([0x01000201, 0x01000401, 0x11000002, 0x11000000, 0x01000200, dice.word()]);
  const size = dice.below(8) ? dice.word() & 0x7001f : value(dice);
  return `${set(0x10f0, 0x0fedcba9)} ${set(channel, pointer(dice))} ${set(channel + 4, size)} ${set(channel + 8, control)}`;
}

const DEVICES: Record<string, (dice: Dice) => string> = {
  'the GPU': (dice) =>
    dice.below(4)
      ? set(0x1810, (dice.below(256) << 24) | (value(dice) >>> 8)) + some(dice.below(6), () => set(0x1810, value(dice)))
      : set(0x1814, (dice.below(17) << 24) | (value(dice) & 0xffffff)) + get('lw', 0x1810) + get('lw', 0x1814),
  DMA: (dice) =>
    dice.pick([
      startDma(dice),
      `${set(0x1814, 0x04000000 + dice.below(4))} li at, ${value(dice)}; sw at, ${4 * dice.below(64)}(s6);`,
      set(dice.pick([0x10f4, 0x1820, 0x1824]), value(dice)) + get('lw', 0x1080 + 4 * dice.below(32)),
    ]),
  'the timers': (dice) =>
    set(0x1100 + 4 * dice.below(12), value(dice)) + get('lw', 0x1100 + 4 * dice.below(12)) + get('lw', 0x1070),
  'the drive': (dice) =>
    setByte(0x1800, 0) +
    some(dice.pick([0, 0, 1, 3]), () => setByte(0x1802, value(dice))) +
    setByte(0x1801, dice.below(32)) +
    setByte(0x1800, dice.pick([0, 1, 1, dice.below(4)])) +
    setByte(0x1803, dice.pick([0x1f, 0x80, value(dice)])) +
    get('lbu', 0x1800 + dice.below(4)),
  'the pads and cards': (dice) =>
    dice.below(8)
      ? setByte(0x1040, dice.pick([0x01, 0x81, 0x42, 0x43, 0x52, 0x57, 0, value(dice)])) +
        get('lw', 0x1040 + 4 * dice.below(2))
      : `li at, ${dice.pick([0x1003, 0x0d, value(dice)])}; sh at, ${0x1048 + 2 * dice.below(4)}(s7);`,
  'any register': (dice) => {
    const offset = (): number => dice.pick([0x1000 + 4 * dice.below(0x50), 0x1800 + 4 * dice.below(0x200)]);
    return `li at, ${value(dice)}; ${dice.pick(['sb', 'sh', 'sw'])} at, ${offset()}(s7); ${get('lw', offset())}`;
  },
};

/** The kernel's call tables, and the calls in each that take little time and return. */
const CALLS = [
  [0xa0, [0x17, 0x19, 0x1b, 0x27, 0x28, 0x2a, 0x2b, 0x2c, 0x2d, 0x2f, 0x30, 0x33, 0x34, 0x39, 0x44, 0x48, 0x49]],
  [0xb0, [0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0b, 0x0c, 0x0d, 0x12, 0x13, 0x14, 0x20, 0x5b]],
  [0xc0, [0x02, 0x03, 0x0a]],
] as const;

function callKernel(dice: Dice): string {
  const [table, numbers] = dice.pick(CALLS);
  const given = [0, 1, 2, 3].map(
    (index) => `li a${index}, ${dice.pick([pointer(dice), value(dice), dice.below(40)])};`,
  );
  return `${given.join(' ')} li t2, ${table}; jalr ra, t2; addiu t1, zero, ${dice.pick(numbers)}; addu s0, s0, v0;`;
}

function program(seed: number, act: (dice: Dice) => string): string {
  const dice = new Dice(seed);
  let count = 0;
  const pause = (): string => `li t9, ${dice.below(1500)}; pause${++count}: bnez t9, pause${count}; addiu t9, t9, -1;`;
  return some(ACTIONS, () => act(dice) + pause());
}

test.each(Object.entries(DEVICES))('random use of %s is the same on both engines', (_, act) => {
  for (const seed of SEEDS) expectAgreement(program(seed, act), CYCLES, { disc: DISC });
});

test('random use of the SPU sounds the same on both engines', () => {
  const setHalf = (offset: number, half: number): string => `li at, ${half}; sh at, ${0x1c00 + offset}(s7);`;
  const act = (dice: Dice): string =>
    some(6, () => setHalf(2 * dice.below(0x100), value(dice))) +
    setHalf(0x1aa, dice.word() | 0xc000) +
    get('lh', 0x1c00 + 2 * dice.below(0x130));
  expectAgreement(program(1, act), CYCLES / 2, { mixing: true });
});

test('random kernel calls are the same on both engines', () => {
  for (const seed of SEEDS) expectAgreement(program(seed, callKernel), CYCLES, { kernel: true });
});
