import type { Activity } from '../../activity';
import { type Width, Writer } from '../../core';
import { type DebugDevice, type Device, NO_ANSWER } from '../board';
import type { Faults } from '../faults';
import type { Serial } from '../link/serial';
import type { WriteLog } from '../../write-log';
import { Io } from './io-map';
import { Size } from './memory';

const DEBUG_PORTS = 0x04fff000;

/** The unused half of a word whose other half can be read gives zero. */
const UNUSED_HALF: Device = Object.freeze({ read: () => 0, write: () => undefined });
const UNUSED: Device = Object.freeze({ read: () => NO_ANSWER, write: () => undefined });

export interface IoDevices {
  readonly ppu: Device;
  readonly video: Device;
  readonly sound: Device;
  readonly dma: Device;
  readonly timers: Device;
  readonly serial: Serial;
  readonly keypad: Device & { noteRead(): void };
  readonly interrupts: Device;
  readonly system: Device;
  readonly debug: DebugDevice;
  readonly activity: Activity;
}

/** The offset of a register, free of mirrors; or -1 where there can be none. */
export function ioOffset(address: number): number {
  const offset = address & 0xffffff;
  if (offset < Size.Io) return offset;
  return (address & 0xfffc) === Io.Memcnt ? address & 0xffff : -1;
}

/** IE, IF or IME. */
export const isOfInterrupts = (offset: number): boolean => (offset & ~3) === Io.Ie || (offset & ~1) === Io.Ime;

/** Region 4: brings each access to its devices as halfwords, and tells the host of writes. */
export class IoSpace {
  constructor(
    private readonly writeLog: WriteLog,
    private readonly written: Uint16Array,
    private readonly faults: Faults,
    private readonly devices: IoDevices,
  ) {}

  /** A `read` by the program. */
  load(address: number, width: Width): number {
    if ((address & ~1) === Io.Base + Io.Keyinput) {
      this.devices.keypad.noteRead();
      this.devices.activity.note();
    }
    const { serial } = this.devices;
    if (serial.isLinked) serial.beforeLoad(address - Io.Base);
    const value = this.read(address, width);
    if (serial.isLinked) serial.afterLoad(address - Io.Base, width);
    return value;
  }

  /** `load` by a shorter way, for an offset that `isOfInterrupts`. */
  loadInterrupts(offset: number, width: Width): number {
    const { interrupts } = this.devices;
    const word = offset < Io.Ime ? interrupts.read(Io.Ie) | (interrupts.read(Io.If) << 16) : interrupts.read(Io.Ime);
    return width === 32 ? word : (word >> ((offset & 3) << 3)) & ((1 << width) - 1);
  }

  /** `address` is aligned. Unsigned, or `NO_ANSWER`. */
  read(address: number, width: Width): number {
    const offset = ioOffset(address);
    if (offset < 0) return address >= DEBUG_PORTS ? this.devices.debug.read(address, width) : NO_ANSWER;
    const low = this.deviceAt(offset & ~1).read(offset & ~1);
    if (width === 32) {
      const high = this.deviceAt(offset + 2).read(offset + 2);
      if (low === NO_ANSWER && high === NO_ANSWER) return NO_ANSWER;
      return (Math.max(low, 0) | (Math.max(high, 0) << 16)) >>> 0;
    }
    return width === 16 || low === NO_ANSWER ? low : (low >> ((offset & 1) << 3)) & 0xff;
  }

  /** As `read`, but a register that cannot be read gives what was last written, and other addresses 0. */
  peek(address: number, width: Width): number {
    const offset = ioOffset(address);
    if (offset < 0) return Math.max(this.read(address, width), 0);
    if (width === 32) return (this.peek(address, 16) | (this.peek(address + 2, 16) << 16)) >>> 0;
    if (!this.faults.isWriteOnly(offset, width)) return Math.max(this.read(address, width), 0);
    const half = this.written[offset >> 1];
    return width === 16 ? half : (half >> ((offset & 1) << 3)) & 0xff;
  }

  /** `address` is aligned. With no writer, nobody is told. */
  write(address: number, width: Width, value: number, by: Writer | undefined, pc: number): void {
    const offset = ioOffset(address);
    if (offset < 0) {
      const answered = address >= DEBUG_PORTS && this.devices.debug.write(address, width, value);
      if (!answered && by !== undefined) this.faults.unusedWrite(address, width, value, pc);
      return;
    }
    if (by !== undefined) {
      if (by === Writer.Cpu && !isOfInterrupts(offset)) this.devices.activity.note();
      this.writeLog.add(Io.Base + offset, value, width, by, pc, false);
      this.faults.checkIoWrite(offset, width, value, pc);
    }
    if (width === 8) {
      const shift = (offset & 1) << 3;
      this.writeHalf(offset & ~1, value << shift, 0xff << shift);
    } else {
      this.writeHalf(offset, value & 0xffff, 0xffff);
      if (width === 32) this.writeHalf(offset + 2, value >>> 16, 0xffff);
    }
  }

  /** `write` by a shorter way, for an offset that `isOfInterrupts`: programs write those several times for each interrupt. */
  writeInterrupts(offset: number, width: Width, value: number, by: Writer, pc: number): void {
    const { interrupts } = this.devices;
    this.writeLog.add(Io.Base + offset, value, width, by, pc, false);
    this.faults.sweeps(Io.Base + offset, width, value, pc);
    const shift = (offset & 1) << 3;
    const mask = width === 8 ? 0xff << shift : 0xffff;
    this.writeTo(interrupts, offset & ~1, (value << shift) & mask, mask);
    if (width !== 32) return;
    if (offset === Io.Ie) this.writeTo(interrupts, Io.If, value >>> 16, 0xffff);
    else this.writeTo(UNUSED_HALF, Io.Ime + 2, value >>> 16, 0xffff);
  }

  private writeHalf(offset: number, bits: number, mask: number): void {
    if (offset >= Size.Io) return this.devices.system.write(offset, bits, mask);
    this.writeTo(this.deviceAt(offset), offset, bits, mask);
  }

  private writeTo(device: Device, offset: number, bits: number, mask: number): void {
    'use inline';
    const value = (this.written[offset >> 1] & ~mask) | bits;
    device.write(offset, value, mask);
    this.written[offset >> 1] = value;
  }

  private deviceAt(offset: number): Device {
    const { devices } = this;
    if (offset < Io.Sound) return (offset & ~3) === Io.Dispstat ? devices.video : devices.ppu;
    if (offset < Io.Dma) return devices.sound;
    if (offset < Io.DmaEnd) return devices.dma;
    if (offset < Io.Siomulti0) return offset >= Io.Timers && offset < Io.TimersEnd ? devices.timers : UNUSED;
    if (offset < Io.SerialEnd) return (offset & ~3) === Io.Keyinput ? devices.keypad : devices.serial;
    switch (offset) {
      case Io.Ie:
      case Io.If:
      case Io.Ime:
        return devices.interrupts;
      case Io.Waitcnt:
      case Io.Postflg:
      case Io.Memcnt:
      case Io.Memcnt + 2:
        return devices.system;
      case Io.Waitcnt + 2:
      case Io.Ime + 2:
      case Io.Postflg + 2:
        return UNUSED_HALF;
      default:
        return UNUSED;
    }
  }
}
