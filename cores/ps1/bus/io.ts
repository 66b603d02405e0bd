import type { Width } from '../../core';
import { notState } from '../../state';
import type { Device } from '../board';
import { EXPANSION_2, IO, lowBits } from './address';
import { Chip, type MemoryControl } from './memory-control';

/** Where a device answers, and how it is wired. */
export interface Port {
  readonly start: number;
  readonly size: number;
  readonly device: Device;
  readonly width: Width;
  readonly chip: Chip;
  /** Its 16-bit registers lie a word apart, and nothing drives the upper half of the bus when one is read. */
  readonly sparse: boolean;
}

type Wiring = Omit<Port, 'chip' | 'sparse'> & Partial<Port>;

/** Someone who keeps the values of registers for as long as they hold. Events change them too. */
export interface ReadListener {
  /** A read of an on-chip register, with no side effect. */
  remember(address: number, width: Width, value: number, stableUntil: number): void;
  forget(): void;
}

/** Fits accesses of any width to the devices at 0x1F801000. Addresses are physical. */
export class Io {
  /** What an undriven part of the bus still holds. */
  lastWritten = 0;
  listener: ReadListener | undefined = undefined;
  /** For each word, one more than the index of its port. */
  private readonly map = notState(new Uint8Array((EXPANSION_2 - IO) >> 2));
  private readonly ports: Port[] = [];

  constructor(private readonly control: MemoryControl) {}

  attach({ start, size, device, width, chip = Chip.None, sparse = false }: Wiring): void {
    const number = this.ports.push(Object.freeze({ start, size, device, width, chip, sparse }));
    this.map.fill(number, (start - IO) >> 2, (start + size - IO) >> 2);
  }

  answers(address: number): boolean {
    return address >= IO && address < EXPANSION_2 && this.map[(address - IO) >> 2] !== 0;
  }

  /** For an address that `answers`. */
  portAt(address: number): Port {
    return this.ports[this.map[(address - IO) >> 2] - 1];
  }

  read(port: Port, address: number, width: Width): number {
    const { listener } = this;
    const stableUntil = listener && port.chip === Chip.None ? this.stableUntil(port, address, width) : 0;
    const value = this.readParts(port, address, width);
    if (stableUntil > 0) listener?.remember(address, width, value, stableUntil);
    else listener?.forget();
    return value;
  }

  private readParts(port: Port, address: number, width: Width): number {
    const { device } = port;
    if (port.sparse) return part((device.read(address & ~3) & 0xffff) | (this.lastWritten & ~0xffff), address, width);
    const step = port.width >> 3;
    if (width <= port.width) return part(device.read(address & -step), address & (step - 1), width);
    let value = 0;
    for (let shift = 0; shift < width; shift += port.width) {
      value |= lowBits(device.read(this.nextPart(port, address, shift)), port.width) << shift;
    }
    return value;
  }

  peek(port: Port, address: number, width: Width): number {
    const { device } = port;
    if (port.sparse) return part(device.peek(address & ~3) & 0xffff, address, width);
    const step = port.width >> 3;
    if (width <= port.width) return part(device.peek(address & -step), address & (step - 1), width);
    let value = 0;
    for (let shift = 0; shift < width; shift += port.width) {
      value |= lowBits(device.peek(address + (shift >> 3)), port.width) << shift;
    }
    return value;
  }

  /** As `Device.stableUntil`. */
  stableUntil(port: Port, address: number, width: Width): number {
    if (port.sparse) return port.device.stableUntil(address & ~3);
    let until = Infinity;
    for (let shift = 0; shift < width; shift += port.width) {
      until = Math.min(until, port.device.stableUntil(this.nextPart(port, address, shift) & -(port.width >> 3)));
    }
    return until;
  }

  /** Devices ignore the byte enables: a narrow store sets a whole register, from all of the CPU's own, shifted. */
  write(port: Port, address: number, width: Width, value: number): void {
    const { device } = port;
    this.listener?.forget();
    const onBus = (this.lastWritten = value << (8 * (address & 3)));
    if (port.width === 32) device.write(address & ~3, onBus, lowBits(-1, width) << (8 * (address & 3)));
    else if (port.sparse) device.write(address & ~3, onBus & 0xffff);
    else if (port.chip === Chip.None) device.write(address & ~1, (onBus >>> (8 * (address & 2))) & 0xffff);
    // The external bus has a second strobe for the odd bytes of a 16-bit device, but nothing listens to it.
    else if (port.width === 8 || (address & 1) === 0) {
      for (let shift = 0; shift < width; shift += port.width) {
        device.write(this.nextPart(port, address, shift), lowBits(value >> shift, port.width));
      }
    }
  }

  private nextPart({ chip, width }: Port, address: number, shift: number): number {
    const stays = chip !== Chip.None && width === 8 && !this.control.increments(chip);
    return stays ? address : address + (shift >> 3);
  }
}

const part = (word: number, address: number, width: Width): number => lowBits(word >> (8 * (address & 3)), width);
