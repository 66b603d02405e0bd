import type { CrashKind } from '../../core';
import type { Disc } from '../../disc';
import { Reg } from '../../r3000/registers';
import type { KernelBoard } from '../board';
import type { Sio0 } from '../sio/sio0';
import { BadAddress, GuestMemory } from './guest-memory';
import type { AnyRoutine, AnyStep, Service, Stub, Stubs } from './routine';
import { Variables } from './variables';

/** A step's stack frame: the home space that the ABI owes a callee, `ra`, and the locals. */
export const enum Frame {
  ReturnAddress = 16,
  Size = 48,
}
const FRAME_WORDS = (Frame.Size - Frame.ReturnAddress) / 4;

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

  constructor(
    readonly board: KernelBoard,
    readonly stubs: Stubs,
    readonly sio0: Sio0,
    readonly disc: Disc | undefined,
  ) {
    this.memory = new GuestMemory(board.memory);
    this.r = board.r3000.r;
  }

  /** Runs a stub, and those that it leads to, until control is back with the program or a slice is used up. */
  enter(first: Stub): void {
    this.debt = 0;
    this.running = true;
    for (let stub: Stub | undefined = first; stub;) {
      this.run(stub);
      stub = this.next === Next.Resume || this.debt > SLICE_CYCLES ? undefined : this.stubs.at(this.destination);
    }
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

  /** Makes the next return, by this routine or one that it jumps to, go on with `step`. */
  then(step: AnyStep, ...locals: number[]): void {
    const { r } = this;
    r[Reg.Sp] -= Frame.Size;
    this.memory.setWords(r[Reg.Sp] + Frame.ReturnAddress, [r[Reg.Ra], ...locals]);
    r[Reg.Ra] = this.stubs.addressOf(step);
  }

  /** A tail call, once this routine has ended. */
  jump(target: number | AnyRoutine, ...parameters: number[]): undefined {
    this.r.set(parameters, Reg.A0);
    this.next = Next.Jump;
    this.destination = typeof target === 'number' ? target : this.stubs.addressOf(target);
  }

  /** Goes to `address` with no register touched. */
  resume(address: number): undefined {
    this.next = Next.Resume;
    this.destination = address;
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

  unsupported(message: string): void {
    this.board.host.fault('unsupported', message, this.board.r3000.pc >>> 0, this.board.pc);
  }

  private run({ name, run, isStep }: Stub): void {
    const { r } = this;
    this.next = Next.Return;
    this.debt += ROUTINE_CYCLES;
    try {
      const result = isStep ? this.runStep(run) : run(this, r[Reg.A0], r[Reg.A1], r[Reg.A2], r[Reg.A3]);
      if (typeof result === 'number') r[Reg.V0] = result;
    } catch (error) {
      if (!(error instanceof BadAddress)) throw error;
      this.crash('exception', `The kernel${name && `'s ${name}`} was led to the bad address ${hex(error.address)}`);
    }
    if (this.next === Next.Return) this.destination = r[Reg.Ra];
  }

  private runStep(step: AnyStep): unknown {
    const { r } = this;
    const frame = this.memory.words(r[Reg.Sp] + Frame.ReturnAddress, FRAME_WORDS);
    r[Reg.Sp] += Frame.Size;
    r[Reg.Ra] = frame[0];
    return step(this, r[Reg.V0], ...frame.slice(1));
  }
}

/** Passes the cycles in t7, a slice at a time, and then goes to t8. */
function payDebt(k: Context): void {
  if (k.isFirst(payDebt)) {
    const wholeSlices = Math.floor(k.r[Reg.T7] / SLICE_CYCLES);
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

export const FLOW: Service = { routines: { payDebt, hang } };
