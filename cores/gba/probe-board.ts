import type { Arena } from '../arena';
import { ArmOperations } from '../arm7/operations';
import { Reg } from '../arm7/psr';
import type { Host } from '../core';
import { UNMARKABLE } from '../probes/board';
import { Probes } from '../probes/probes';
import type { SanitizerBoard } from '../sanitizer/board';
import type { Scheduler } from '../scheduler';
import type { AddressSpace } from './bus/address-space';
import { Offset, Region, Size } from './bus/memory';
import { actsOn } from './sinks';

interface Parts {
  readonly arena: Arena;
  readonly scheduler: Scheduler;
  readonly host: Host;
  readonly space: AddressSpace;
  readonly pc: number;
  readonly inBios: boolean;
  readonly inHandler: boolean;
}

class GbaProbeBoard implements SanitizerBoard {
  readonly lowestPointer = Region.Ewram << 24;
  readonly highestPointer = Region.Rom1 << 24;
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
    return this.parts.inBios;
  }

  get inHandler(): boolean {
    return this.parts.inHandler;
  }

  peekWord(address: number): number {
    return this.parts.space.peek(address, 32) | 0;
  }

  actsOn(address: number, value: number, unset: number): boolean {
    return actsOn(this.parts.space, address, value, unset);
  }

  locate(address: number): number {
    const offset = this.parts.space.locate(address);
    return offset >>> 0 < Offset.Io ? offset : UNMARKABLE;
  }

  isFirmware(address: number): boolean {
    return address >>> 0 < Size.Bios;
  }
}

/** Work RAM and video memory can be marked. */
export const gbaProbes = (parts: Parts, registers: Int32Array): Probes =>
  new Probes(
    new GbaProbeBoard(parts),
    { registers, stackPointer: Reg.Sp, link: Reg.Lr, resumeSlack: 0 },
    new ArmOperations(registers),
    Offset.Io,
  );
