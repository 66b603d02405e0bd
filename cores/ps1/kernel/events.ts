import type { PolledEvent } from '../../core';
import { Reg } from '../../r3000/registers';
import type { Context } from './context';
import { ControlBlocks } from './control-blocks';
import { waitForInterrupt } from './interrupt-control';
import { Low, Table } from './layout';
import { CALL_TABLES } from './names';
import type { Service } from './routine';

export const EventClass = {
  Cdrom: 0xf0000003 | 0,
  Exception: 0xf0000010 | 0,
  CardHardware: 0xf0000011 | 0,
  /** The first of four: the timers, then vertical blank. */
  Counter: 0xf2000000 | 0,
  CardFiles: 0xf4000001 | 0,
} as const;

export const enum Spec {
  Interrupted = 0x2,
  IoEnd = 0x4,
  Acknowledged = 0x10,
  Completed = 0x20,
  DataReady = 0x40,
  DataEnd = 0x80,
  Timeout = 0x100,
  Trap = 0x1000,
  NewDevice = 0x2000,
  SystemCall = 0x4000,
  Error = 0x8000,
}

export const enum EventMode {
  Callback = 0x1000,
  Mark = 0x2000,
}

const enum Status {
  Free = 0,
  Disabled = 0x1000,
  Busy = 0x2000,
  Ready = 0x4000,
}

const enum Evcb {
  Class = 0x00,
  Status = 0x04,
  Spec = 0x08,
  Mode = 0x0c,
  Callback = 0x10,
  Size = 0x1c,
}

const FIRST_HANDLE = 0xf1000000 | 0;
/** An estimate, for each control block. */
const SCAN_CYCLES = 12;

export const EVENT_BLOCKS = new ControlBlocks(Table.Events, Evcb.Size);

const statusAddress = (k: Context, handle: number): number => (EVENT_BLOCKS.at(k, handle & 0xffff) + Evcb.Status) | 0;
const freeSlot = (k: Context): number =>
  EVENT_BLOCKS.find(k, (block) => k.memory.word(block + Evcb.Status) === Status.Free);

function findEvent(k: Context, status: Status, kind: number, spec: number, from: number): number {
  const { memory } = k;
  for (let index = Math.max(from, 0), count = EVENT_BLOCKS.count(k); index < count; index++) {
    const block = EVENT_BLOCKS.at(k, index);
    k.charge(SCAN_CYCLES);
    const isWanted = memory.word(block, Evcb.Status) === status && memory.word(block, Evcb.Class) === kind;
    if (isWanted && memory.word(block, Evcb.Spec) === spec) return index;
  }
  return -1;
}

/** May call the program, so what must follow it goes in a step. */
export function deliverEvent(k: Context, kind: number, spec: number): undefined {
  deliverFrom(k, 0, kind, spec, 0);
}

function deliverFrom(k: Context, _: number, kind: number, spec: number, from: number): void {
  for (let index = from; (index = findEvent(k, Status.Busy, kind, spec, index)) >= 0; index++) {
    const block = EVENT_BLOCKS.at(k, index);
    const mode = k.memory.word(block + Evcb.Mode);
    const callback = k.memory.word(block + Evcb.Callback);
    if (mode === EventMode.Mark) k.memory.setWord(block + Evcb.Status, Status.Ready);
    else if (mode === EventMode.Callback && callback !== 0) {
      k.then(deliverFrom, kind, spec, index + 1);
      return k.jump(callback);
    }
  }
}

/** A step that delivers an event, and one that gives a result. Steps run in the reverse order of their `then`. */
export const thenDeliver = (k: Context, _: number, kind: number, spec: number): void => deliverEvent(k, kind, spec);
export const thenReturn = (_k: Context, _: number, result: number): number => result;

export function undeliverEvent(k: Context, kind: number, spec: number): void {
  for (let index = 0; (index = findEvent(k, Status.Ready, kind, spec, index)) >= 0; index++) {
    const block = EVENT_BLOCKS.at(k, index);
    if (k.memory.word(block + Evcb.Mode) === EventMode.Mark) k.memory.setWord(block + Evcb.Status, Status.Busy);
  }
}

export function openEvent(k: Context, kind: number, spec: number, mode: number, callback: number): number {
  const index = freeSlot(k);
  if (index < 0) return -1;
  k.memory.setWords(EVENT_BLOCKS.at(k, index), [kind, Status.Disabled, spec, mode, callback]);
  return FIRST_HANDLE | index;
}

function changeStatus(k: Context, handle: number, status: Status): number {
  const address = statusAddress(k, handle);
  if (k.memory.word(address) !== Status.Free) k.memory.setWord(address, status);
  return 1;
}

export const closeEvent = (k: Context, handle: number): number => changeStatus(k, handle, Status.Free);
export const enableEvent = (k: Context, handle: number): number => changeStatus(k, handle, Status.Busy);

function testEvent(k: Context, handle: number): number {
  return k.memory.word(statusAddress(k, handle)) === Status.Ready ? enableEvent(k, handle) : 0;
}

function waitEvent(k: Context, handle: number): number | undefined {
  if (k.memory.word(statusAddress(k, handle)) !== Status.Busy) return testEvent(k, handle);
  return waitForInterrupt(k, waitEvent, 'WaitEvent');
}

/** With the CPU about to enter `TestEvent` or `WaitEvent`. Throws if the program has overwritten the kernel's tables. */
export function polledEvent(k: Context): PolledEvent | undefined {
  const { memory, r, stubs, board } = k;
  const [, calls] = CALL_TABLES;
  const isCall = board.r3000.pc === Low.VectorB && r[Reg.T1] >>> 0 < calls.size;
  const routine = isCall ? memory.word(calls.address + 4 * r[Reg.T1]) : board.r3000.pc;
  const waits = routine === stubs.addressOfNamed('WaitEvent');
  if (!waits && routine !== stubs.addressOf(testEvent)) return undefined;
  const address = statusAddress(k, r[Reg.A0]);
  const block = address - Evcb.Status;
  const obstacles: [boolean, string][] = [
    [memory.word(address) === Status.Free, 'it is not open'],
    [memory.word(address) === Status.Disabled, 'EnableEvent has not been called for it'],
    [memory.word(block, Evcb.Mode) !== EventMode.Mark, 'only an event of mode 0x2000 is ever marked as ready'],
  ];
  return {
    address: address >>> 0,
    kind: memory.word(block, Evcb.Class) >>> 0,
    spec: memory.word(block, Evcb.Spec) >>> 0,
    obstacle: obstacles.find(([holds]) => holds)?.[1],
    returnsTo: waits ? r[Reg.Ra] >>> 0 : undefined,
  };
}

export const EVENTS: Service = {
  routines: {
    OpenEvent: openEvent,
    CloseEvent: closeEvent,
    EnableEvent: enableEvent,
    DisableEvent: (k, handle) => changeStatus(k, handle, Status.Disabled),
    TestEvent: testEvent,
    WaitEvent: waitEvent,
    DeliverEvent: deliverEvent,
    UnDeliverEvent: undeliverEvent,
    get_free_EvCB_slot: freeSlot,
  },
  steps: [deliverFrom, thenDeliver, thenReturn],
  frequent: [testEvent, deliverEvent, deliverFrom, thenDeliver],
};
