/** Tells what a loop was for, from a close look at its last turns. */
import type { Width } from '../../../cores/core';
import { type Clock, clockOf, type Clocks } from '../../consoles/clocks';
import { cached } from '../../symbols/lazy';
import type { Span } from '../../symbols/spans';
import { type Loop, MAX_TURN, type Pace } from './pace';
import type { Rewind } from './rewind';

/** It waits for a clock; or it `spins`, touching nothing new and no register; or it does work. */
export type Purpose = Clock | 'spins' | 'work';

/** The interrupt that came just before a loop ended. */
export interface Cause extends Span {
  readonly isVblank: boolean;
}

interface Touch {
  readonly pc: number;
  readonly address: number;
  readonly isWrite: boolean;
  readonly value: number;
  readonly time: number;
}

export function purposeOf(loop: Loop, cause: Cause | undefined, pace: Pace, rewind: Rewind, clocks: Clocks): Purpose {
  const start = Math.max(loop.start, Math.min(loop.end, cause?.start ?? Infinity) - 2 * MAX_TURN);
  const end = Math.max(loop.end, cause?.end ?? 0) + MAX_TURN;
  const own = pace.ownParts({ level: loop.level, start, end });
  const touches: Touch[] = [];
  rewind.look({ start, end }, ({ core }) => {
    let [pc, time] = [0, 0];
    return {
      instruction(next) {
        [pc, time] = [next, core.cycles];
      },
      access(address, width, isWrite) {
        if (!own.some((part) => time >= part.start && time < part.end)) return;
        touches.push({ pc, address, isWrite, time, value: isWrite ? 0 : core.peek(aligned(address, width), width) });
      },
    };
  });

  const inside = touches.filter(({ time }) => time < loop.end);
  const isRegister = ({ address }: Touch): boolean => clocks.register(address) !== undefined;
  if (movesOn(inside) || inside.some((touch) => touch.isWrite && isRegister(touch))) return 'work';
  const stored = new Set(inside.filter(({ isWrite }) => isWrite).map(({ address }) => address));
  const found = new Set<Clock | undefined>();
  for (const [address, changed] of lastChanges(touches, loop.end)) {
    const register = clocks.register(address);
    if (register !== undefined) found.add(clockOf(clocks.bits.get(register) ?? {}, changed));
    else if (!stored.has(address) && cause && (cause.isVblank || clocks.anyInterrupt)) found.add('display');
  }
  // If a device has just finished, that is what ended the loop, whatever clock it reads for its time-out.
  if (found.has(undefined)) return 'work';
  if (found.size > 0) return found.has('display') ? 'display' : 'timer';
  return inside.some(isRegister) ? 'work' : 'spins';
}

const aligned = (address: number, width: Width): number => (address & -(width >> 3)) >>> 0;

/** Work moves on through memory; a wait stays where it is. */
function movesOn(touches: readonly Touch[]): boolean {
  const half = (touches.length + 1) >> 1;
  const known = new Set(touches.slice(0, half).map(({ address }) => address));
  return touches.slice(half).some(({ address }) => !known.has(address));
}

/** For each load that the loop repeated: the bits that changed as it ended, if any. Its last turn comes after `end`. */
function lastChanges(touches: readonly Touch[], end: number): [address: number, changed: number][] {
  const polls = new Map<string, Touch[]>();
  for (const touch of touches)
    if (!touch.isWrite) cached(polls, `${touch.pc} ${touch.address}`, (): Touch[] => []).push(touch);
  return [...polls.values()].flatMap((loads) => {
    const turns = loads.filter(({ time }) => time < end).length;
    if (turns === 0) return [];
    const changed = loads[Math.max(turns - 2, 0)].value ^ loads[Math.min(turns, loads.length - 1)].value;
    return changed === 0 ? [] : [[loads[0].address, changed]];
  });
}
