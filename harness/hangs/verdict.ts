/**
 * Decides whether a program that seems to stand still does so for good. A verdict needs two things: that its loop is
 * seen to repeat, and that nothing which the loop depends on can change.
 */
import type { Store } from '../base/memory';
import type { StackFrame } from '../base/records';
import { WAITS } from '../consoles/all-waits';
import { architectureOf } from '../consoles/cpu';
import type { Evidence } from '../panic/evidence';
import { exceptionStack } from '../panic/exception';
import type { Suspicion, Verdict } from '../session/hang-watch';
import type { Session } from '../session/session';
import { unshifted } from '../symbols/overlays';
import type { Location } from './flow';
import { leaveHandlers, type Storm } from './handlers';
import { handlersPlay, isAtWork, lasts, unchanged } from './look-ahead';
import { type Loop, watchLoop } from './loop';
import { betweenWaits, comeTo } from './outer-loop';
import { Rehearsal } from './rehearsal';
import { awaitedBy, describeStorm, obstacleOf, sharedVariables, withCause } from './words';

/** Enough for most verdicts, and far less work than whole frames. */
const FEW_TURNS = 32;
const TURN_BUDGET = 128;
/** How far to look ahead where no frame can be skipped, or where nothing slow could end the wait. */
const BUSY_FRAMES = 60;
/** Few pauses are longer. */
const PAUSE_FRAMES = 240;
/** A game that runs in its handler and waits there for each frame needs no acknowledgement. */
const STORM_PER_FRAME = 2;

/** A few turns could not settle it. */
const UNSURE = Symbol('unsure');

const EMPTY_LOOP = 'The program has stopped in an endless loop that does nothing';
const EMPTY_LOOP_HINT =
  'A wait for a variable that is not volatile compiles to such a loop, and so does a panic handler that prints nothing.';

const CYCLE = 'The program has stopped in a loop that keeps coming back to the same state';
const CYCLE_HINT =
  'Look for a counter too narrow for its limit, a list that leads into itself, or a search with no match.';

const found = (stack: readonly StackFrame[], crashed: Evidence, awaited: readonly Location[] = []): Verdict => ({
  findings: { stack, crashed },
  awaited,
});

export function judge(session: Session, suspicion: Suspicion): Verdict | undefined {
  const { core, program, standIns } = session;
  const { cheapFrames } = WAITS[core.spec.name];
  /** What a mock will answer cannot be foreseen. */
  const rehearse = <T>(body: (rehearsal: Rehearsal) => T): T | undefined =>
    Rehearsal.of(program, (rehearsal) => {
      if (standIns) rehearsal.lookOutFor([...standIns.watched].map(unshifted));
      const result = body(rehearsal);
      return rehearsal.metMock ? undefined : result;
    });
  const attempt = (turns: number): Verdict | undefined | typeof UNSURE =>
    rehearse((rehearsal) => {
      if (rehearsal.core.underWay().exception?.isHeld) return judgeException(rehearsal);
      const place = leaveHandlers(rehearsal);
      if (typeof place === 'object') return judgeStorm(rehearsal, place);
      const inHandler = place === 'held';
      const mayCycle = inHandler || suspicion.hasReadButtons;
      const options = { turns, budget: turns * TURN_BUDGET, mustRepeat: true, mayCycle };
      const { loop, isOverBudget } = watchLoop(rehearsal, options);
      if (!loop?.repeats) return isOverBudget ? UNSURE : undefined;
      return new Trial(session, rehearsal, loop, { ...suspicion, inHandler, turns }).judge();
    });
  // Watching even a few turns costs more than running many frames, and nearly every pause ends by itself.
  const staysIdle = (frames: number): boolean =>
    rehearse((rehearsal) => lasts(rehearsal, () => core.idleFrames > 0, frames)) === true;
  const aroundWait = (): Verdict | undefined | typeof UNSURE => {
    if (core.idleFrames < BUSY_FRAMES) return undefined;
    const pc = rehearse((rehearsal) => (suspicion.hasReadButtons || isStalled(rehearsal)) && betweenWaits(rehearsal));
    if (!pc || (cheapFrames < PAUSE_FRAMES && !staysIdle(PAUSE_FRAMES))) return undefined;
    return rehearse((rehearsal) => {
      const loop = comeTo(rehearsal, pc) && watchLoop(rehearsal, { mustRepeat: true, isAroundWait: true }).loop;
      if (!loop || !loop.repeats) return undefined;
      return new Trial(session, rehearsal, loop, { ...suspicion, inHandler: false, turns: Infinity }).judge();
    });
  };
  const inException = core.underWay().exception !== undefined;
  if (!inException && (rehearse(isAtWork) || !staysIdle(cheapFrames))) return undefined;
  const first = attempt(FEW_TURNS);
  const second = first === UNSURE && (!inException || staysIdle(BUSY_FRAMES)) ? attempt(Infinity) : first;
  const verdict = second ?? aroundWait();
  return verdict === UNSURE ? undefined : verdict;
}

/** Whether a device waits for something from the program. */
const isStalled = ({ core, waits }: Rehearsal): boolean => (waits.troubles?.(core).length ?? 0) > 0;

function judgeException(rehearsal: Rehearsal): Verdict | undefined {
  const { core, program } = rehearsal;
  const { exception } = core.underWay();
  if (!exception) return undefined;
  const { kind, message, number } = exception;
  const stack = exceptionStack(core, program.symbols);
  const isFinal = lasts(rehearsal, () => core.underWay().exception?.number === number, BUSY_FRAMES);
  return isFinal ? found(stack, { kind, message }) : undefined;
}

function judgeStorm(rehearsal: Rehearsal, storm: Storm): Verdict | undefined {
  const { core, waits } = rehearsal;
  const { stuck, isMainEmpty, perFrame, stack } = storm;
  if (isMainEmpty && (!stuck || perFrame < STORM_PER_FRAME)) return undefined;
  // A handler that does acknowledge may be meant to take all the time, until it has counted to some end.
  if (!stuck && !watchLoop(rehearsal, { mustRepeat: true, isFlat: true }).loop?.repeats) return undefined;
  // A frame may end between one interrupt and the next.
  const isBetween = (): boolean => waits.pending(core) !== 0 && !waits.interrupts(core).blockedBy;
  const rages = (): boolean => (core.inHandler || isBetween()) && (waits.pending(core) & stuck) === stuck;
  const isFinal = lasts(rehearsal, rages, BUSY_FRAMES);
  return isFinal ? found(stack, { kind: 'deadlock', message: describeStorm(rehearsal, storm) }) : undefined;
}

interface Circumstances extends Suspicion {
  readonly inHandler: boolean;
  readonly turns: number;
}

/** Of a loop that repeats. */
class Trial {
  private readonly awaited: string | undefined;
  private readonly obstacle: string | undefined;
  /** Those that can reach the CPU. */
  private readonly interrupts: number;
  private readonly usesCable: boolean;

  constructor(
    private readonly session: Session,
    private readonly rehearsal: Rehearsal,
    private readonly loop: Loop,
    private readonly circumstances: Circumstances,
  ) {
    const { core, waits } = rehearsal;
    const { enabled, blockedBy } = waits.interrupts(core);
    this.usesCable = core.underWay().usesCable === true;
    this.awaited = awaitedBy(rehearsal, loop);
    this.obstacle = obstacleOf(rehearsal, loop);
    this.interrupts = blockedBy && !loop.admitsInterrupts ? 0 : enabled & core.underWay().comingInterrupts;
  }

  judge(): Verdict | undefined | typeof UNSURE {
    const { loop, rehearsal } = this;
    const { inHandler, hasReadButtons, turns } = this.circumstances;
    const evidence = this.charge();
    if (!evidence) return undefined;
    const isBrief = turns < Infinity;
    // In a wait for a register, what is on the stack is a mere argument.
    const variables = loop.isInFirmware ? [] : loop.registers.length > 0 ? sharedVariables(loop) : loop.variables;
    if (variables.some((variable) => this.isWrittenByTest(variable))) return undefined;
    const dependsOnHandlers = variables.length > 0 && this.interrupts !== 0;
    // There is no disc to rehearse with, and a card may take longer than a look ahead.
    const { lacksDisc, usesCard } = rehearsal.core.underWay();
    if (dependsOnHandlers && (lacksDisc || usesCard)) return undefined;
    // A rehearsal has no other console in it, and what one sends may well set the variable, or start a timer.
    const sleepsByCable = loop.isInFirmware && (this.interrupts & rehearsal.waits.cableInterrupts) !== 0;
    if (this.usesCable && (dependsOnHandlers || sleepsByCable)) return undefined;
    if (dependsOnHandlers && !isBrief && (!loop.handlersVariables || this.interrupts & ~loop.interrupts))
      return undefined;

    const { inputFrames } = rehearsal.core;
    const isFutile = loop.events.length > 0 && this.obstacle !== undefined;
    const isSlow =
      (this.interrupts !== 0 && !isFutile) ||
      loop.registers.some(({ address }) => rehearsal.waits.showsTimers(address));
    const awaited = variables.filter(({ address }) => !loop.isCycle || !loop.written.has(address));
    const watched = [...awaited, ...(dependsOnHandlers && !isBrief ? (loop.handlersVariables ?? []) : [])];
    if (!this.lasts(watched, isSlow && !(dependsOnHandlers && isBrief) ? undefined : BUSY_FRAMES)) {
      // What has ended may be only the wait for a frame, inside a longer loop.
      return isBrief && loop.registers.length > 0 && (hasReadButtons || inHandler) ? UNSURE : undefined;
    }
    if (dependsOnHandlers && isBrief) return UNSURE;
    const mayBeIdling = evidence.kind === 'hang' || (loop.events.length > 0 && !isFutile);
    if (mayBeIdling && this.isCarriedOn(rehearsal.core.inputFrames > inputFrames)) return undefined;
    return found(loop.stack, evidence, awaited);
  }

  /** What it would be if it never ended; undefined if that would be no mistake. */
  private charge(): Evidence | undefined {
    const { loop, awaited, obstacle } = this;
    const { inHandler, hasReadButtons } = this.circumstances;
    if (inHandler) {
      const message = `An interrupt handler never returns. It ${awaited ? withCause(awaited, obstacle) : 'is in an endless loop'}`;
      return { kind: 'deadlock', message };
    }
    if (loop.isCycle && loop.exits.length > 0) return { kind: 'hang', message: CYCLE, hint: CYCLE_HINT };
    const isForEvent = loop.events.length > 0;
    const inVain =
      awaited && withCause(awaited, obstacle ?? `nothing will ${isForEvent ? 'deliver it' : 'change that'}`);
    const isForRegister = !loop.isInFirmware && loop.registers.length > 0;
    const isDeadlock = loop.isPaced
      ? isForRegister && obstacle !== undefined && isStalled(this.rehearsal)
      : isForRegister || isForEvent || obstacle !== undefined;
    if (isDeadlock) return { kind: 'deadlock', message: `The program ${inVain}` };
    if (!hasReadButtons || loop.isInFirmware) return undefined;
    if (inVain) return { kind: 'hang', message: `The program no longer reads the buttons. It ${inVain}` };
    // One that waits for frames, or draws, is how a game shows its last picture.
    return loop.isPaced || loop.stores.size > 0
      ? undefined
      : { kind: 'hang', message: EMPTY_LOOP, hint: EMPTY_LOOP_HINT };
  }

  private lasts(variables: readonly Location[], frames?: number): boolean {
    const { rehearsal, loop } = this;
    const { core } = rehearsal;
    const { inHandler } = this.circumstances;
    const isUnchanged = unchanged(rehearsal, variables);
    const { isFirmware } = architectureOf(core);
    // A handler may also end it by a reset, or by a switch of threads.
    const isThere = (): boolean =>
      inHandler
        ? core.inHandler
        : core.idleFrames > 0 && (core.inHandler || loop.code.has(core.cpu.pc) || isFirmware(core.cpu.pc));
    rehearsal.stopAt(loop.exits, () => core.inHandler === inHandler);
    return lasts(rehearsal, () => isThere() && isUnchanged(), frames);
  }

  private isCarriedOn(readsButtons: boolean): boolean {
    const { rehearsal } = this;
    const byCable = this.usesCable ? this.interrupts : this.interrupts & rehearsal.waits.cableInterrupts;
    return byCable !== 0 || (readsButtons && handlersPlay(rehearsal));
  }

  /** Then it is how the test talks to the program. */
  private isWrittenByTest({ address, width }: Location): boolean {
    const overlaps = (store: Store): boolean => {
      if (!('address' in store)) return false;
      const offset = this.rehearsal.waits.canonical(store.address) - address;
      return offset < width / 8 && -offset < store.width / 8;
    };
    for (const action of this.session.journal.actions()) {
      if (action.kind === 'set' ? action.stores.some(overlaps) : action.kind === 'poke' && overlaps(action))
        return true;
    }
    return false;
  }
}
