import { thresholds } from '../../../../cores/compiler/compiler';
import { Pair } from './pair';
import { seeded } from './programs';
import { EWRAM, IWRAM, playScenario, ROM, type Scenario } from './scenario';

const SEEDS = 3;
const MEMORIES = { ROM, IWRAM, EWRAM };

beforeAll(() => Object.assign(thresholds, { first: 0, hot: 2, warm: 1, batch: 8, tooFew: 0 }));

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

  test('that polls', () => [ROM, IWRAM, EWRAM].forEach((memory) => play({ memory, polls: true, slices: 24 })));

  test.each(Object.entries(MEMORIES))('in %s, with every probe on', (_, memory) => {
    play({ memory, probes: true, oddPointers: memory === EWRAM, devices: memory === ROM });
    play({ memory, probes: true, polls: true, slices: 24 });
  });

  test('that overwrites itself', () => play({ memory: IWRAM, selfModifying: true }));

  test('and on random bytes', () => {
    const random = seeded(seed);
    const rom = new Uint8Array(0x4000).map(() => random(256));
    const pair = new Pair({ rom, segments: [], entry: ROM });
    for (let i = 0; i < 300; i++) {
      const start = (ROM + 0x100 + 4 * random(100)) | Number(thumb);
      pair.both(({ cpu }) => cpu.jump(start));
      pair.run(300);
    }
    pair.expectSameMemory();
  });
});
