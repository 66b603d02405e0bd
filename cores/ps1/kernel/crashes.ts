/** Puts into words an exception that nothing handled. */
import type { CrashKind } from '../../core';
import { Cause, Exception } from '../../r3000/cop0';
import { opcodeOf, rsOf, signedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { TRAP_MESSAGE } from '../../trap';
import { type Context, hex } from './context';
import type { GuestMemory } from './guest-memory';
import { currentThread, savedRegister, Tcb } from './threads';

export const exceptionCode = (cause: number): Exception => (cause >> Cause.CodeShift) & 0x1f;

/** The codes of `break` that compilers and debuggers agree on. */
const enum BreakCode {
  DivisionOverflow = 6 << 10,
  DivisionByZero = 7 << 10,
  FirstHostFileCall = 0x101,
  LastHostFileCall = 0x107,
}

/** From a return address back to its `jal`. */
export const CALL_SIZE = 8;

type Description = [kind: CrashKind, message: string];

const unhandled = (what: string): Description => ['exception', `Unhandled exception: ${what}`];

/** MIPS32's `mul`, `ext` and the like, and the "likely" branches of MIPS II. */
const LATER_OPCODES = [0x1c, 0x1f, 0x14, 0x15, 0x16, 0x17];

const mips32Hint = (instruction: number): string =>
  LATER_OPCODES.includes(opcodeOf(instruction)) ? '; it is MIPS32 code, so build it and its libgcc for the R3000' : '';

/** How the CPU stood. */
export interface Fault {
  readonly cause: number;
  readonly epc: number;
  readonly badVaddr: number;
  register(number: number): number;
}

/** The one for which the kernel has saved the current thread. */
export function savedFault(k: Context): Fault {
  const { memory } = k;
  const thread = currentThread(k);
  return {
    cause: memory.word(thread + Tcb.Cause),
    epc: memory.word(thread + Tcb.Epc),
    badVaddr: k.board.r3000.cop0.badVaddr,
    register: (number) => memory.word(savedRegister(thread, number)),
  };
}

export function describeException(memory: GuestMemory, fault: Fault): { kind: CrashKind; message: string; pc: number } {
  const pc = (fault.epc + (fault.cause & Cause.BranchDelay ? 4 : 0)) | 0;
  const [kind, message] = describe(memory, fault, pc);
  return { kind, message, pc: (memory.holdsCode(pc) ? pc : fault.register(Reg.Ra) - CALL_SIZE) >>> 0 };
}

function describe(memory: GuestMemory, fault: Fault, pc: number): Description {
  const { cause, badVaddr } = fault;
  const code = exceptionCode(cause);
  if (code === Exception.InstructionBus || !memory.holdsCode(pc)) {
    return ['bad-jump', `Jump to ${hex(pc)}, ${pc % 4 === 0 ? 'where there is no code' : 'which is not aligned'}`];
  }
  const instruction = memory.word(pc);
  switch (code) {
    case Exception.AddressLoad:
      return unhandled(`address error (AdEL) on a load from ${hex(badVaddr)}`);
    case Exception.AddressStore:
      return unhandled(`address error (AdES) on a store to ${hex(badVaddr)}`);
    case Exception.DataBus: {
      // A bus error leaves BadVaddr alone, so the address comes from the instruction.
      const base = rsOf(instruction);
      const address = (base === Reg.Zero ? 0 : fault.register(base)) + signedOf(instruction);
      return unhandled(`bus error (DBE) at ${hex(address)}, where there is no memory`);
    }
    case Exception.Breakpoint:
      return describeBreak((instruction >> 6) & 0xfffff);
    case Exception.ReservedInstruction:
      return ['undefined-instruction', `Undefined instruction ${hex(instruction)}${mips32Hint(instruction)}`];
    case Exception.CoprocessorUnusable:
      return describeCoprocessor((cause >> Cause.CoprocessorShift) & 3);
    case Exception.Overflow:
      return unhandled('arithmetic overflow (Ov)');
    default:
      return unhandled(`cause ${hex(cause)}`);
  }
}

function describeBreak(code: number): Description {
  if (code === BreakCode.DivisionByZero) return ['division-by-zero', 'Division by zero (break 7)'];
  if (code === 0) return ['exception', `${TRAP_MESSAGE} (break 0)`];
  if (code === BreakCode.DivisionOverflow) return unhandled('division overflow (break 6)');
  if (code >= BreakCode.FirstHostFileCall && code <= BreakCode.LastHostFileCall) {
    return unhandled(`break 0x${code.toString(16)}, a PCdrv call; a program gets no files from the host`);
  }
  return unhandled(`break ${code >> 10}${code & 0x3ff ? `, ${code & 0x3ff}` : ''} (Bp)`);
}

function describeCoprocessor(number: number): Description {
  const hints = ['', '; the PlayStation has no FPU, so build with soft floats', '; the GTE is not enabled in SR', ''];
  return unhandled(`coprocessor ${number} is unusable (CpU)${hints[number]}`);
}
