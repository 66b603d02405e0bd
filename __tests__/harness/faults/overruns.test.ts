import { boot } from '../../../harness/api';
import { bytesOf, SPIN } from '../../cores/gba/bench';

/** Stores a word just past EWRAM, waits for the second frame, and then loads from `offset` in EWRAM. */
const program = (offset: number) =>
  bytesOf([
    0xe3a01402 /* mov r1, #0x02000000 */,
    0xe2812701 /* add r2, r1, #0x40000 */,
    0xe5821000 /* str r1, [r2] */,
    0xe3a03a02 /* mov r3, #0x2000 */,
    0xe2533001 /* subs r3, r3, #1 */,
    0x1afffffd /* bne .-4 */,
    0xe5920000 /* ldr r0, [r2] */,
    0xe5910000 + offset /* ldr r0, [r1, #offset] */,
    SPIN,
  ]);

const mirrored = (game) =>
  game.faults.filter(({ kind }) => kind === 'mirrored-access').map(({ address, pc }) => ({ address, pc }));

test('a store past the end that lands on zeros is a fault once those are read, in a fork too', () => {
  const game = boot(Buffer.concat([program(0)], 0x200)).run(1);
  const fork = game.fork();
  expect(mirrored(game)).toEqual([]);
  for (const machine of [game, fork])
    expect(mirrored(machine.run(1))).toEqual([{ address: 0x02040000, pc: 0x08000008 }]);
});

test('and none while the program reads only other bytes, or through the mirror', () => {
  expect(mirrored(boot(Buffer.concat([program(4)], 0x200)).run(2))).toEqual([]);
});
