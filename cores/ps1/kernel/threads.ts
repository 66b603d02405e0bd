import { Reg } from '../../r3000/registers';
import type { Context } from './context';
import { ControlBlocks } from './control-blocks';
import { Rom, ROM_START, Table } from './layout';
import type { Service } from './routine';

export const enum Tcb {
  Status = 0x00,
  Registers = 0x08,
  Epc = 0x88,
  Hi = 0x8c,
  Lo = 0x90,
  Sr = 0x94,
  Cause = 0x98,
  Size = 0xc0,
}

const enum Status {
  Free = 0x1000,
  Used = 0x4000,
}

export const enum SystemCall {
  None,
  EnterCriticalSection,
  ExitCriticalSection,
  ChangeThread,
}

const NEW_THREAD_MODE = 0x1000;
const FIRST_HANDLE = 0xff000000 | 0;
const PROCESS_BLOCK = new ControlBlocks(Table.Process, 4);
const THREAD_BLOCKS = new ControlBlocks(Table.Threads, Tcb.Size);

export const currentThread = (k: Context): number => k.memory.word(PROCESS_BLOCK.at(k, 0));
export const setCurrentThread = (k: Context, thread: number): void => k.memory.setWord(PROCESS_BLOCK.at(k, 0), thread);
export const savedRegister = (thread: number, register: Reg): number => (thread + Tcb.Registers + 4 * register) | 0;

/** Whether the tables lead to memory that can hold its registers. */
export const hasCurrentThread = (k: Context): boolean =>
  k.memory.holdsWords(PROCESS_BLOCK.at(k, 0), 1) && k.memory.holdsWords(currentThread(k), Tcb.Hi / 4);

/** The first thread is the one that runs. */
export function createThreads(k: Context, count: number): void {
  PROCESS_BLOCK.create(k, 1);
  THREAD_BLOCKS.create(k, count);
  for (let index = 0; index < THREAD_BLOCKS.count(k); index++) {
    k.memory.setWord(THREAD_BLOCKS.at(k, index) + Tcb.Status, index === 0 ? Status.Used : Status.Free);
  }
  setCurrentThread(k, THREAD_BLOCKS.at(k, 0));
}

const freeSlot = (k: Context): number =>
  THREAD_BLOCKS.find(k, (thread) => k.memory.word(thread + Tcb.Status) === Status.Free);

/** As on a console, the new thread's SR is whatever its block held: at first, interrupts off. */
function openThread(k: Context, pc: number, sp: number, gp: number): number {
  const index = freeSlot(k);
  if (index < 0) return -1;
  const thread = THREAD_BLOCKS.at(k, index);
  k.memory.setWords(thread, [Status.Used, NEW_THREAD_MODE]);
  k.memory.setWords(savedRegister(thread, Reg.Gp), [gp, sp, sp]);
  k.memory.setWord(thread + Tcb.Epc, pc);
  return FIRST_HANDLE | index;
}

function closeThread(k: Context, handle: number): number {
  k.memory.setWord(THREAD_BLOCKS.at(k, handle & 0xffff) + Tcb.Status, Status.Free);
  return 1;
}

export const THREADS: Service = {
  routines: {
    OpenTh: openThread,
    CloseTh: closeThread,
    ChangeTh: (k, handle) =>
      k.jump(ROM_START + Rom.SystemCall, SystemCall.ChangeThread, THREAD_BLOCKS.at(k, handle & 0xffff)),
    get_free_TCB_slot: freeSlot,
  },
};
