import { Exception } from '../../r3000/cop0';
import { Funct, isGteCommand } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { CHAIN_BLOCKS, CHAIN_COUNT, dequeue, Element, enqueue, Handler, installHandler } from './chains';
import type { Context } from './context';
import { describeException, exceptionCode, savedFault } from './crashes';
import { deliverEvent, EventClass, Spec } from './events';
import { SR_SAVED_INTERRUPTS } from './interrupt-control';
import { KSEG0, Low } from './layout';
import { JUMP_BUFFER_WORDS, longjmp } from './libc/jumps';
import { exit } from './programs';
import type { Service } from './routine';
import { currentThread, savedRegister, setCurrentThread, SystemCall, Tcb } from './threads';

/** Estimates: about 35 stores to RAM, and as many loads. */
const SAVE_CYCLES = 120;
const RESTORE_CYCLES = 220;
const UNRESOLVED_EXCEPTION_CALL = 0x40;
/** `break 0, 1` */
const PSYQ_END = (1 << 6) | Funct.Break;
const EXCEPTION_STACK = KSEG0 | Low.ExceptionStackTop;

/** The guest code before this trap has saved at, v0, v1 and ra, so that patches may use them. */
export function saveThread(k: Context): void {
  const { r, memory } = k;
  const { sr, cause, epc } = k.board.r3000.cop0;
  const thread = currentThread(k);
  const isInterrupt = exceptionCode(cause) === Exception.Interrupt;
  // A GTE command executes even as it is interrupted, and must not run twice.
  const afterGte = isInterrupt && memory.holdsCode(epc) && isGteCommand(memory.word(epc));
  for (let register = Reg.A0; register < Reg.Ra; register++)
    memory.setWord(savedRegister(thread, register), r[register]);
  memory.setWord(thread + Tcb.Epc, afterGte ? epc + 4 : epc);
  memory.setWord(thread + Tcb.Hi, r[Reg.Hi]);
  memory.setWord(thread + Tcb.Lo, r[Reg.Lo]);
  memory.setWord(thread + Tcb.Sr, sr);
  memory.setWord(thread + Tcb.Cause, cause);
  k.charge(SAVE_CYCLES);
  r[Reg.Sp] = r[Reg.Fp] = EXCEPTION_STACK;
  r[Reg.Ra] = k.stubs.addressOf(leaveByHook);
  visit(k, -1, 0);
}

function visit(k: Context, priority: number, element: number): undefined {
  while (element === 0) {
    priority = (priority + 1) | 0;
    if (priority >>> 0 >= CHAIN_COUNT) return;
    element = k.memory.word(CHAIN_BLOCKS.at(k, priority));
  }
  const first = k.memory.word(element, Element.First);
  k.then(afterFirst, priority, element);
  return first === 0 ? k.give(0) : k.jump(first);
}

function afterFirst(k: Context, result: number, priority: number, element: number): undefined {
  const second = k.memory.word(element, Element.Second);
  if (result === 0 || second === 0 || k.memory.word(element, Element.First) === 0) {
    return afterSecond(k, 0, priority, element);
  }
  k.then(afterSecond, priority, element);
  return k.jump(second, result);
}

function afterSecond(k: Context, _: number, priority: number, element: number): undefined {
  return visit(k, priority, k.memory.word(element, Element.Next));
}

/** Where the chains return to, and so the bottom of every handler's stack. */
export const leaveByHook = (k: Context): number => longjmp(k, k.variables.exitHook, 1);

export function returnFromException(k: Context): undefined {
  const { r, memory } = k;
  const { cop0 } = k.board.r3000;
  const thread = currentThread(k);
  memory.requireWords(savedRegister(thread, Reg.Zero), (Tcb.Cause - Tcb.Registers) / 4);
  for (let register = Reg.At; register <= Reg.Ra; register++)
    r[register] = memory.word(savedRegister(thread, register));
  r[Reg.Hi] = memory.word(thread, Tcb.Hi);
  r[Reg.Lo] = memory.word(thread, Tcb.Lo);
  r[Reg.K0] = memory.word(thread, Tcb.Epc);
  cop0.sr = memory.word(thread, Tcb.Sr);
  cop0.returnFromException();
  k.charge(RESTORE_CYCLES);
  k.resume(r[Reg.K0]);
}

export const thenReturnFromException = (k: Context): void => returnFromException(k);

/** Takes every exception but an interrupt. */
function handleException(k: Context): undefined {
  const code = exceptionCode(k.memory.word(currentThread(k), Tcb.Cause));
  if (code === Exception.Interrupt) return k.give(0);
  k.then(thenReturnFromException);
  if (code === Exception.Syscall) return systemCall(k);
  k.then(giveUp);
  return deliverEvent(k, EventClass.Exception, Spec.Trap);
}

/** Through the table, where a program may have put a handler of its own. */
const giveUp = (k: Context): void => k.jump(k.memory.word(Low.TableA + 4 * UNRESOLVED_EXCEPTION_CALL));

/** PsyQ's start-up code ends with `jal main` and then a `break`, which is no crash. */
function unresolved(k: Context): void {
  const { memory } = k;
  const thread = currentThread(k);
  const pc = memory.word(thread + Tcb.Epc);
  const mainReturned =
    memory.holdsCode(pc) && memory.word(pc) === PSYQ_END && memory.word(savedRegister(thread, Reg.Ra)) === pc;
  if (mainReturned) return void exit(k, memory.word(savedRegister(thread, Reg.V0)));
  const { kind, message } = describeException(memory, savedFault(k));
  k.crash(kind, message);
}

function systemCall(k: Context): undefined {
  const { memory } = k;
  const thread = currentThread(k);
  const result = savedRegister(thread, Reg.V0);
  const sr = memory.word(thread + Tcb.Sr);
  memory.setWord(thread + Tcb.Epc, (memory.word(thread + Tcb.Epc) + 4) | 0);
  switch (memory.word(savedRegister(thread, Reg.A0))) {
    case SystemCall.None:
      break;
    case SystemCall.EnterCriticalSection:
      memory.setWord(result, Number((sr & SR_SAVED_INTERRUPTS) === SR_SAVED_INTERRUPTS));
      memory.setWord(thread + Tcb.Sr, sr & ~SR_SAVED_INTERRUPTS);
      break;
    case SystemCall.ExitCriticalSection:
      memory.setWord(thread + Tcb.Sr, sr | SR_SAVED_INTERRUPTS);
      break;
    case SystemCall.ChangeThread:
      memory.setWord(result, 1);
      setCurrentThread(k, memory.word(savedRegister(thread, Reg.A1)));
      break;
    default:
      deliverEvent(k, EventClass.Exception, Spec.SystemCall);
  }
}

export function resetExitHook(k: Context): number {
  const buffer = new Int32Array(JUMP_BUFFER_WORDS);
  buffer.set([k.stubs.addressOf(returnFromException), EXCEPTION_STACK - 4]);
  k.memory.setWords(Low.DefaultExit, buffer);
  return (k.variables.exitHook = Low.DefaultExit);
}

export function installSystemCalls(k: Context, priority: number): void {
  installHandler(k, priority, Handler.SystemCall, handleException);
}

export const EXCEPTIONS: Service = {
  routines: {
    saveThread,
    leaveByHook,
    handleException,
    ReturnFromException: returnFromException,
    ResetEntryInt: resetExitHook,
    HookEntryInt: (k, buffer) => void (k.variables.exitHook = buffer),
    EnqueueSyscallHandler: installSystemCalls,
    SysEnqIntRP: enqueue,
    SysDeqIntRP: dequeue,
    GetSysSp: () => EXCEPTION_STACK,
    SystemErrorUnresolvedException: unresolved,
  },
  steps: [afterFirst, afterSecond, giveUp, thenReturnFromException],
  frequent: [
    saveThread,
    leaveByHook,
    handleException,
    returnFromException,
    afterFirst,
    afterSecond,
    giveUp,
    thenReturnFromException,
  ],
};
