import type { Core } from '../../cores/core';
import { PLATFORMS } from '.';
import type { Architecture, ReadCode } from './architecture';

export const architectureOf = (core: Core): Architecture => PLATFORMS[core.spec.name].cpu;

/** Reads the code that is in memory now. */
export const codeReader =
  (core: Core): ReadCode =>
  (address, size) =>
    core.peek((address - (address % size)) >>> 0, size === 2 ? 16 : 32);

/** The registers that the CPU has now. */
export function currentRegisters(core: Core): number[] {
  const { cpu } = core;
  const { programCounter, returnAddress } = architectureOf(core);
  const registers = [];
  for (let register = 0; register <= returnAddress; register++) registers[register] = cpu.get(register);
  registers[programCounter] = cpu.pc;
  return registers;
}

/** Whether going from one instruction to the next was a call: the link register then points just past the first. */
export function isCall(from: number, to: number, link: number): boolean {
  const returnAddress = link - (link % 2);
  return to !== returnAddress && !isStep(from, to) && isStep(from, returnAddress);
}

/** Whether `to` is the address right after an instruction at `from`. */
export const isStep = (from: number, to: number): boolean => to - from === 2 || to - from === 4;
