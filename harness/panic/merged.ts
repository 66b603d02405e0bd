/**
 * An optimiser makes one call of several that are alike and never return, and the debug information then tells of only
 * one of them. The last instruction before their ways met is still the true call's, so a replay looks for that.
 */
import type { Core } from '../../cores/core';
import type { StackFrame } from '../base/records';
import { architectureOf } from '../consoles/cpu';
import { cached } from '../symbols/lazy';
import { isUsers } from '../symbols/sources';
import type { FunctionSpan } from '../symbols/symbol-table';
import type { Symbols } from '../symbols/symbols';
import { Ways } from '../symbols/ways';
import { agree, type Place } from './evidence';
import type { Moment, Past } from '../faults/past';
import type { Hindsight } from './hindsight';

/** A panic, as it first showed itself. */
export interface Sighting extends Moment {
  readonly stack: readonly StackFrame[];
  /** Whether the stack starts at the instruction that crashed, and not inside a function that was called to panic. */
  readonly isCrash: boolean;
  /** What the program itself says. */
  readonly stated: Place | undefined;
}

type Frames = readonly StackFrame[];

/** A call, or a trap, that more than one way leads to. */
interface Suspect {
  readonly address: number;
  readonly ways: Ways;
  /** What has run of its function, oldest first. */
  readonly recent: number[];
  path?: readonly number[];
}

const MAX_PATH = 256;
/** A longer function of the user's that never returns is the game's loop, and no way to panic. */
const MAX_WRAPPER_BYTES = 512;

const waysOfFunction = new WeakMap<FunctionSpan, Ways>();

function suspectsOf(core: Core, symbols: Symbols, { stack, isCrash }: Sighting): Suspect[] {
  const waysAt = (address: number): Ways | undefined => {
    const span = symbols.functionAt(address);
    if (!span?.symbol.size) return undefined;
    return cached(waysOfFunction, span, () => new Ways(architectureOf(core), symbols.code, span));
  };
  const isEnd = (address: number): boolean => {
    const size = symbols.functionAt(address)?.symbol.size ?? 0;
    const isLoop = size > MAX_WRAPPER_BYTES && symbols.framesAt(address).slice(-1).some(isUsers);
    return !isLoop && waysAt(address)?.canReturn === false;
  };
  const addresses = [...new Set(stack.map(({ address }) => address))];
  return addresses.flatMap((address, depth) => {
    const isFinal = depth === 0 ? isCrash : isEnd(addresses[depth - 1]);
    const ways = isFinal && symbols.framesAt(address)[0].line ? waysAt(address) : undefined;
    return ways?.isShared(address) ? { address, ways, recent: [] } : [];
  });
}

/** The stack by the path that really ran. Undefined, and with no replay, if there is only one. */
export function unmerge(past: Past, core: Core, symbols: Symbols, sighting: Sighting): Hindsight | undefined {
  const suspects = suspectsOf(core, symbols, sighting);
  if (suspects.length === 0) return undefined;
  past.rewatch((pc) => {
    for (const suspect of suspects) {
      const { address, ways, recent } = suspect;
      if (!ways.startsAt(pc)) continue;
      if (recent.push(pc) > 2 * MAX_PATH) recent.splice(0, MAX_PATH);
      if (pc === address) suspect.path = recent.toReversed();
    }
    return core.cycles > sighting.cycle;
  }, sighting.frame - 1);

  let { stack } = sighting;
  let isLineInferred = false;
  for (const { address, ways, path = [] } of suspects) {
    const meeting = firstMeeting(ways, path);
    if (!meeting) continue;
    const told = symbols.framesAt(address);
    const rivals = meeting.rivals.filter((at) => ways.branches(at)).map((at) => symbols.framesAt(at));
    const truth = reconcile(told, symbols.framesAt(meeting.taken), rivals, sighting.stated);
    const start = stack.findIndex((frame) => frame.address === address);
    stack = stack.toSpliced(start, told.length, ...truth.stack.map((frame) => ({ ...frame, address })));
    isLineInferred ||= truth.isLineInferred;
  }
  return { stack, isLineInferred };
}

/** Where another way first joined the path, after the last decision on it. The path goes back in time. */
function firstMeeting(ways: Ways, path: readonly number[]): { taken: number; rivals: number[] } | undefined {
  let meeting;
  for (let step = 1; step < path.length; step++) {
    const taken = path[step];
    const rivals = ways.into(path[step - 1]).filter((at) => at !== taken);
    if (rivals.length > 0) meeting = { taken, rivals };
    if (ways.decides(taken)) break;
  }
  return meeting;
}

const isAt = ({ file, line }: StackFrame, place: Place | undefined): boolean =>
  place !== undefined && file !== undefined && line !== undefined && agree(place, { file, line });

/** `told` are the frames of the shared call, `taken` those of the way that led there, and `rivals` of the others. */
function reconcile(told: Frames, taken: Frames, rivals: readonly Frames[], stated: Place | undefined): Hindsight {
  const exact = (stack: Frames): Hindsight => ({ stack, isLineInferred: false });
  const depth = told.findIndex((frame) => taken.some((other) => other.function === frame.function));
  const common = taken.findIndex((frame) => frame.function === told[depth]?.function);
  if (common < 0 || taken.some(({ line }) => !line)) return exact(told);
  const callers = taken.slice(common + 1);
  const statedDepth = told.findIndex((frame) => isAt(frame, stated));

  // The call was given another's file and line.
  const own =
    stated && statedDepth < 0 ? taken.findIndex((frame) => isAt({ ...frame, line: stated.line }, stated)) : -1;
  if (own >= 0)
    return exact([
      { function: taken[own].function, file: taken[own].file, line: stated?.line, address: 0 },
      ...taken.slice(own + 1),
    ]);

  const rivalLines = rivals.flatMap(
    (frames) => frames.find((frame) => frame.function === told[depth].function)?.line ?? [],
  );
  if (statedDepth >= depth || belongTogether(taken[common].line ?? 0, told[depth].line ?? 0, rivalLines))
    return exact([...told.slice(0, depth + 1), ...callers]);
  if (statedDepth >= 0) return exact([...told.slice(0, depth), ...taken.slice(common)]);
  return { stack: taken, isLineInferred: true };
}

/** Whether a call is the one that a test leads to: it follows, with no other test between but the rest of one condition. */
function belongTogether(test: number, call: number, otherTests: readonly number[]): boolean {
  if (call <= test) return call === test;
  const between = new Set(otherTests.filter((line) => line > test && line <= call));
  return between.size === 0 || (!between.has(call) && Math.max(...between) === test + between.size);
}
