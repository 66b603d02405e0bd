import type { Width } from '../../cores/core';
import { fieldMask, fieldValue } from '../../cores/registers';
import { hex } from '../base/format';
import type { RawWrite } from './buffer';
import type { NamedRegister } from './register-map';

export const WRITERS = ['CPU', 'DMA', 'BIOS'] as const;
export const PHASES = ['draw', 'hblank', 'vblank'] as const;

const lowBits = (count: number): number => 2 ** count - 1;

/** The part of a write that fell in one register, or all of a write that fell in none. */
export class RegisterWrite {
  readonly raw: RawWrite;
  readonly address: number;
  readonly width: Width;
  readonly value: number;
  /** On a command port, if this word began a packet: the packet's words. */
  packet: number[] | undefined = undefined;

  constructor(
    raw: RawWrite,
    readonly register: NamedRegister | undefined,
  ) {
    const end = raw.address + raw.width / 8;
    this.raw = { ...raw };
    this.address = register ? Math.max(raw.address, register.address) : raw.address;
    this.width = (((register ? Math.min(end, register.address + register.width / 8) : end) - this.address) *
      8) as Width;
    this.value = ((raw.value >>> ((this.address - raw.address) * 8)) & lowBits(this.width)) >>> 0;
  }

  get name(): string {
    return this.register?.name ?? hex(this.address);
  }

  /** The bit of the register at which the write starts. */
  get shift(): number {
    return this.register ? (this.address - this.register.address) * 8 : 0;
  }

  /** The value at its place in the register. */
  get placedValue(): number {
    return (this.value << this.shift) >>> 0;
  }

  /** The bits of the register that it covered. */
  get mask(): number {
    return (lowBits(this.width) << this.shift) >>> 0;
  }

  /** The decoded packet, or else each field that the write covered whole. */
  get fields(): Readonly<Record<string, unknown>> {
    const { register, placedValue, mask } = this;
    if (register?.decodePacket) return this.packet ? register.decodePacket(this.packet) : {};
    const fields: Record<string, unknown> = {};
    for (const [name, field] of Object.entries(register?.fields ?? {})) {
      if ((fieldMask(field) & ~mask) === 0) fields[name] = fieldValue(field, placedValue);
    }
    return fields;
  }
}
