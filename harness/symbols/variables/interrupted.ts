/**
 * The stack cannot be followed out of an interrupt's handler, nor out of some assembly: each puts the registers aside in
 * a way of its own. But all put them back. So such code is run to its end, the registers are noted, and all is undone.
 */
import { type Core, Stop } from '../../../cores/core';
import type { LateStore } from '../../base/memory';
import { architectureOf } from '../../consoles/cpu';
import type { Symbols } from '../symbols';
import { programRegisters } from '../unwind/backtrace';
import { type Frame, keptOf, stackFrom, stackOf } from './frames';

/** A machine that is looked into. */
export interface Subject {
  readonly core: Core;
  readonly lateStores?: readonly LateStore[];
  readonly program: { rehearse<T>(listener: object, body: () => T): T };
}

const MAX_SECONDS = 0.05;

/**
 * The frames beyond a break in the stack; empty if it has none. A stack is whole if it leads to `main`.
 * Where none does, as after a tail call from `main`, it is the one that a handler returns to.
 */
export function interruptedStack({ core, program, lateStores = [] }: Subject, symbols: Symbols): Frame[] {
  const main = symbols.find('main');
  const isMain = ({ address }: Frame): boolean => symbols.functionAt(address)?.symbol.address === main?.address;
  const isWhole = (): boolean => stackOf(core, symbols).some(isMain);
  if (!main || isWhole()) return [];
  let registers: number[] | undefined;
  const wasInHandler = core.inHandler;
  program.rehearse({}, () => {
    let span = symbols.functionAt(core.cpu.pc);
    const instruction = (pc: number): void => {
      const before = span;
      span = symbols.functionAt(pc);
      if (span === before) return;
      if (wasInHandler && !core.inHandler) registers ??= programRegisters(core, symbols);
      if (!isWhole()) return;
      registers = programRegisters(core, symbols);
      core.stop();
    };
    core.observer = { instruction };
    const limit = core.cycles + Math.round(MAX_SECONDS * core.spec.cyclesPerSecond);
    while (core.run(limit) === Stop.Frame);
  });
  // Start-up code also leads to `main`, which has not begun then.
  if (!registers || registers[architectureOf(core).programCounter] >>> 1 === main.address >>> 1) return [];
  return stackFrom(core, symbols, registers, keptOf(core, registers, lateStores));
}
