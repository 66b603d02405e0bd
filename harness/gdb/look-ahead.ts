/**
 * GDB expects to stop before a watched access, and a person before an instruction that crashes. A core reports both
 * afterwards, so a fork runs ahead to find them.
 */
import { Stop } from '../../cores/core';
import type { Panic } from '../base/records';
import type { Session } from '../session/session';
import type { Target } from '../consoles/gdb-target';

/** By the name that a stop reply gives it. */
export type WatchKind = 'watch' | 'rwatch' | 'awatch';

export interface Watchpoint {
  readonly kind: WatchKind;
  readonly address: number;
  readonly length: number;
}

export interface Search {
  readonly target: Target;
  readonly breakpoints: readonly number[];
  readonly watchpoints: readonly Watchpoint[];
  readonly cycleLimit: number;
  /** How many panics have been reported. */
  readonly knownPanics: number;
  /** The cycle of an instruction whose watched access has been reported. */
  readonly watchedCycle: number | undefined;
}

export interface Forecast {
  /** How far the program can run. */
  readonly cycle: number;
  /** What the instruction at that cycle sets off, if anything. */
  readonly watchpoint?: Watchpoint;
  readonly crash?: Panic;
}

/** The other kinds are seen on the way into their handlers, with the stack still whole. */
function crashOf({ monitor }: Session, { knownPanics }: Search): Panic | undefined {
  const panic: Panic | undefined = monitor.panics[knownPanics];
  return panic?.kind === 'panic' || panic?.kind === 'assert' ? undefined : panic;
}

/** Gives the cycle that a run must be let go on to, to end in the same way. */
function runScout(scout: Session, breakpoints: readonly number[], cycleLimit: number, isFound: () => boolean): number {
  let isAtBreakpoint = false;
  scout.breakAt(breakpoints, () => {
    isAtBreakpoint = true;
    scout.core.stop();
  });
  while (scout.advance(cycleLimit) === Stop.Asked && !isAtBreakpoint && !isFound());
  // A breakpoint is met only on the way into its instruction.
  return scout.core.cycles + Number(isAtBreakpoint);
}

function lookClosely(session: Session, search: Search): Forecast {
  const { target, watchpoints } = search;
  const scout = session.fork();
  const { core } = scout;
  let cycle = core.cycles;
  // A crash may be reported from deep in the BIOS, well after the instruction that it names.
  const lastRuns = new Map([[core.cpu.pc, cycle]]);
  let found: Forecast | undefined;
  scout.observer = {
    instruction(pc) {
      if (crashOf(scout, search)) return core.stop();
      if (!target.isDelaySlot(core, pc)) cycle = core.cycles;
      lastRuns.set(pc, cycle);
    },
    access(address, width, isWrite) {
      const size = width / 8;
      const watchpoint = watchpoints.find(({ kind, address: watched, length }) => {
        const offset = (address & target.addressMask & -size) - (watched & target.addressMask);
        return kind !== (isWrite ? 'rwatch' : 'watch') && offset > -size && offset < length;
      });
      if (!watchpoint || found || cycle === search.watchedCycle) return;
      found = { cycle, watchpoint };
      core.stop();
    },
  };
  const end = runScout(scout, search.breakpoints, search.cycleLimit, () => Boolean(found ?? crashOf(scout, search)));
  const crash = crashOf(scout, search);
  const crashCycle = crash && lastRuns.get(crash.backtrace[0]?.address);
  return found ?? (crashCycle === undefined ? { cycle: end } : { cycle: crashCycle, crash });
}

/** To the end of the frame at most. */
export function lookAhead(session: Session, search: Search): Forecast {
  if (search.watchpoints.length > 0) return lookClosely(session, search);
  const scout = session.fork();
  const cycle = runScout(scout, search.breakpoints, search.cycleLimit, () => false);
  return crashOf(scout, search) ? lookClosely(session, search) : { cycle };
}
