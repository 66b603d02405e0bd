import type { Arm7 } from '../arm7/cpu';
import { Mode, Psr, Reg } from '../arm7/psr';
import type { CpuPort } from '../core';
import { CALLER_CPSR, type Callers } from './callers';
import { CALL_RETURN, type Crashes } from './crashes';
import { type Interrupts, Power } from './interrupts';
import { Size } from './bus/memory';
import { NOWHERE, type RunLoop } from './run-loop';

/** GDB's number for it. */
const CPSR = 25;

export interface PortBoard {
  readonly arm7: Arm7;
  readonly interrupts: Interrupts;
  readonly callers: Callers;
  readonly crashes: Crashes;
  readonly loop: RunLoop;
}

interface CallContext {
  readonly r: Int32Array;
  readonly parked: readonly number[];
  readonly spsr: Int32Array;
  readonly cpsr: number;
  readonly pipeline: Pick<Arm7, 'pc' | 'next' | 'decoded' | 'fetched' | 'sequential' | 'maskLags' | 'userBankLingers'>;
  readonly power: Power;
  readonly crashed: boolean;
  readonly announced: number;
}

/** A typed array this long is kept off the heap, which makes a copy several times slower than this. */
function numbersOf(words: Int32Array): number[] {
  const numbers = new Array<number>(words.length);
  for (let i = 0; i < words.length; i++) numbers[i] = words[i];
  return numbers;
}

export class GbaCpuPort implements CpuPort {
  readonly callReturnAddress = CALL_RETURN >>> 0;

  constructor(private readonly board: PortBoard) {}

  get pc(): number {
    const { arm7, loop } = this.board;
    return (loop.executing ? arm7.pc : arm7.next) >>> 0;
  }

  get(register: number): number {
    const { arm7 } = this.board;
    if (register === Reg.Pc) return this.pc;
    return (register === CPSR ? arm7.cpsr : register < Reg.Pc ? arm7.r[register] : 0) >>> 0;
  }

  set(register: number, value: number): void {
    const { arm7 } = this.board;
    if (register < Reg.Pc) {
      arm7.r[register] = value;
    } else if (register === Reg.Pc) {
      this.jump((value & ~1) | Number(arm7.thumb));
    } else if (register === CPSR) {
      arm7.cpsr = value;
      this.jump(arm7.next | Number(arm7.thumb));
    }
  }

  jump(address: number): void {
    const { arm7, loop } = this.board;
    if ((address & ~1) !== arm7.next) loop.announced = NOWHERE;
    arm7.jump(address | 0);
  }

  enterCall(allowInterrupts: boolean): CallContext {
    const { arm7, interrupts, crashes, loop } = this.board;
    const { r, banks, cpsr, pc, next, decoded, fetched, sequential, maskLags, userBankLingers } = arm7;
    const context = {
      r: r.slice(),
      parked: numbersOf(banks.parked),
      spsr: banks.spsr.slice(),
      cpsr,
      pipeline: { pc, next, decoded, fetched, sequential, maskLags, userBankLingers },
      power: interrupts.power,
      crashed: crashes.crashed,
      announced: loop.announced,
    };
    // Another interrupt would overwrite the return address of one that is being served.
    const masked = !allowInterrupts || arm7.mode === Mode.Irq;
    arm7.cpsr = Mode.System | (masked ? Psr.IrqDisable : 0);
    arm7.maskLags = false;
    crashes.crashed = false;
    loop.announced = NOWHERE;
    interrupts.setPower(Power.Running);
    return context;
  }

  leaveCall(context: CallContext): void {
    const { arm7, interrupts, crashes, loop } = this.board;
    arm7.cpsr = context.cpsr;
    arm7.r.set(context.r);
    arm7.banks.parked.set(context.parked);
    arm7.banks.spsr.set(context.spsr);
    Object.assign(arm7, context.pipeline);
    crashes.crashed = context.crashed;
    loop.announced = context.announced;
    interrupts.setPower(context.power, true);
  }

  callerRegisters(): number[] | undefined {
    if (this.pc >= Size.Bios) return undefined;
    const caller = this.board.callers.current;
    const registers = new Array<number>(CPSR + 1).fill(0);
    for (let register = 0; register <= Reg.Pc; register++) registers[register] = caller[register] >>> 0;
    registers[CPSR] = caller[CALLER_CPSR] >>> 0;
    return registers;
  }
}
