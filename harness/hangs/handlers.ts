/** Whether a program gets out of its interrupt handlers. */
import { InterruptFollower } from './interrupts';
import type { StackFrame } from '../base/records';
import { architectureOf, codeReader } from '../consoles/cpu';
import type { Rehearsal } from './rehearsal';

/** Interrupts that follow one another with nothing of the main program between them. */
export interface Storm {
  readonly perFrame: number;
  /** The sources that were never acknowledged, and all that came. */
  readonly stuck: number;
  readonly sources: number;
  /** The handler, and then what it keeps from running. */
  readonly stack: readonly StackFrame[];
  /** Whether that is an empty loop. */
  readonly isMainEmpty: boolean;
}

const FRAMES = 2;

/** Runs until the main program does; if it does not, tells whether that is for one handler or for many. */
export function leaveHandlers(rehearsal: Rehearsal): 'left' | 'held' | Storm {
  const { core, waits } = rehearsal;
  const cpu = architectureOf(core);
  let [entries, returns, stuck, sources] = [0, 0, -1, 0];
  let interrupted: StackFrame[] | undefined;
  let handler: StackFrame[] | undefined;
  const entered = (): void => {
    entries++;
    sources |= waits.pending(core);
    interrupted ??= rehearsal.backtrace();
  };
  // The follower also gives up on a handler when another begins, which is no return.
  const follower = new InterruptFollower(core, { entered, returned: () => returns++ });
  let [isNested, hasLeft] = [false, false];
  rehearsal.observe(FRAMES, {
    instruction(pc) {
      if (!core.inHandler) {
        hasLeft = true;
        return core.stop();
      }
      const [entriesBefore, returnsBefore] = [entries, returns];
      follower.see(pc);
      if (returns > returnsBefore && entries === entriesBefore) isNested = true;
      if (interrupted && !handler && !cpu.isFirmware(pc)) handler = rehearsal.backtrace();
      stuck &= waits.pending(core);
    },
  });
  if (hasLeft || !interrupted || isNested) return hasLeft || !core.inHandler ? 'left' : 'held';
  const isMainEmpty = cpu.isEndlessLoop(codeReader(core), interrupted[0].address);
  const own = handler?.filter(({ address }) => address === handler?.[0].address) ?? [];
  return { perFrame: entries / FRAMES, stuck, sources, stack: [...own, ...interrupted], isMainEmpty };
}
