import { EAGER, Pair } from './pair';
import { pick, seeded } from './programs';
import { EWRAM, IWRAM, playScenario, ROM, type Scenario, wordsOf } from './scenario';

const SEEDS = 3;
const NOP = 0xe1a02002;
const MEMORIES = { ROM, IWRAM, EWRAM };

test.each([0x4317, 0x4000])(
  'both engines agree on calls out of ROM with WAITCNT %i, however soon they return',
  (waitcnt) => {
    const random = seeded(waitcnt);
    // The return is to the next instruction, or to the one that the prefetcher has gone on to.
    const caller = [
      0xe28fe000 /* add lr, pc, #0 */,
      0xe12fff10 /* bx r0 */,
      0xe5932000 /* ldr r2, [r3] */,
      NOP,
      0xeafffffa /* b .-16 */,
    ];
    const callee = wordsOf([...Array(12).fill(NOP), 0xe08ef001 /* add pc, lr, r1 */]);
    const segments = [IWRAM, EWRAM].map((address) => ({ address, bytes: callee }));
    const pair = new Pair(
      { rom: wordsOf([...Array(64).fill(0), ...caller, 0, 0]), segments, entry: ROM + 0x100 },
      EAGER,
    );
    pair.both((gba) => gba.poke(0x04000204, 16, waitcnt));
    for (let i = 0; i < 60; i++) {
      const registers = [
        pick(random, [IWRAM, IWRAM, EWRAM]) + 4 * random(13),
        pick(random, [0, 8]),
        0,
        pick(random, [IWRAM, ROM]),
      ];
      pair.both(({ cpu }) => registers.forEach((value, register) => cpu.set(register, value)));
      pair.run(1000);
    }
  },
);

test.each([0x200, 0x208])('both engines agree on swaps of register %i among interrupts', (offset) => {
  const random = seeded(offset);
  const loop = [
    0xe1063091 /* swp r3, r1, [r6] */, 0xe0944003 /* adds r4, r4, r3 */, 0xe1065095 /* swp r5, r5, [r6] */,
    0xe0a44005 /* adc r4, r4, r5 */, 0xe3a05009 /* mov r5, #9 */, 0xeafffff9 /* b .-20 */,
  ];
  const handler = [0xe2800c02 /* add r0, r0, #0x200 */, 0xe3a01008 /* mov r1, #8 */, 0xe1c010b2, 0xe12fff1e];
  const segments = [
    { address: IWRAM, bytes: wordsOf(handler) },
    { address: IWRAM + 0x7ffc, bytes: wordsOf([IWRAM]) },
  ];
  const pair = new Pair({ rom: wordsOf([...Array(64).fill(0), ...loop, 0, 0]), segments, entry: ROM + 0x100 }, EAGER);
  pair.both((gba) => {
    gba.poke(0x04000204, 16, 0x4317);
    gba.poke(0x04000100, 32, 0x00c0fc01);
    gba.poke(0x04000200, 16, 8);
    gba.poke(0x04000208, 16, 1);
    gba.cpu.set(6, 0x04000000 + offset);
  });
  const share = pair.interpretedShare(() => {
    for (let i = 0; i < 30; i++) {
      const value = pick(random, [0, 1, 8, 0x80008]);
      pair.both(({ cpu }) => cpu.set(1, value));
      pair.run(1 + random(2000));
    }
  });
  expect(share).toBeLessThan(0.3);
});

test.each([
  ['the backdrop', 0x05000000],
  ['a sprite tile', 0x06010000],
])('both engines draw the same while %s is stored to all along each line', (_, address) => {
  const loop = [
    0xe2811011 /* add r1, r1, #0x11 */,
    0xe1c010b0 /* strh r1, [r0] */,
    NOP,
    NOP,
    NOP,
    0xeafffff9 /* b .-20 */,
  ];
  const pair = new Pair({ segments: [{ address: IWRAM, bytes: wordsOf(loop) }], entry: IWRAM }, EAGER);
  pair.both((gba) => {
    gba.drawing = true;
    gba.poke(0x04000000, 16, 0x1000);
    for (let color = 1; color < 16; color++) gba.poke(0x05000200 + 2 * color, 16, color);
    // The first sprite is 64 lines high, and the others are hidden.
    gba.poke(0x07000002, 16, 0xc000);
    for (let sprite = 1; sprite < 128; sprite++) gba.poke(0x07000000 + 8 * sprite, 16, 0x200);
    gba.cpu.set(0, address);
  });
  for (let frame = 0; frame < 2; frame++) pair.run(Infinity);
  const [expected, actual] = [pair.reference, pair.compiled].map(({ gba }) => gba.screen().pixels);
  expect(new Set(expected).size).toBeGreaterThan(2);
  expect(actual.findIndex((pixel, index) => pixel !== expected[index])).toBe(-1);
});

describe.each(['ARM', 'Thumb'])('both engines agree on generated %s code, interrupted by a timer and DMA', (set) => {
  const thumb = set === 'Thumb';
  let seed = thumb ? 1000 : 0;
  const play = (scenario: Omit<Scenario, 'thumb'>): void => {
    for (let i = 0; i < SEEDS; i++) playScenario(seeded(seed++), { thumb, ...scenario });
  };

  test.each(Object.entries(MEMORIES))('in %s', (_, memory) => play({ memory }));

  test.each(Object.entries(MEMORIES))('in %s, with pointers to edges, mirrors and devices', (_, memory) =>
    play({ memory, oddPointers: true }),
  );

  test('that works the interrupts and timers', () => [ROM, IWRAM].forEach((memory) => play({ memory, devices: true })));

  test('that uses video memory', () => [ROM, IWRAM].forEach((memory) => play({ memory, video: true })));

  test('that polls', () => [ROM, IWRAM, EWRAM].forEach((memory) => play({ memory, polls: true, slices: 24 })));

  test.each(Object.entries(MEMORIES))('in %s, with every probe on', (_, memory) => {
    play({ memory, probes: true, oddPointers: memory === EWRAM, devices: memory === ROM });
    play({ memory, probes: true, polls: true, slices: 24 });
  });

  test('that overwrites itself', () => play({ memory: IWRAM, selfModifying: true }));

  test('and on random bytes', () => {
    const random = seeded(seed);
    const rom = new Uint8Array(0x4000).map(() => random(256));
    const pair = new Pair({ rom, segments: [], entry: ROM }, EAGER);
    for (let i = 0; i < 300; i++) {
      const start = (ROM + 0x100 + 4 * random(100)) | Number(thumb);
      pair.both(({ cpu }) => cpu.jump(start));
      pair.run(300);
    }
    pair.expectSameMemory();
  });
});
