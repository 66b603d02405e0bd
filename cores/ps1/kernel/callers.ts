/** Finds the program's own place while the CPU is in the kernel. */
import { Reg } from '../../r3000/registers';
import { BIOS_SIZE } from '../board';
import { BIOS, physical, within } from '../bus/address';
import { type Context, Frame } from './context';
import { leaveByHook } from './exceptions';
import { CALL_CODE, EXCEPTION_HANDLER_SIZE } from './guest-code';
import { BadAddress } from './guest-memory';
import { Low, ROM_START } from './layout';
import { currentThread, Tcb } from './threads';

const MAX_DEPTH = 32;
/** From a return address back to its `jal`. */
const CALL_SIZE = 8;

const isEnteringException = (pc: number): boolean =>
  within(physical(pc), Low.ExceptionVector, Low.VectorA - Low.ExceptionVector) ||
  within(physical(pc), Low.ExceptionHandler, EXCEPTION_HANDLER_SIZE);

function isKernelCode(pc: number): boolean {
  if (physical(pc) >= Low.CodeEnd) return within(physical(pc), BIOS, BIOS_SIZE);
  return CALL_CODE.includes(physical(pc)) || isEnteringException(pc);
}

export const isInKernel = (k: Context): boolean => k.running || isKernelCode(k.board.r3000.pc);

export interface Caller {
  /** The call, or the instruction that was interrupted. */
  readonly pc: number;
  readonly registers: Int32Array;
}

/** Unwinds the kernel's frames, exceptions and a jump to nowhere. On a damaged stack it gives as far as it got. */
export function findCaller(k: Context): Caller {
  const cpu = k.board.r3000;
  const registers = k.r.slice(0, Reg.Ra + 1);
  let pc = k.running ? ROM_START : isEnteringException(cpu.pc) ? cpu.cop0.epc : cpu.pc;
  try {
    for (let depth = 0; depth < MAX_DEPTH && (isKernelCode(pc) || !k.memory.holdsCode(pc)); depth++) {
      const returnAddress = registers[Reg.Ra];
      if (returnAddress === k.stubs.addressOf(leaveByHook)) {
        const thread = currentThread(k);
        registers.set(k.memory.words(thread + Tcb.Registers, registers.length));
        pc = k.memory.word(thread + Tcb.Epc);
      } else if (k.stubs.at(returnAddress)?.isStep) {
        registers[Reg.Ra] = k.memory.word(registers[Reg.Sp] + Frame.ReturnAddress);
        registers[Reg.Sp] += Frame.Size;
      } else return { pc: returnAddress - CALL_SIZE, registers };
    }
  } catch (error) {
    if (!(error instanceof BadAddress)) throw error;
  }
  return { pc, registers };
}
