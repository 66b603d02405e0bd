import type { Core } from '../../../cores/core';
import type { StackFrame } from '../../base/records';
import { architectureOf, codeReader, currentRegisters } from '../../consoles/cpu';
import type { Symbols } from '../symbols';

const MAX_CALLS = 64;

/** A call that has not returned yet. */
export interface Call {
  readonly address: number;
  /** Without ARM's Thumb bit. */
  readonly returnAddress: number;
  readonly stackPointer: number;
}

/** Return addresses that someone saw and the program did not save, by the caller's stack pointer. */
type Returns = ReadonlyMap<number, number>;

/** The program's registers: the CPU's own or, while the BIOS or kernel is at work, those that it was entered with. */
export function programRegisters(core: Core, symbols: Symbols | undefined): number[] {
  const inProgram = symbols?.code.has(symbols.code.linked(core.cpu.pc));
  return (inProgram ? undefined : core.cpu.callerRegisters()) ?? currentRegisters(core);
}

/** From the instruction at `pc`, by default the program's current one, outwards; inlined functions included. */
export function backtrace(core: Core, symbols: Symbols | undefined, pc?: number, returns?: Returns): StackFrame[] {
  const registers = programRegisters(core, symbols);
  const cpu = architectureOf(core);
  const current = pc ?? registers[cpu.programCounter];
  const first = cpu.trampolineCall?.(codeReader(core), current, registers[cpu.returnAddress]) ?? current;
  const addresses = [first, ...callsTo(core, symbols, registers, first, returns).map(({ address }) => address)];
  return addresses.flatMap((address) => symbols?.framesAt(address) ?? [{ address }]);
}

/** The calls that led to the instruction at `pc`, innermost first. */
export function callsTo(
  core: Core,
  symbols: Symbols | undefined,
  start: readonly number[],
  pc: number,
  returns?: Returns,
): Call[] {
  const cpu = architectureOf(core);
  const read = codeReader(core);
  const calls: Call[] = [];
  const registers: (number | undefined)[] = start.slice();
  for (let address = pc; calls.length < MAX_CALLS;) {
    const rule = symbols?.frameRuleAt(cpu, address);
    const base = rule && registers[rule.base];
    // Where nothing is known of a function, its link register is still the best guess at its caller.
    if (rule && base !== undefined) {
      const callerStack = (base + rule.size) >>> 0;
      if (callerStack % 4 !== 0 || callerStack < (registers[cpu.stackPointer] ?? 0)) break;
      for (const [register, offset] of rule.saved)
        if (register < start.length) registers[register] = read(callerStack + offset, 4);
      registers[cpu.stackPointer] = callerStack;
    }
    const stackPointer = registers[cpu.stackPointer] ?? 0;
    const returnAddress = registers[cpu.returnAddress] ?? (rule && returns?.get(stackPointer)) ?? 0;
    const call = returnAddress === 0 ? undefined : cpu.callBefore(read, returnAddress);
    if (call === undefined || (symbols && !symbols.code.has(symbols.code.linked(call)))) break;
    if (symbols && !rule?.saved.has(cpu.returnAddress) && isOwnCall(symbols, address, call)) break;
    registers[cpu.returnAddress] = undefined;
    calls.push({ address: call, returnAddress: returnAddress - (returnAddress % 2), stackPointer });
    address = call;
  }
  return calls;
}

/** A function that never returns need not save its link register, which then holds a call that it made itself. */
function isOwnCall(symbols: Symbols, pc: number, call: number): boolean {
  const span = symbols.functionAt(pc);
  return span !== undefined && span.start !== pc && span === symbols.functionAt(call);
}
