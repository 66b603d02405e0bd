import type { Arm7 } from '../arm7/cpu';
import { Bank, PARKED_WORDS } from '../arm7/banks';
import { Mode, Psr, Reg } from '../arm7/psr';
import type { CpuPort } from '../core';
import type { Probes } from '../probes/probes';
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
  readonly probes: Probes;
}

/** The words in which a call keeps what the CPU was doing. */
const enum Kept {
  Cpsr,
  Pc,
  Next,
  Decoded,
  Fetched,
  Sequential,
  MaskLags,
  UserBankLingers,
  Power,
  Crashed,
  Announced,
  Registers,
  Spsr = Registers + 16,
  Parked = Spsr + Bank.Count,
}

const KEPT_WORDS = Kept.Parked + PARKED_WORDS;

function copyFrom(words: Int32Array, start: number, to: Int32Array): void {
  for (let i = 0; i < to.length; i++) to[i] = words[start + i];
}

export class GbaCpuPort implements CpuPort {
  readonly callReturnAddress = CALL_RETURN >>> 0;
  private readonly kept = new Int32Array(KEPT_WORDS);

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
    this.board.probes.redirect(arm7.next, address | 0);
    arm7.jump(address | 0);
  }

  enterCall(allowInterrupts: boolean): number[] {
    this.setAside(Number(allowInterrupts));
    // A typed array this long is kept off the heap, which makes a copy several times slower than this.
    const context = new Array<number>(KEPT_WORDS);
    for (let i = 0; i < KEPT_WORDS; i++) context[i] = this.kept[i];
    return context;
  }

  leaveCall(context: number[]): void {
    for (let i = 0; i < KEPT_WORDS; i++) this.kept[i] = context[i];
    this.takeUp();
  }

  setAside(allowInterrupts: number): void {
    const { kept } = this;
    const { arm7, interrupts, crashes, loop } = this.board;
    kept[Kept.Cpsr] = arm7.cpsr;
    kept[Kept.Pc] = arm7.pc;
    kept[Kept.Next] = arm7.next;
    kept[Kept.Decoded] = arm7.decoded;
    kept[Kept.Fetched] = arm7.fetched;
    kept[Kept.Sequential] = Number(arm7.sequential);
    kept[Kept.MaskLags] = Number(arm7.maskLags);
    kept[Kept.UserBankLingers] = Number(arm7.userBankLingers);
    kept[Kept.Power] = interrupts.power;
    kept[Kept.Crashed] = Number(crashes.crashed);
    kept[Kept.Announced] = loop.announced;
    kept.set(arm7.r, Kept.Registers);
    kept.set(arm7.banks.spsr, Kept.Spsr);
    kept.set(arm7.banks.parked, Kept.Parked);
    // Another interrupt would overwrite the return address of one that is being served.
    const masked = !allowInterrupts || arm7.mode === Mode.Irq;
    arm7.cpsr = Mode.System | (masked ? Psr.IrqDisable : 0);
    arm7.maskLags = false;
    crashes.crashed = false;
    loop.announced = NOWHERE;
    interrupts.setPower(Power.Running);
  }

  takeUp(): void {
    const { kept } = this;
    const { arm7, interrupts, crashes, loop } = this.board;
    this.board.probes.redirect(arm7.next, kept[Kept.Next]);
    arm7.cpsr = kept[Kept.Cpsr];
    copyFrom(kept, Kept.Registers, arm7.r);
    copyFrom(kept, Kept.Spsr, arm7.banks.spsr);
    copyFrom(kept, Kept.Parked, arm7.banks.parked);
    arm7.pc = kept[Kept.Pc];
    arm7.next = kept[Kept.Next];
    arm7.decoded = kept[Kept.Decoded];
    arm7.fetched = kept[Kept.Fetched];
    arm7.sequential = kept[Kept.Sequential] !== 0;
    arm7.maskLags = kept[Kept.MaskLags] !== 0;
    arm7.userBankLingers = kept[Kept.UserBankLingers] !== 0;
    crashes.crashed = kept[Kept.Crashed] !== 0;
    loop.announced = kept[Kept.Announced];
    interrupts.setPower(kept[Kept.Power], true);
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
