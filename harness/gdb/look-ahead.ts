/**
 * GDB expects to stop before a watched access, and a person before an instruction that crashes. A core reports both
 * afterwards, so a fork runs ahead to find them.
 */
import { Stop } from '../../cores/core';
import { UNMARKABLE } from '../../cores/probes/board';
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

/** How many cycles before a watched access the close look begins, so that it sees the instruction start. */
const LEAD = 2000;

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

/** Calls `listener` after each access that a watchpoint asks for. */
function watch(scout: Session, { target, watchpoints }: Search, listener: (watchpoint: Watchpoint) => void): void {
  const { probing, core } = scout;
  for (const watchpoint of watchpoints) {
    const { kind, address, length } = watchpoint;
    const [reads, writes] = [kind !== 'watch', kind !== 'rwatch'];
    if (core.probes.shadow.offsetOf(address) !== UNMARKABLE) {
      probing.watch({ address, size: length, reads, writes }, () => listener(watchpoint));
      continue;
    }
    // A register or the ROM takes no marks.
    probing.observe({
      instruction: () => undefined,
      access(touched, width, isWrite) {
        const size = width / 8;
        const offset = (touched & target.addressMask & -size) - (address & target.addressMask);
        if ((isWrite ? writes : reads) && offset > -size && offset < length) listener(watchpoint);
      },
    });
  }
}

/** Instruction by instruction from the cycle `from`, before which nothing happens. */
function lookClosely(session: Session, search: Search, from: number): Forecast {
  const { target } = search;
  const scout = session.fork();
  const { core } = scout;
  while (core.cycles < from && scout.advance(from) === Stop.Asked);
  let cycle = core.cycles;
  // A crash may be reported from deep in the BIOS, well after the instruction that it names.
  const lastRuns = new Map([[core.cpu.pc, cycle]]);
  let found: Forecast | undefined;
  scout.probing.observe({
    instruction(pc) {
      if (crashOf(scout, search)) return core.stop();
      if (!target.isDelaySlot(core, pc)) cycle = core.cycles;
      lastRuns.set(pc, cycle);
    },
  });
  watch(scout, search, (watchpoint) => {
    if (found || cycle === search.watchedCycle) return;
    found = { cycle, watchpoint };
    core.stop();
  });
  const end = runScout(scout, search.breakpoints, search.cycleLimit, () => Boolean(found ?? crashOf(scout, search)));
  const crash = crashOf(scout, search);
  const crashCycle = crash && lastRuns.get(crash.backtrace[0]?.address);
  return found ?? (crashCycle === undefined ? { cycle: end } : { cycle: crashCycle, crash });
}

/** To the end of the frame at most. */
export function lookAhead(session: Session, search: Search): Forecast {
  const scout = session.fork();
  let touchedAt: number | undefined;
  watch(scout, search, () => {
    touchedAt ??= scout.core.cycles;
    scout.core.stop();
  });
  const cycle = runScout(scout, search.breakpoints, search.cycleLimit, () => touchedAt !== undefined);
  if (crashOf(scout, search)) return lookClosely(session, search, 0);
  return touchedAt === undefined ? { cycle } : lookClosely(session, search, touchedAt - LEAD);
}
