import type { Arena } from '../arena';
import type { Host } from '../core';
import { UNMARKABLE } from '../probes/board';
import { Probes } from '../probes/probes';
import { MipsOperations } from '../r3000/operations';
import type { R3000 } from '../r3000/r3000';
import { Reg } from '../r3000/registers';
import type { SanitizerBoard } from '../sanitizer/board';
import type { Scheduler } from '../scheduler';
import { RAM_SIZE } from './board';
import { BIOS, KERNEL_RAM_SIZE, physical, SCRATCHPAD, SCRATCHPAD_SIZE, within } from './bus/address';
import type { AddressSpace } from './bus/address-space';
import { KSEG0 } from './kernel/layout';
import { actsOn } from './sinks';

/** A handler returns past a GTE command, which has executed though it was interrupted. */
const RESUME_SLACK = 4;

interface Parts {
  readonly arena: Arena;
  readonly scheduler: Scheduler;
  readonly host: Host;
  readonly space: AddressSpace;
  readonly pc: number;
  readonly inKernel: boolean;
  readonly r3000: R3000;
}

class Ps1ProbeBoard implements SanitizerBoard {
  readonly lowestPointer = KSEG0 + KERNEL_RAM_SIZE;
  /** A stack often lies in the last mirror. */
  readonly highestPointer = KSEG0 + 4 * RAM_SIZE;
  readonly arena: Arena;
  readonly scheduler: Scheduler;
  readonly host: Host;

  constructor(private readonly parts: Parts) {
    ({ arena: this.arena, scheduler: this.scheduler, host: this.host } = parts);
  }

  get pc(): number {
    return this.parts.pc;
  }

  get inFirmware(): boolean {
    return this.parts.inKernel;
  }

  get inHandler(): boolean {
    return this.parts.r3000.cop0.handling.inHandler;
  }

  peekWord(address: number): number {
    return this.parts.space.peek(address, 32) | 0;
  }

  actsOn(address: number, value: number, unset: number): boolean {
    return actsOn(address, value, unset);
  }

  locate(address: number): number {
    const { control, ram, scratchpad } = this.parts.space;
    const at = physical(address);
    if (at < control.ramLimit) return ram.memory.bytes.byteOffset + (at & (RAM_SIZE - 1));
    return within(at, SCRATCHPAD, SCRATCHPAD_SIZE) ? scratchpad.bytes.byteOffset + at - SCRATCHPAD : UNMARKABLE;
  }

  isFirmware(address: number): boolean {
    return !within(physical(address), KERNEL_RAM_SIZE, BIOS - KERNEL_RAM_SIZE);
  }
}

/** RAM and the scratchpad can be marked. */
export function ps1Probes(parts: Parts, registers: Int32Array): Probes {
  const cpu = { registers, stackPointer: Reg.Sp, link: Reg.Ra, resumeSlack: RESUME_SLACK };
  return new Probes(
    new Ps1ProbeBoard(parts),
    cpu,
    new MipsOperations(registers),
    parts.space.scratchpad.bytes.byteOffset + SCRATCHPAD_SIZE,
  );
}
