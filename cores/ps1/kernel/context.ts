import type { CrashKind } from '../../core';
import type { Disc } from '../../disc';
import { Reg } from '../../r3000/registers';
import type { KernelBoard } from '../board';
import type { Drive } from '../cdrom/drive';
import type { Sio0 } from '../sio/sio0';
import { GuestMemory } from './guest-memory';
import { callLabel, CALL_TABLES } from './names';
import { type AnyRoutine, type AnyStep, NO_STUB, type Service, type Stub, type Stubs } from './routine';
import { Variables } from './variables';

/** A step's stack frame: the home space that the ABI owes a callee, `ra`, and the locals. */
export const enum Frame {
  ReturnAddress = 16,
  Size = 48,
}
const MAX_LOCALS = (Frame.Size - Frame.ReturnAddress) / 4 - 1;

/** The least that a routine or step takes. */
const ROUTINE_CYCLES = 30;
/** The longest that the kernel runs without a chance for an interrupt, or for the frame to end. */
const SLICE_CYCLES = 512;
/** What fetching a trap from the ROM has cost already. */
const TRAP_CYCLES = 26;
const MAX_DEBT = 0x7fffffff;

export const hex = (value: number): string => `0x${(value >>> 0).toString(16).toUpperCase().padStart(8, '0')}`;

const enum Next {
  Return,
  Jump,
  /** Every register belongs to the program. */
  Resume,
}

/**
 * What a routine works with, and how control moves between routines and the program. A routine does its work at
 * once and is then charged for it. Between traps, all that a call in progress knows is in the CPU's registers and on
 * the program's stack, so calls survive interrupts, threads, `longjmp` and a copy of the machine.
 */
export class Context {
  readonly memory: GuestMemory;
  readonly variables = new Variables();
  readonly r: Int32Array;
  /** A trap is being served, so the CPU's pc no longer tells which routine runs. */
  running = false;
  private next = Next.Return;
  private destination = 0;
  private debt = 0;
  /** The number of the stub that runs. */
  private current = 0;

  constructor(
    readonly board: KernelBoard,
    readonly stubs: Stubs,
    readonly sio0: Sio0,
    readonly drive: Drive,
  ) {
    this.memory = new GuestMemory(board.memory);
    this.r = board.r3000.r;
  }

  /** The one in the drive, unless the lid is open. */
  get disc(): Disc | undefined {
    const { drive } = this;
    return drive.hasDisc && !drive.isLidOpen ? drive.disc : undefined;
  }

  /**
   * Runs a stub, and those that it leads to, until control is back with the program or a slice is used up. If it throws
   * `BadAddress`, `abandon` has to follow.
   */
  serve(first: number): void {
    this.debt = 0;
    this.running = true;
    for (let number = first; number !== NO_STUB;) {
      this.run(number);
      number = this.next === Next.Resume || this.debt > SLICE_CYCLES ? NO_STUB : this.stubs.numberAt(this.destination);
    }
    this.leave();
  }

  abandon(address: number): void {
    const { name } = this.stubs.all[this.current];
    this.crash('exception', `The kernel${name && `'s ${name}`} was led to the bad address ${hex(address)}`);
    this.leave();
  }

  /** Whether the CPU has trapped at this routine's own stub, and it is the first to run. */
  isFirst(routine: AnyRoutine): boolean {
    return this.debt === ROUTINE_CYCLES && this.board.r3000.pc === this.stubs.addressOf(routine);
  }

  /** Argument number `index`, from 0, wherever the ABI puts it. */
  argument(index: number): number {
    return index < 4 ? this.r[Reg.A0 + index] : this.memory.word(this.r[Reg.Sp] + 4 * index);
  }

  charge(cycles: number): void {
    this.debt += cycles;
  }

  /** For a routine that has a result only on some of its paths. */
  give(result: number): undefined {
    this.r[Reg.V0] = result;
  }

  /** Makes the next return, by this routine or one that it jumps to, go on with `step`. */
  then(step: AnyStep, first?: number, second?: number, third?: number): void {
    const { memory } = this;
    const locals = this.pushFrame(
      step,
      Number(first !== undefined) + Number(second !== undefined) + Number(third !== undefined),
    );
    if (first !== undefined) memory.setWord(locals, first);
    if (second !== undefined) memory.setWord(locals + 4, second);
    if (third !== undefined) memory.setWord(locals + 8, third);
  }

  /** The same with more locals. */
  thenWith(step: AnyStep, locals: readonly number[]): void {
    this.memory.setWords(this.pushFrame(step, locals.length), locals);
  }

  /** A tail call, once this routine has ended. */
  jump(target: number, a0?: number, a1?: number, a2?: number, a3?: number): undefined {
    const { r } = this;
    if (a0 !== undefined) r[Reg.A0] = a0;
    if (a1 !== undefined) r[Reg.A1] = a1;
    if (a2 !== undefined) r[Reg.A2] = a2;
    if (a3 !== undefined) r[Reg.A3] = a3;
    this.next = Next.Jump;
    this.destination = target | 0;
  }

  /** Goes to `address` with no register touched. */
  resume(address: number): undefined {
    this.next = Next.Resume;
    this.destination = address | 0;
  }

  /** Rests, and runs `routine` with the same arguments when something may have changed. */
  retry(routine: AnyRoutine): undefined {
    this.board.waitForEvent();
    this.resume(this.stubs.addressOf(routine));
  }

  /** Reports the end of the program. The CPU stays in the kernel, as it does in Sony's. */
  crash(kind: CrashKind, message: string): undefined {
    this.board.host.crash(kind, message, this.board.pc);
    this.retry(hang);
  }

  crashOnCall(table: number, number: number): void {
    'use javascript';
    this.crash('bad-jump', `The kernel has no call ${callLabel(CALL_TABLES[table], number)}`);
  }

  unsupported(message: string): void {
    this.board.host.fault('unsupported', message, this.board.r3000.pc >>> 0, this.board.pc);
  }

  private run(number: number): void {
    const { stubs } = this;
    const place = number < stubs.all.length ? stubs.frequentPlaces[number] : NO_STUB;
    this.current = number;
    this.next = Next.Return;
    this.debt += ROUTINE_CYCLES;
    if (place === NO_STUB) this.runRare(number);
    else this.runFrequent(stubs.frequent[place]);
    if (this.next === Next.Return) this.destination = this.r[Reg.Ra];
  }

  private runFrequent(stub: Stub): void {
    'use no inline';
    const { run, isStep } = stub;
    const { r, memory } = this;
    if (isStep) {
      const locals = this.popFrame();
      const result = run(this, r[Reg.V0], memory.word(locals), memory.word(locals + 4), memory.word(locals + 8));
      if (result !== undefined) r[Reg.V0] = result;
    } else {
      const result = run(this, r[Reg.A0], r[Reg.A1], r[Reg.A2], r[Reg.A3]);
      if (result !== undefined) r[Reg.V0] = result;
    }
  }

  private runRare(number: number): void {
    'use javascript';
    const { r } = this;
    const stub = this.stubs.all[number] as Stub | undefined;
    // A trap's opcode can be met in data.
    if (!stub) return this.crash('undefined-instruction', 'Undefined instruction');
    const result = stub.isStep
      ? (stub.run as AnyStep)(this, r[Reg.V0], ...this.memory.words(this.popFrame(), MAX_LOCALS))
      : stub.run(this, r[Reg.A0], r[Reg.A1], r[Reg.A2], r[Reg.A3]);
    if (typeof result === 'number') r[Reg.V0] = result;
  }

  /** These two give the address of the locals. */
  private pushFrame(step: AnyStep, locals: number): number {
    const { r, memory } = this;
    r[Reg.Sp] -= Frame.Size;
    const frame = (r[Reg.Sp] + Frame.ReturnAddress) | 0;
    memory.requireWords(frame, 1 + locals);
    memory.setWord(frame, r[Reg.Ra]);
    r[Reg.Ra] = this.stubs.addressOf(step);
    return frame + 4;
  }

  private popFrame(): number {
    const { r, memory } = this;
    const frame = (r[Reg.Sp] + Frame.ReturnAddress) | 0;
    memory.requireWords(frame, 1 + MAX_LOCALS);
    r[Reg.Sp] += Frame.Size;
    r[Reg.Ra] = memory.word(frame);
    return frame + 4;
  }

  private leave(): void {
    if (this.next !== Next.Resume && this.debt > SLICE_CYCLES) {
      this.r[Reg.T7] = Math.min(this.debt - SLICE_CYCLES, MAX_DEBT);
      this.r[Reg.T8] = this.destination;
      this.debt = SLICE_CYCLES;
      this.destination = this.stubs.addressOf(payDebt);
    }
    this.running = false;
    this.board.spend(this.debt);
    this.board.r3000.jump(this.destination);
  }
}

/** Passes the cycles in t7, a slice at a time, and then goes to t8. */
function payDebt(k: Context): void {
  if (k.isFirst(payDebt)) {
    const wholeSlices = (k.r[Reg.T7] / SLICE_CYCLES) | 0;
    k.r[Reg.T7] -= SLICE_CYCLES * k.board.skipTraps(wholeSlices, SLICE_CYCLES - TRAP_CYCLES);
  }
  const slice = Math.max(Math.min(k.r[Reg.T7], SLICE_CYCLES), 0);
  k.r[Reg.T7] -= slice;
  k.charge(Math.max(slice - TRAP_CYCLES, 0) - ROUTINE_CYCLES);
  k.resume(slice > 0 ? k.stubs.addressOf(payDebt) : k.r[Reg.T8]);
}

function hang(k: Context): void {
  k.retry(hang);
}

export const FLOW: Service = { routines: { payDebt, hang }, frequent: [payDebt] };
