/** Finds the loop around a wait for the next frame, as in `while (!done) VSync(0)`. */
import { architectureOf } from '../consoles/cpu';
import type { Rehearsal } from './rehearsal';

/** Enough to leave the wait, go round, and be back in it. */
const INSTRUCTIONS = 600;
/** A loop may wait for several frames in each turn. */
const FRAMES = 4;

/** From the end of a frame: the first instruction of the outermost function that runs once, between two waits. */
export function betweenWaits(rehearsal: Rehearsal): number | undefined {
  const { core } = rehearsal;
  const { stackPointer } = architectureOf(core);
  const visits = new Map<number, { stack: number; isOnly: boolean }>();
  let left = INSTRUCTIONS;
  rehearsal.observe(1, {
    instruction(pc) {
      if (core.inHandler) return;
      visits.set(pc, { stack: core.cpu.get(stackPointer), isOnly: !visits.has(pc) });
      if (--left === 0) core.stop();
    },
  });
  const isInWait = left <= 0 && visits.size < INSTRUCTIONS / 2;
  const once = [...visits].filter(([, { isOnly }]) => isOnly).sort(([, a], [, b]) => b.stack - a.stack);
  return isInWait ? once.at(0)?.[0] : undefined;
}

/** False if the main program does not come there again. */
export function comeTo(rehearsal: Rehearsal, pc: number): boolean {
  const { core } = rehearsal;
  rehearsal.stopAt([pc], () => !core.inHandler);
  rehearsal.run(FRAMES);
  rehearsal.stopAt([], () => false);
  return core.cpu.pc === pc;
}
