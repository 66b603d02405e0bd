import { Writer } from '../../cores/core';
import type { StackFrame } from '../base/records';
import type { Scene } from '../faults/past';
import { backtrace } from '../symbols/unwind/backtrace';
import type { Session } from './session';

/** Nearly every DMA has been started in its own frame or the one before. */
const RECENT_FRAMES = 2;

/**
 * The stack when the instruction at `pc` last stored to a register or to `address`, up to that moment: for DMA, when
 * it was started. Only frames that are listened to run slowly, so the recent ones are tried first.
 */
export function stackAtStore(session: Session, pc: number, { frame, cycle, address }: Scene): StackFrame[] | undefined {
  const { core, symbols } = session.program;
  let stack: StackFrame[] | undefined;
  const note = (at: number, by: Writer): void => {
    if (at === pc && by !== Writer.Dma && core.cycles <= cycle) stack = backtrace(core, symbols);
  };
  const searchFrom = (first: number): void => {
    session.replaySince(first, (again) =>
      again.afterFrames(first, () => {
        again.afterFrames(frame, again.on('write', note));
        const watch = { address, size: 1, writes: true };
        again.afterFrames(
          frame,
          again.probing.watch(watch, (store) => note(store.pc, store.by)),
        );
      }),
    );
  };
  searchFrom(Math.max(0, frame - RECENT_FRAMES));
  if (!stack && frame > RECENT_FRAMES) searchFrom(0);
  return stack;
}
