import { FRAME } from './bench';
import { runRandomCode } from './random-code';

test.each([1, 2, 3, 4, 5, 6])('random code ends its frames, alike on both engines (seed %i)', (seed) => {
  const [interpreted, compiled] = (['interpreter', 'compiled'] as const).map((engine) => {
    const { gba, faults } = runRandomCode(seed, engine, 3);
    return { frame: gba.frame, cycles: gba.cycles, pc: gba.cpu.pc, faults: faults.length };
  });
  expect(interpreted.frame).toBe(3);
  // DMA that begins inside an instruction may run on into later frames.
  expect(interpreted.cycles).toBeLessThan(15 * FRAME);
  expect(compiled).toEqual(interpreted);
});
