/** Loads and stores. One that raises an exception changes no register, and only a data breakpoint lets it store. */
import type { Width } from '../core';
import { Exception, Sr, Vector } from './cop0';
import type { R3000 } from './r3000';

export function load(cpu: R3000, register: number, address: number, width: Width, signed: boolean): void {
  const value = read(cpu, address, width);
  if (cpu.redirected) return;
  const unused = 32 - width;
  cpu.setLate(register, signed ? (value << unused) >> unused : value, cpu.bus.dataAt);
}

/** LWL fills the register from the top, LWR from the bottom. Both merge with a load that is still on its way. */
export function loadPart(cpu: R3000, register: number, address: number, left: boolean): void {
  const word = read(cpu, address & ~3, 32, partStart(address, left), partSize(address, left));
  if (cpu.redirected) return;
  const shift = partShift(address, left);
  const kept = cpu.r[register] & ~(left ? -1 << shift : (-1 >>> shift) | 0);
  cpu.setLate(register, kept | (left ? word << shift : (word >>> shift) | 0), cpu.bus.dataAt);
}

/** If it raised an exception, `cpu.redirected` is set and the value means nothing. `size` bytes from `start` are used. */
export function read(cpu: R3000, address: number, width: Width, start = address, size = width >> 3): number {
  const { bus, cop0 } = cpu;
  if (address & ((width >> 3) - 1) || cop0.guarded) {
    if (refuses(cpu, address, width, false)) return 0;
    if (cop0.sr & Sr.IsolateCache) return (bus.readCache(address) >>> (8 * (address & 3))) & (-1 >>> (32 - width));
  }
  const value = bus.read(address, width);
  complete(cpu, address, width, false, start, size);
  return value;
}

export function store(cpu: R3000, address: number, width: Width, value: number): void {
  if ((address & ((width >> 3) - 1) || cpu.cop0.guarded) && divertsStore(cpu, address, width, value)) return;
  cpu.bus.write(address, width, value);
  complete(cpu, address, width, true, address, width >> 3);
}

/** SWL stores the top of the register, SWR the bottom. */
export function storePart(cpu: R3000, address: number, value: number, left: boolean): void {
  const shift = partShift(address, left);
  const shifted = left ? (value >>> shift) | 0 : value << shift;
  if (cpu.cop0.guarded && divertsStore(cpu, address & ~3, 32, shifted)) return;
  cpu.bus.writeBytesOfWord(address & ~3, shifted, left ? (-1 >>> shift) | 0 : -1 << shift);
  complete(cpu, address & ~3, 32, true, partStart(address, left), partSize(address, left));
}

const partShift = (address: number, left: boolean): number => 8 * ((left ? ~address : address) & 3);
const partStart = (address: number, left: boolean): number => (left ? address & ~3 : address);
const partSize = (address: number, left: boolean): number => 4 - (partShift(address, left) >> 3);

function divertsStore(cpu: R3000, address: number, width: Width, value: number): boolean {
  if (refuses(cpu, address, width, true)) return true;
  // KSEG2 is inside the CPU and never cached.
  if (!(cpu.cop0.sr & Sr.IsolateCache) || address >> 30 === -1) return false;
  cpu.bus.writeCache(address, value);
  return true;
}

function refuses(cpu: R3000, address: number, width: Width, isWrite: boolean): boolean {
  const { cop0 } = cpu;
  if (address & ((width >> 3) - 1))
    cpu.bus.mistake('misaligned-access', 'A load or store is not aligned to its size', address);
  else if (address >= 0 || !cop0.inUserMode) return false;
  cop0.badVaddr = address;
  cpu.raise(isWrite ? Exception.AddressStore : Exception.AddressLoad);
  return true;
}

function complete(cpu: R3000, address: number, width: Width, isWrite: boolean, start: number, size: number): void {
  if (cpu.bus.failed) {
    cpu.bus.failed = false;
    return cpu.raise(Exception.DataBus);
  }
  if (cpu.probes?.shadow.isOn) cpu.probes.shadow.note(start, size, isWrite);
  if (cpu.isObserved) cpu.observeAccess(address, width, isWrite);
  if (cpu.cop0.guarded && cpu.cop0.breaksOnData(address, isWrite)) cpu.raise(Exception.Breakpoint, Vector.Debug);
}
