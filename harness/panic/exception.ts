import type { Core } from '../../cores/core';
import type { StackFrame } from '../base/records';
import type { Symbols } from '../symbols/symbols';
import { callsTo } from '../symbols/unwind/backtrace';

/** The stack of the instruction whose exception is being handled; empty if there is none. */
export function exceptionStack(core: Core, symbols: Symbols | undefined): StackFrame[] {
  const { exception } = core.underWay();
  if (!exception) return [];
  const calls = callsTo(core, symbols, exception.registers, exception.pc);
  return [exception.pc, ...calls.map(({ address }) => address)].flatMap(
    (address) => symbols?.framesAt(address) ?? [{ address }],
  );
}
