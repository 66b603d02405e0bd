import type { Core } from '../../../cores/core';
import type { StackFrame } from '../../records';
import { architectureOf, codeReader, currentRegisters } from '../cpus';
import type { Symbols } from '../symbols';

const MAX_CALLS = 64;

/** The program's registers: the CPU's own or, while the BIOS or kernel is at work, those that it was entered with. */
export function programRegisters(core: Core, symbols: Symbols | undefined): number[] {
  const inProgram = symbols?.code.has(symbols.code.linked(core.cpu.pc));
  return (inProgram ? undefined : core.cpu.callerRegisters()) ?? currentRegisters(core);
}

/** The instruction at `pc`, by default the program's current one, and the calls that led to it; innermost first. */
export function callStack(core: Core, symbols: Symbols | undefined, pc?: number): number[] {
  const registers = programRegisters(core, symbols);
  return unwind(core, symbols, registers, pc ?? registers[architectureOf(core).programCounter]);
}

/** As `callStack`, with names, lines and inlined functions as far as they are known. */
export function backtrace(core: Core, symbols: Symbols | undefined, pc?: number): StackFrame[] {
  return callStack(core, symbols, pc).flatMap((address) => symbols?.framesAt(address) ?? [{ address }]);
}

function unwind(core: Core, symbols: Symbols | undefined, start: readonly number[], pc: number): number[] {
  const cpu = architectureOf(core);
  const read = codeReader(core);
  const stack = [pc];
  const registers: (number | undefined)[] = start.slice();
  for (let address = pc; stack.length < MAX_CALLS;) {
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
    const returnAddress = registers[cpu.returnAddress];
    const call = returnAddress === undefined ? undefined : cpu.callBefore(read, returnAddress);
    if (call === undefined || (symbols && !symbols.code.has(symbols.code.linked(call)))) break;
    if (symbols && !rule?.saved.has(cpu.returnAddress) && isOwnCall(symbols, address, call)) break;
    registers[cpu.returnAddress] = undefined;
    stack.push((address = call));
  }
  return stack;
}

/** A function that never returns need not save its link register, which then holds a call that it made itself. */
function isOwnCall(symbols: Symbols, pc: number, call: number): boolean {
  const span = symbols.functionAt(pc);
  return span !== undefined && span.start !== pc && span === symbols.functionAt(call);
}
