import type { Arena } from '../arena';
import { Reg } from '../arm7/psr';
import type { Host } from '../core';
import { type ProbeBoard, UNMARKABLE } from '../probes/board';
import { Probes } from '../probes/probes';
import type { Scheduler } from '../scheduler';
import type { AddressSpace } from './bus/address-space';
import { Offset, Size } from './bus/memory';

interface Parts {
  readonly arena: Arena;
  readonly scheduler: Scheduler;
  readonly host: Host;
  readonly space: AddressSpace;
  readonly pc: number;
  readonly inBios: boolean;
}

class GbaProbeBoard implements ProbeBoard {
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
  new Probes(new GbaProbeBoard(parts), { registers, stackPointer: Reg.Sp, link: Reg.Lr, resumeSlack: 0 }, Offset.Io);
