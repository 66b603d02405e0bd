/** What the PlayStation's devices may ask of the machine around them, and what it asks of them. */
import type { Arena } from '../arena';
import type { Host, Width } from '../core';
import type { R3000 } from '../r3000/r3000';
import type { Probes } from '../probes/probes';
import type { Scheduler } from '../scheduler';
import type { WriteLog } from '../write-log';

export const CYCLES_PER_SECOND = 33_868_800;
export const RAM_SIZE = 0x200000;
export const BIOS_SIZE = 0x80000;

/** Bit numbers in I_STAT and I_MASK. */
export const enum Irq {
  VBlank,
  Gpu,
  Cdrom,
  Dma,
  Timer0,
  Timer1,
  Timer2,
  Sio0,
  Sio1,
  Spu,
  Lightpen,
}

export const enum DmaChannel {
  MdecIn,
  MdecOut,
  Gpu,
  Cdrom,
  Spu,
  Pio,
  Otc,
}

/**
 * A block of registers. It is always accessed at its own width, by aligned physical address (0x1F801xxx);
 * the bus splits and merges other accesses, charges their time, traces them and checks their permissions.
 */
export interface Device {
  read(address: number): number;
  /** `lanes` masks the bytes that the store named, for the few 32-bit registers that heed it. */
  write(address: number, value: number, lanes?: number): void;
  /** As `Core.peek`. */
  peek(address: number): number;
  /**
   * The first cycle at which `read` might give another value, were no register written and no event run until
   * then. Zero if reading has a side effect. Polling loops are skipped as far as this. `bits` are those that
   * matter to the loop.
   */
  stableUntil(address: number, bits?: number): number;
}

/** The device's end of a DMA channel. `words` is main RAM; `start` and `count` are in words. */
export interface DmaDevice {
  /**
   * The cycle from which the device asks for its next block; any past cycle means now. Infinity if it cannot
   * tell. Whenever that cycle moves closer, the device calls `Board.dmaRequest`.
   */
  dmaReadyAt(toDevice: boolean): number;
  /** `pc` is the instruction that started the channel. */
  dmaWrite(words: Int32Array, start: number, count: number, pc: number): void;
  dmaRead(words: Int32Array, start: number, count: number): void;
}

export interface Board {
  readonly host: Host;
  readonly arena: Arena;
  readonly scheduler: Scheduler;
  readonly probes: Probes;
  readonly region: 'ntsc' | 'pal';
  readonly drawing: boolean;
  readonly mixing: boolean;
  readonly findsWarnings: boolean;
  /** The program's own instruction to blame for what happens now. */
  readonly pc: number;
  readonly stackPointer: number;
  readonly writeLog: Pick<WriteLog, 'addBurst' | 'forgetBeam'>;
  /** A rising edge on an interrupt line. */
  raise(irq: Irq): void;
  dmaRequest(channel: DmaChannel): void;
  /** Vertical blank begins. */
  endFrame(): void;
}

/** Memory as the CPU sees it, by virtual address, but taking no time and raising no fault. */
export interface KernelMemory {
  /** For reading only: compiled code must hear of every write. */
  readonly ram: Uint8Array;
  /** The ROM at 0xBFC00000, which all machines share: to be filled before the first run. */
  readonly bios: Uint8Array;
  /** Unsigned. Reading a register has its side effect. */
  read(address: number, width: Width): number;
  /** A write to a register is traced as the BIOS's. */
  write(address: number, width: Width, value: number): void;
  /** To RAM or the scratchpad. */
  /** A copy of bytes that lie together in RAM. */
  readBytes(address: number, length: number): Uint8Array;
  writeBytes(address: number, bytes: Uint8Array): void;
  flushInstructionCache(): void;
  /** Tells where a program has been loaded. */
  noteProgram(address: number, length: number): void;
}

export interface KernelBoard extends Board {
  readonly r3000: R3000;
  readonly memory: KernelMemory;
  /** Whether the program has sent the drive a command, or asked the kernel for something on the disc. */
  usedDrive: boolean;
  /** Passes time. */
  spend(cycles: number): void;
  /**
   * Passes the time of more turns of a trap in the ROM that spends `cycles` and resumes at itself. Gives how many, which
   * is at most `most`, and 0 wherever each turn must be seen.
   */
  skipTraps(most: number, cycles: number): number;
  /** The CPU rests, once this instruction is done, until the next event has run. */
  waitForEvent(): void;
  /** Tells the host, and stops the CPU for good. */
  exit(code: number): void;
}

/** Our own kernel: guest code in the ROM, which hands over to TypeScript through `trapInstruction`. */
export interface Kernel {
  /**
   * The CPU is executing `trapInstruction(number)`, anywhere in memory, with every load landed. It goes on at the
   * next instruction, unless this calls `r3000.jump`. A trap must not stand in a branch delay slot.
   */
  trap(number: number): void;
  /** Whether the CPU is in the kernel's code. Only then do the next two mean anything. */
  readonly isRunning: boolean;
  /** The program's own instruction to blame. */
  readonly callerPc: number;
  /** As `CpuPort.callerRegisters`. */
  callerRegisters(): number[];
}
