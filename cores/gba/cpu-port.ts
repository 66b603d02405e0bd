import type { Arm7 } from '../arm7/cpu';
import { Mode, Psr, Reg } from '../arm7/psr';
import type { CpuPort } from '../core';
import { CALLER_CPSR, type Callers } from './callers';
import { CALL_RETURN, type Crashes } from './crashes';
import { type Interrupts, Power } from './interrupts';
import { Size } from './memory';

/** GDB's number for it. */
const CPSR = 25;

export interface PortBoard {
  readonly arm7: Arm7;
  readonly interrupts: Interrupts;
  readonly callers: Callers;
  readonly crashes: Crashes;
  /** Whether an instruction is under way. */
  readonly executing: boolean;
  setPower(power: Power): void;
}

interface CallContext {
  readonly r: Int32Array;
  readonly parked: Int32Array;
  readonly spsr: Int32Array;
  readonly cpsr: number;
  readonly pipeline: Pick<Arm7, 'pc' | 'next' | 'decoded' | 'fetched' | 'sequential' | 'maskLags'>;
  readonly power: Power;
  readonly crashed: boolean;
}

export class GbaCpuPort implements CpuPort {
  readonly callReturnAddress = CALL_RETURN >>> 0;

  constructor(private readonly board: PortBoard) {}

  get pc(): number {
    const { arm7, executing } = this.board;
    return (executing ? arm7.pc : arm7.next) >>> 0;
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
    this.board.arm7.jump(address | 0);
  }

  enterCall(allowInterrupts: boolean): CallContext {
    const { arm7, interrupts, crashes } = this.board;
    const { r, banks, cpsr, pc, next, decoded, fetched, sequential, maskLags } = arm7;
    const context = {
      r: r.slice(),
      parked: banks.parked.slice(),
      spsr: banks.spsr.slice(),
      cpsr,
      pipeline: { pc, next, decoded, fetched, sequential, maskLags },
      power: interrupts.power,
      crashed: crashes.crashed,
    };
    // Another interrupt would overwrite the return address of one that is being served.
    const masked = !allowInterrupts || arm7.mode === Mode.Irq;
    arm7.cpsr = Mode.System | (masked ? Psr.IrqDisable : 0);
    arm7.maskLags = false;
    crashes.crashed = false;
    this.board.setPower(Power.Running);
    return context;
  }

  leaveCall(context: CallContext): void {
    const { arm7, crashes } = this.board;
    arm7.cpsr = context.cpsr;
    arm7.r.set(context.r);
    arm7.banks.parked.set(context.parked);
    arm7.banks.spsr.set(context.spsr);
    Object.assign(arm7, context.pipeline);
    crashes.crashed = context.crashed;
    this.board.setPower(context.power);
  }

  callerRegisters(): number[] | undefined {
    if (this.pc >= Size.Bios) return undefined;
    const caller = this.board.callers.current;
    return Array.from({ length: CPSR + 1 }, (_, register) => {
      return (register === CPSR ? caller[CALLER_CPSR] : register <= Reg.Pc ? caller[register] : 0) >>> 0;
    });
  }
}
