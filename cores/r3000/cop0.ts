import type { Clock } from './bus';
import { Handling } from './handling';

/** ExcCode in CAUSE. */
export const enum Exception {
  Interrupt = 0,
  AddressLoad = 4,
  AddressStore,
  InstructionBus,
  DataBus,
  Syscall,
  Breakpoint,
  ReservedInstruction,
  CoprocessorUnusable,
  Overflow,
}

export const enum Cop0Reg {
  Bpc = 3,
  Bda = 5,
  Tar,
  Dcic,
  BadVaddr,
  Bdam,
  Bpcm = 11,
  Sr,
  Cause,
  Epc,
  Prid,
  /** This and all above give whatever is on the bus. */
  Garbage,
}

export const enum Sr {
  InterruptEnable = 1 << 0,
  UserMode = 1 << 1,
  /** Three levels of the two bits above. */
  ModeStack = 0x3f,
  InterruptMask = 0xff00,
  IsolateCache = 1 << 16,
  BootVectors = 1 << 22,
  Cop0Usable = 1 << 28,
  Cop2Usable = 1 << 30,
  Writable = 0xf27fff3f | 0,
}

export const enum Cause {
  CodeShift = 2,
  Software = 0x300,
  Hardware = 1 << 10,
  CoprocessorShift = 28,
  BranchTaken = 1 << 30,
  BranchDelay = 1 << 31,
}

export const enum Dcic {
  Hit = 1 << 0,
  CodeHit = 1 << 1,
  DataHit = 1 << 2,
  ReadHit = 1 << 3,
  WriteHit = 1 << 4,
  RedirectsJumps = 3 << 12,
  Enable = 1 << 23,
  Code = 1 << 24,
  Data = 1 << 25,
  Read = 1 << 26,
  Write = 1 << 27,
  Trace = 1 << 28,
  InKernelSpace = 1 << 29,
  InUserSpace = 1 << 30,
  Trap = 1 << 31,
  Writable = 0xff80f03f | 0,
}

export const enum Vector {
  Debug = 0x40,
  General = 0x80,
}

const RAM_VECTORS = 0x80000000 | 0;
const ROM_VECTORS = 0xbfc00100 | 0;
const PROCESSOR_ID = 2;
const GARBAGE = 0x20;
/** The numbers that a CPU with a TLB would use. */
const ABSENT_REGISTERS = (1 << 0) | (1 << 1) | (1 << 2) | (1 << 4) | (1 << 10);

export const cop0Has = (register: number): boolean => ((ABSENT_REGISTERS >> register) & 1) === 0;

/** The system control coprocessor: modes, exceptions and hardware breakpoints. */
export class Cop0 {
  cause = 0;
  epc = 0;
  badVaddr = 0;
  /** TAR: where the branch was going, for an exception in its delay slot. */
  target = 0;
  /** Whether accesses need more than a check of alignment: user mode, an isolated cache or a hardware breakpoint. */
  guarded = false;
  readonly handling = new Handling();
  private status: number = Sr.BootVectors;
  private dcic = 0;
  private bpc = 0;
  private bpcm = 0;
  private bda = 0;
  private bdam = 0;

  constructor(private readonly clock: Clock) {}

  get sr(): number {
    return this.status;
  }

  set sr(value: number) {
    this.status = value & Sr.Writable;
    this.changed();
  }

  get interruptPending(): boolean {
    const { status } = this;
    return (status & Sr.InterruptEnable) !== 0 && (status & this.cause & Sr.InterruptMask) !== 0;
  }

  get inUserMode(): boolean {
    return (this.status & Sr.UserMode) !== 0;
  }

  isUsable(coprocessor: number): boolean {
    return (this.status & (Sr.Cop0Usable << coprocessor)) !== 0;
  }

  setInterruptLine(active: boolean): void {
    this.cause = active ? this.cause | Cause.Hardware : this.cause & ~Cause.Hardware;
    this.changed();
  }

  read(register: Cop0Reg): number {
    switch (register) {
      case Cop0Reg.Bpc:
        return this.bpc;
      case Cop0Reg.Bda:
        return this.bda;
      case Cop0Reg.Tar:
        return this.target;
      case Cop0Reg.Dcic:
        return this.dcic;
      case Cop0Reg.BadVaddr:
        return this.badVaddr;
      case Cop0Reg.Bdam:
        return this.bdam;
      case Cop0Reg.Bpcm:
        return this.bpcm;
      case Cop0Reg.Sr:
        return this.status;
      case Cop0Reg.Cause:
        return this.cause;
      case Cop0Reg.Epc:
        return this.epc;
      case Cop0Reg.Prid:
        return PROCESSOR_ID;
      default:
        return GARBAGE;
    }
  }

  write(register: Cop0Reg, value: number): void {
    if (register === Cop0Reg.Sr) {
      this.status = value & Sr.Writable;
      this.handling.isReleased = true;
    } else if (register === Cop0Reg.Cause) this.cause = (this.cause & ~Cause.Software) | (value & Cause.Software);
    else if (register === Cop0Reg.Dcic) this.dcic = value & Dcic.Writable;
    else if (register === Cop0Reg.Bpc) this.bpc = value;
    else if (register === Cop0Reg.Bpcm) this.bpcm = value;
    else if (register === Cop0Reg.Bda) this.bda = value;
    else if (register === Cop0Reg.Bdam) this.bdam = value;
    this.changed();
  }

  /** `cause` holds all but the interrupt bits. Gives the handler's address. */
  enterException(cause: number, epc: number, vector: Vector): number {
    const { status } = this;
    this.cause = (this.cause & Sr.InterruptMask) | cause;
    this.epc = epc;
    this.sr = (status & ~Sr.ModeStack) | ((status << 2) & Sr.ModeStack);
    return (status & Sr.BootVectors ? ROM_VECTORS : RAM_VECTORS) | vector;
  }

  /** RFE. The oldest level of the stack stays as it is. */
  returnFromException(): void {
    const twoLevels = Sr.ModeStack >> 2;
    this.handling.leave();
    this.sr = (this.status & ~twoLevels) | ((this.status >> 2) & twoLevels);
  }

  /** These two note a match in DCIC, and tell whether it traps. */
  breaksOnCode(address: number): boolean {
    return ((address ^ this.bpc) & this.bpcm) === 0 && this.hit(address, Dcic.Code, Dcic.CodeHit);
  }

  breaksOnData(address: number, isWrite: boolean): boolean {
    if (((address ^ this.bda) & this.bdam) !== 0) return false;
    return isWrite
      ? this.hit(address, Dcic.Data | Dcic.Write, Dcic.DataHit | Dcic.WriteHit)
      : this.hit(address, Dcic.Data | Dcic.Read, Dcic.DataHit | Dcic.ReadHit);
  }

  private hit(address: number, enables: number, flags: number): boolean {
    const needed = enables | Dcic.Enable | (address < 0 ? Dcic.InKernelSpace : Dcic.InUserSpace);
    if ((this.dcic & needed) !== needed) return false;
    this.dcic |= flags | Dcic.Hit;
    return (this.dcic & Dcic.Trap) !== 0;
  }

  private changed(): void {
    this.guarded = ((this.status & (Sr.UserMode | Sr.IsolateCache)) | (this.dcic & Dcic.Enable)) !== 0;
    if (this.interruptPending) this.clock.interrupt();
    else if (this.status & Sr.InterruptEnable) this.handling.leaveAll();
  }
}
