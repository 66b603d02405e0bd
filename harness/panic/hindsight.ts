/**
 * What an optimiser leaves out of a call that never returns: the return address, which it need not save, and the line,
 * when it merges several such calls. Running the last moments again shows both.
 */
import type { Core } from '../../cores/core';
import type { StackFrame } from '../base/records';
import { architectureOf, isCall } from '../consoles/cpu';
import { isUsers } from '../symbols/sources';
import type { Symbols } from '../symbols/symbols';
import type { Past } from '../faults/past';
import { backtrace } from '../symbols/unwind/backtrace';

export interface Hindsight {
  readonly stack: readonly StackFrame[];
  /** Whether the line of the call that panicked is only the last that ran before it. */
  readonly isLineInferred: boolean;
}

const RECENT_INSTRUCTIONS = 256;

/** Whether the stack ends at a function that has lost its return address, and is not where the program starts. */
export function isCutShort(core: Core, symbols: Symbols, stack: readonly StackFrame[]): boolean {
  const { address, function: name = '' } = stack[stack.length - 1];
  const cpu = architectureOf(core);
  const rule = symbols.frameRuleAt(cpu, address);
  return rule !== undefined && !rule.saved.has(cpu.returnAddress) && !/(^|::)_*(main|start)$/.test(name);
}

/** The stack as it was when the program reached `pc` at that cycle. */
export function lookBack(past: Past, core: Core, symbols: Symbols, pc: number, cycle: number): Hindsight | undefined {
  const cpu = architectureOf(core);
  /** The return address of the last call that was made with each value of the stack pointer. */
  const returns = new Map<number, number>();
  const recent = new Uint32Array(RECENT_INSTRUCTIONS);
  let count = 0;
  let found: Hindsight | undefined;
  past.rewatch((next) => {
    const last = recent[(count + RECENT_INSTRUCTIONS - 1) % RECENT_INSTRUCTIONS];
    const link = core.cpu.get(cpu.returnAddress);
    // A function with no frame of its own calls with its caller's stack pointer.
    const isNoted = isCall(last, next, link) && symbols.frameRuleAt(cpu, last)?.size !== 0;
    if (isNoted) returns.set(core.cpu.get(cpu.stackPointer), link);
    recent[count++ % RECENT_INSTRUCTIONS] = next;
    if (next !== pc || core.cycles !== cycle) return false;
    const latestFirst = Array.from(recent, (_, age) => recent.at((count - 1 - age) % RECENT_INSTRUCTIONS) ?? 0);
    found = withLine(symbols, backtrace(core, symbols, pc, returns), latestFirst);
    return true;
  });
  return found;
}

function withLine(symbols: Symbols, stack: readonly StackFrame[], recent: readonly number[]): Hindsight {
  const hasLine = (frames: readonly StackFrame[]): boolean => frames.find(isUsers)?.line !== undefined;
  const call = stack.find(isUsers)?.address;
  if (call === undefined || hasLine(stack)) return { stack, isLineInferred: false };
  const depth = symbols.framesAt(call).length;
  // A function that was inlined on the way to the call has returned by then, so only its caller's line counts.
  const earlier = recent
    .filter((pc) => symbols.functionAt(pc) === symbols.functionAt(call))
    .map((pc) => symbols.framesAt(pc).slice(-depth))
    .find(hasLine);
  const start = stack.findIndex(({ address }) => address === call);
  return { stack: earlier ? stack.toSpliced(start, depth, ...earlier) : stack, isLineInferred: earlier !== undefined };
}
