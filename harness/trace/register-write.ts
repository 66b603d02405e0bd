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
  /** See `Meanings`. */
  meaning: object | undefined = undefined;
  /** The write just before, if that stored another part of the register. */
  private earlier: RegisterWrite | undefined = undefined;
  private isFollowed = false;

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

  get isPart(): boolean {
    return this.register !== undefined && !this.register.decodePacket && this.width < this.register.width;
  }

  /** Its value together with the parts that were stored just before it; undefined if there are none. */
  get joinedValue(): number | undefined {
    const { earlier } = this;
    return earlier && (this.placedValue | (earlier.joinedValue ?? earlier.placedValue)) >>> 0;
  }

  /** As `ownFields`, with its meaning, and those that no one store covers: the last of the stores in a row has them. */
  get fields(): Readonly<Record<string, unknown>> {
    const own = this.meaning ? { ...this.ownFields, ...this.meaning } : this.ownFields;
    const value = this.joinedValue ?? this.placedValue;
    // A zero stored to the upper part alone does not make a field zero.
    if (!this.isPart || this.isFollowed || (!this.earlier && this.shift > 0 && value === 0)) return own;
    const masks = this.partMasks;
    const isSplit = (bits: number): boolean => masks.some((mask) => bits & mask) && masks.every((mask) => bits & ~mask);
    const split = Object.entries(this.register?.fields ?? {}).filter(([, field]) => isSplit(fieldMask(field)));
    return { ...own, ...Object.fromEntries(split.map(([name, field]) => [name, fieldValue(field, value)])) };
  }

  /** Gives whether this stores another part of the register straight after `last`, and if so joins the two. */
  join(last: RegisterWrite): boolean {
    const follows = this.register === last.register && this.raw.index === last.raw.index + 1;
    if (!follows || !this.isPart || last.partMasks.some((mask) => mask & this.mask)) return false;
    this.earlier = last;
    return (last.isFollowed = true);
  }

  private get partMasks(): number[] {
    return [...(this.earlier?.partMasks ?? []), this.mask];
  }

  /** The decoded packet, or else each field that the write covered whole. */
  get ownFields(): Readonly<Record<string, unknown>> {
    const { register, placedValue, mask } = this;
    if (register?.decodePacket) return this.packet ? register.decodePacket(this.packet) : {};
    const fields: Record<string, unknown> = {};
    for (const [name, field] of Object.entries(register?.fields ?? {})) {
      if ((fieldMask(field) & ~mask) === 0) fields[name] = fieldValue(field, placedValue);
    }
    return fields;
  }
}
