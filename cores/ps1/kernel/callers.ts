/** Finds the program's own place while the CPU is in the kernel. */
import { Reg } from '../../r3000/registers';
import { BIOS_SIZE } from '../board';
import { BIOS, physical, within } from '../bus/address';
import { type Context, Frame } from './context';
import { CALL_SIZE } from './crashes';
import { leaveByHook } from './exceptions';
import { CALL_CODE, EXCEPTION_HANDLER_SIZE } from './guest-code';
import { Low, ROM_START } from './layout';
import { currentThread, hasCurrentThread, savedRegister, Tcb } from './threads';

const MAX_DEPTH = 32;

const isEnteringException = (pc: number): boolean =>
  within(physical(pc), Low.ExceptionVector, Low.VectorA - Low.ExceptionVector) ||
  within(physical(pc), Low.ExceptionHandler, EXCEPTION_HANDLER_SIZE);

function isKernelCode(pc: number): boolean {
  if (physical(pc) >= Low.CodeEnd) return within(physical(pc), BIOS, BIOS_SIZE);
  for (const address of CALL_CODE) if (address === physical(pc)) return true;
  return isEnteringException(pc);
}

export const isInKernel = (k: Context): boolean => k.running || isKernelCode(k.board.r3000.pc);

/**
 * Unwinds the kernel's frames, exceptions and a jump to nowhere, and gives the call or the instruction that was
 * interrupted. It sets `registers` to what they were there. On a damaged stack it gives as far as it got.
 */
export function findCaller(k: Context, registers: Int32Array): number {
  const { memory, stubs } = k;
  const cpu = k.board.r3000;
  for (let register = 0; register <= Reg.Ra; register++) registers[register] = k.r[register];
  let pc = k.running ? ROM_START : isEnteringException(cpu.pc) ? cpu.cop0.epc : cpu.pc;
  for (let depth = 0; depth < MAX_DEPTH && (isKernelCode(pc) || !memory.holdsCode(pc)); depth++) {
    const returnAddress = registers[Reg.Ra];
    if (returnAddress === stubs.addressOf(leaveByHook)) {
      if (!hasCurrentThread(k)) break;
      const thread = currentThread(k);
      for (let register = 0; register <= Reg.Ra; register++)
        registers[register] = memory.word(savedRegister(thread, register));
      pc = memory.word(thread, Tcb.Epc);
    } else if (stubs.isStepAt(returnAddress)) {
      if (!memory.holdsWords((registers[Reg.Sp] + Frame.ReturnAddress) | 0, 1)) break;
      registers[Reg.Ra] = memory.word(registers[Reg.Sp], Frame.ReturnAddress);
      registers[Reg.Sp] += Frame.Size;
    } else return (returnAddress - CALL_SIZE) | 0;
  }
  return pc;
}
