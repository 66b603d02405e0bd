import type { FaultKind, Width } from '../../core';
import { type Bus, stallUntil } from '../../r3000/bus';
import { isLoad, isStore, opcodeOf, reads, rtOf } from '../../r3000/opcodes';
import { RAM_SIZE } from '../board';
import { CACHE_CONTROL, CACHED_MASK, isKseg1, lowBits, NULL_SIZE, physical } from './address';
import { type AddressSpace, Region } from './address-space';
import { isDebugPort, writeDebugPort } from './debug-ports';
import { CacheControl, type InstructionCache } from './instruction-cache';
import type { Memory } from './memory';
import { Chip } from './memory-control';
import { MIRRORED } from './mirrors';
import type { BusOwner } from './owner';
import { isReadOnly, isWriteOnly } from './permissions';
import { BusTiming, Cycles, DRAM_PAGE_SHIFT, QUEUE_LENGTH } from './timing';

/** From the end of an access on the external bus until the CPU has its data. */
const EXTERNAL_LATENCY = 3;

/** For this long after a write to the CD-ROM, stores to address 0 are the SDKs' way of emptying the write queue. */
const FLUSH_CYCLES = 128;

/** Someone who learns where the program's accesses go. */
export interface AccessListener {
  beforeLoad(address: number): void;
  beforeStore(address: number): void;
}

/** The CPU's accesses: what they cost, and which of them are mistakes. */
export class Ps1Bus implements Bus {
  failed = false;
  dataAt = 0;
  /** Changes with each one reported. */
  mistakes = 0;
  readonly timing: BusTiming;
  listener: AccessListener | undefined = undefined;
  private flushesUntil = 0;
  private readonly ram: Memory;
  private readonly cache: InstructionCache;

  constructor(
    private readonly owner: BusOwner,
    private readonly space: AddressSpace,
  ) {
    this.timing = new BusTiming(owner.scheduler);
    this.ram = space.ram.memory;
    this.cache = space.ram.cache;
  }

  fetch(address: number): number {
    return this.cache.isFresh(address) ? this.ram.read(address, 32) : this.fetchSlowly(address);
  }

  peekInstruction(address: number): number {
    return this.cache.holds(address) ? this.cache.held(address) : this.space.peek(address & ~3, 32);
  }

  read(address: number, width: Width): number {
    this.listener?.beforeLoad(address);
    if (!this.isPlainRam(address)) return this.readElsewhere(address, width);
    this.dataAt = this.timing.finishLoad(this.timing.acquire() + Cycles.RamLoad);
    if ((address & CACHED_MASK) >= RAM_SIZE) this.checkMirror(address, width, false);
    // With no tags, a data cache never hits: all it does is copy each word loaded into the scratchpad.
    if ((this.cache.control & CacheControl.Scratchpad) === CacheControl.DataCache) {
      this.space.scratchpad.write(address, 32, this.ram.read(address, 32));
    }
    return this.ram.read(address, width);
  }

  write(address: number, width: Width, value: number): void {
    this.listener?.beforeStore(address);
    if (!this.isPlainRam(address)) return this.writeElsewhere(address, width, value);
    this.storeToRam(address, width);
    this.space.ram.write(address, width, value);
  }

  writeBytesOfWord(address: number, value: number, mask: number): void {
    const region = this.space.regionOf(address);
    if (region === Region.Ram || region === Region.Scratchpad) {
      return this.write(address, 32, (this.space.peek(address, 32, region) & ~mask) | (value & mask));
    }
    if (mask === -1 || region !== Region.Io || this.space.portOf(address).chip === Chip.None) {
      return this.write(address, 32, value);
    }
    // The external bus makes one access, to the halfword that has the first byte.
    if (mask & 0xffff) this.write(address, 16, value);
    else if (mask & 0xff0000) this.write(address + 2, 16, value >>> 16);
  }

  readCache(address: number): number {
    this.dataAt = 0;
    return this.cache.readIsolated(address);
  }

  writeCache(address: number, value: number): void {
    this.cache.writeIsolated(address, value);
  }

  trap(number: number): boolean {
    return this.owner.trap(number);
  }

  mistake(kind: FaultKind, message: string, address: number): void {
    'use javascript';
    this.mistakes = (this.mistakes + 1) | 0;
    this.owner.host.fault(kind, message, address >>> 0, this.owner.pc);
  }

  private isPlainRam(address: number): boolean {
    const offset = address & CACHED_MASK;
    return offset >= NULL_SIZE && offset < this.space.control.ramLimit;
  }

  private storeToRam(address: number, width: Width): void {
    const at = physical(address);
    this.timing.storeToRam(at, this.space.control.refreshPeriod);
    if (at >= RAM_SIZE) this.checkMirror(address, width, true);
  }

  /** A program that measures RAM loads through a mirror what it has just stored, or still has in a register. */
  private checkMirror(address: number, width: Width, isWrite: boolean): void {
    const { owner } = this;
    if (!this.space.mirrors.collides(physical(address), width >> 3, owner.stackPointer, isWrite)) return;
    const value = this.ram.read(address, width);
    const isJustStored = this.timing.page === (address & (RAM_SIZE - 1)) >> DRAM_PAGE_SHIFT;
    const isExpected = value !== 0 && (isJustStored || owner.hasInRegister(value));
    if (isWrite || !isExpected) this.mistake('mirrored-access', MIRRORED, address);
  }

  private fetchSlowly(address: number): number {
    const { cache, space } = this;
    const isCached = !isKseg1(address) && (cache.control & CacheControl.Enable) !== 0;
    const region = space.regionOf(address);
    if (isCached && cache.holds(address)) {
      const held = cache.held(address);
      if (region === Region.Ram && held !== this.ram.read(address, 32) && !this.owner.inKernel) {
        this.mistake(
          'stale-instruction-cache',
          'Code was overwritten, but the cache still has the old: flush it',
          address,
        );
      }
      return held;
    }
    if (region === Region.Ram && isCached) this.timing.fetchFromRam(cache.refill(address, this.ram));
    else if (region === Region.Ram) this.fetchUncached(address);
    else if (region === Region.Bios) {
      for (let words = isCached ? cache.refill(address, space.bios) : 1; words > 0; words--) this.fetchFrom(Chip.Bios);
    } else if (region === Region.Expansion) this.fetchFrom(space.chipAt(physical(address)));
    else this.failed = true;
    return this.failed ? 0 : space.peek(address, 32, region);
  }

  /**
   * With no cache, a load or store takes its turn between two fetches. A store then has to open its own row, and a
   * load keeps the bus for as long as a fetch does, though its data takes longer to reach a register.
   */
  private fetchUncached(address: number): void {
    const { ram, timing } = this;
    const { scheduler } = this.owner;
    const last = opcodeOf(ram.read(address - 4, 32));
    const earlier = ram.read(address - 8, 32);
    if (timing.freeAt > scheduler.now && !timing.dmaHasBus) {
      if (isStore(last)) timing.freeAt += Cycles.RamStoreOtherPage - Cycles.RamStore;
      else if (isLoad(last)) timing.freeAt += Cycles.RamFetch - (Cycles.RamLoad - 1);
    }
    timing.fetchFromRam(1);
    if (isLoad(opcodeOf(earlier)) && reads(ram.read(address, 32), rtOf(earlier)))
      scheduler.budget -= Cycles.RamLoad - Cycles.RamFetch;
  }

  private fetchFrom(chip: Chip): void {
    stallUntil(this.owner.scheduler, this.space.control.access(chip, this.timing.acquire(), 32, false));
  }

  private readElsewhere(address: number, width: Width): number {
    const { space, timing } = this;
    const region = space.regionOf(address);
    this.dataAt = 0;
    if (region === Region.None) return this.refuse(address, 'A load from an address where nothing answers');
    if (region === Region.Scratchpad || region === Region.Biu) return space.peek(address, width, region);

    const start = timing.acquire();
    if (region === Region.Ram && physical(address) >= RAM_SIZE) this.checkMirror(address, width, false);
    else if (region === Region.Ram) this.checkNull(address, 'A load through a null pointer');
    else if (isWriteOnly(physical(address)))
      this.mistake('write-only-read', 'A read of a write-only register', address);
    if (region === Region.Io) this.owner.catchUp();
    const value = space.read(address, width, region);
    const chip = this.chipOf(address, region);
    if (chip !== Chip.None)
      timing.finishLoad((this.dataAt = space.control.access(chip, start, width, false) + EXTERNAL_LATENCY));
    else this.dataAt = timing.finishLoad(start + (region === Region.Ram ? Cycles.RamLoad : Cycles.RegisterLoad));
    return value;
  }

  private writeElsewhere(address: number, width: Width, value: number): void {
    const { space, owner } = this;
    const region = space.regionOf(address);
    const at = physical(address);
    switch (region) {
      case Region.None:
        this.refuse(address, 'A store to an address where nothing answers');
        return;
      case Region.Ram:
        if (address !== 0 || owner.scheduler.now > this.flushesUntil)
          this.checkNull(address, 'A store through a null pointer');
        this.storeToRam(address, width);
        break;
      case Region.Biu:
        if (address !== CACHE_CONTROL) return;
        if (value & CacheControl.ReservedLineSize)
          this.mistake('reserved-value', 'The cache has no such refill size', address);
        owner.trace(address, width, lowBits(value, width));
        break;
      case Region.Bios:
        this.queueStore(address, Chip.Bios, width);
        return this.mistake('read-only-write', 'A store to the BIOS ROM', address);
      case Region.Expansion:
        return this.writeExpansion(address, width, value);
      case Region.Io:
        this.queueStore(address, space.portOf(address).chip, width);
        owner.catchUp();
        if (isReadOnly(at)) this.mistake('read-only-write', 'A write to a read-only register', address);
        owner.trace(at, width, lowBits(value, width));
    }
    space.write(address, width, value, region);
  }

  private writeExpansion(address: number, width: Width, value: number): void {
    const at = physical(address);
    const chip = this.space.chipAt(at);
    this.queueStore(address, chip, width);
    if (isDebugPort(at)) this.writeDebugPort(at, value);
    else if (chip === Chip.Expansion2) this.owner.trace(at, width, lowBits(value, width));
    else this.mistake('unmapped-access', 'A store to the expansion port, which has nothing plugged in', at);
  }

  private writeDebugPort(address: number, value: number): void {
    'use javascript';
    writeDebugPort(this.owner, address, value, (byte) => this.space.peek(byte, 8));
  }

  /**
   * The external bus takes a store over as soon as it has ended the last. Later loads wait for that only behind a
   * store to KSEG1; others they overtake.
   */
  private queueStore(address: number, chip: Chip, width: Width): void {
    const { timing } = this;
    const { control } = this.space;
    const queuedAt = timing.storeStartsAt;
    if (chip === Chip.None) return timing.queue(queuedAt + Cycles.RegisterStore, Cycles.RegisterStore);
    if (chip === Chip.Cdrom) this.flushesUntil = queuedAt + FLUSH_CYCLES;
    const start = Math.max(queuedAt, control.freeAt);
    const end = control.access(chip, start, width, true);
    timing.queue((isKseg1(address) ? start : queuedAt) + Cycles.RegisterStore, end - start);
    stallUntil(this.owner.scheduler, end - QUEUE_LENGTH * (end - start));
  }

  private chipOf(address: number, region: Region): Chip {
    return region === Region.Io ? this.space.portOf(address).chip : this.space.chipAt(physical(address));
  }

  private checkNull(address: number, message: string): void {
    if (address >= 0 && address < NULL_SIZE && !this.owner.inKernel) this.mistake('null-access', message, address);
  }

  private refuse(address: number, message: string): number {
    this.failed = true;
    this.mistake('unmapped-access', message, address);
    return 0;
  }
}
