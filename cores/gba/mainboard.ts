import { Activity } from '../activity';
import type { Arm7Hooks } from '../arm7/bus';
import { Arm7 } from '../arm7/cpu';
import { Reg } from '../arm7/psr';
import type { Victim } from '../arm7/stacks';
import { type CoreOptions, type Host, type Observer, type Phase, type Width } from '../core';
import type { Probes } from '../probes/probes';
import { mayHoldPanicInfo } from '../rust-panic';
import { Scheduler } from '../scheduler';
import { notState } from '../state';
import { WriteLog } from '../write-log';
import { AddressSpace } from './bus/address-space';
import { Call, callNumber } from './bios/calls';
import type { Board, CartridgeDevice, DeviceOptions, Devices } from './board';
import { type GbaProgram } from './boot';
import { Breakpoints } from './breakpoints';
import { Bus } from './bus/bus';
import { Callers } from './callers';
import { Engine } from './compiler/engine';
import { GbaCpuPort } from './cpu-port';
import { Crashes } from './crashes';
import { createDevices } from './devices';
import { Dma } from './dma/dma';
import type { DmaChannel } from './dma/channel';
import { Faults } from './faults';
import { Interrupts, Power, UNCLOCKED_SOURCES } from './interrupts';
import { IoSpace } from './bus/io';
import { Keypad } from './keypad';
import { Serial } from './link/serial';
import { Memory, Region, Size } from './bus/memory';
import { gbaProbes } from './probe-board';
import { RunLoop } from './run-loop';
import { SoundPort } from './sound-port';
import { SystemControl } from './system-control';
import { Timers } from './timers';
import { BusTiming } from './bus/timing';
import { VideoClock } from './video-clock';

export type BoardOptions = Omit<CoreOptions, 'dirtyRam'> & Omit<DeviceOptions, 'ownBios' | 'checkHeader'>;

/** The Game Boy Advance's parts, and the wires between them. */
export class Mainboard implements Board, Arm7Hooks {
  readonly host: Host;
  readonly memory: Memory;
  readonly arena;
  readonly scheduler = new Scheduler();
  readonly timing = new BusTiming();
  readonly interrupts: Interrupts = new Interrupts(
    this.scheduler,
    (stopped) => this.timers.pause(stopped),
    () => this.timers.resumeEvents(),
  );
  readonly faults: Faults;
  readonly crashes = new Crashes(this);
  readonly space: AddressSpace;
  readonly bus: Bus;
  readonly probes: Probes;
  readonly arm7: Arm7;
  readonly callers: Callers;
  readonly activity: Activity;
  readonly cpu = new GbaCpuPort(this);
  readonly devices: Devices;
  readonly cartridge: CartridgeDevice;
  readonly dma = new Dma(this);
  readonly timers: Timers;
  readonly sound: SoundPort;
  readonly video: VideoClock;
  readonly keypad = new Keypad(this.scheduler, this.interrupts);
  readonly serial: Serial = new Serial(this);
  readonly system = new SystemControl(this.timing, this);
  readonly io: IoSpace;
  readonly writeLog = new WriteLog(this);
  readonly breakpoints = notState(new Breakpoints());
  readonly engine: Engine | undefined;
  readonly loop = new RunLoop(this);

  frame = 0;
  drawing = false;
  mixing = false;
  findsWarnings = false;
  batchesWrites = false;
  isObserved = false;
  watcher: Observer | undefined = undefined;

  constructor(program: GbaProgram, { host, engine, thresholds, bios, ...options }: BoardOptions) {
    const { scheduler, interrupts, dma, keypad, serial, system } = this;
    this.host = notState(host);
    this.memory = new Memory(program.rom ?? new Uint8Array());
    this.arena = this.memory.arena;
    if (bios) {
      if (bios.length !== Size.Bios) throw new Error(`A GBA BIOS has ${Size.Bios} bytes, not ${bios.length}`);
      this.memory.bios.set(bios);
    }
    this.faults = new Faults(host, this);
    this.space = new AddressSpace(this);
    this.bus = new Bus(this);
    const { registers, stackWatch } = this.memory;
    this.probes = gbaProbes(this, registers);
    this.arm7 = new Arm7(this.bus, this, registers, stackWatch, this.probes);
    this.callers = new Callers(this.arm7);
    const activity = (this.activity = new Activity(this.callers, this));

    this.devices = createDevices(this, { ...options, ownBios: !bios, checkHeader: program.checkHeader });
    const { ppu, apu, cartridge, debug } = this.devices;
    this.cartridge = cartridge;
    const timers = (this.timers = new Timers(scheduler, interrupts));
    const sound = (this.sound = new SoundPort(this, apu, timers));
    const video = (this.video = new VideoClock(scheduler, interrupts, dma, ppu, this));
    const blocks = { ppu, video, sound, dma, timers, serial, keypad, interrupts, system, debug, activity };
    this.io = new IoSpace(this.writeLog, this.memory.io, this.faults, blocks);
    this.engine = engine === 'compiled' ? notState(new Engine(this, thresholds)) : undefined;
  }

  get inHandler(): boolean {
    return this.callers.inHandler;
  }

  get stackLimit(): number {
    return this.arm7.stacks.limit;
  }

  get cycles(): number {
    return this.scheduler.now;
  }

  get scanline(): number {
    return this.video.line;
  }

  get phase(): Phase {
    return this.video.phase;
  }

  get phaseEnd(): number {
    return this.video.phaseEnd;
  }

  get videoOrigin(): number {
    return this.video.origin;
  }

  get framesOwed(): number {
    return this.video.frames - this.frame;
  }

  get comingInterrupts(): number {
    const { interrupts, video, timers, dma, serial, keypad } = this;
    const unclocked = serial.comingInterrupts | keypad.comingInterrupts | (interrupts.raised & UNCLOCKED_SOURCES);
    if (interrupts.power === Power.Stopped) return unclocked;
    return unclocked | interrupts.raised | video.comingInterrupts | timers.comingInterrupts | dma.comingInterrupts;
  }

  get inBios(): boolean {
    return this.arm7.pc >>> 0 < Size.Bios;
  }

  get biosLatch(): number {
    return this.bus.biosLatch;
  }

  get pc(): number {
    return (this.inBios ? this.callers.current[Reg.Pc] : this.arm7.pc) >>> 0;
  }

  mayBePanicking(): boolean {
    const { arm7 } = this;
    return mayHoldPanicInfo(this.space, arm7.next >>> 0 < Size.Bios ? this.callers.current[Reg.Sp] : arm7.r[Reg.Sp]);
  }

  observeInstruction(address: number): void {
    'use javascript';
    this.watcher?.instruction(address >>> 0);
  }

  observeAccess(address: number, width: Width, isWrite: boolean): void {
    'use javascript';
    this.watcher?.access?.(address >>> 0, width, isWrite);
  }

  requestFifo(fifo: number): void {
    this.dma.requestFifo(fifo, this.sound.cycle);
  }

  exit(code: number): void {
    this.loop.exit();
    this.host.exit(code);
  }

  openBus(): number {
    return this.bus.openBus();
  }

  ramChanged(offset: number, length: number): void {
    this.engine?.ramChanged(offset, length);
  }

  dmaChanged(channel: DmaChannel): void {
    const { source, destination } = channel;
    if (destination >>> 24 === Region.Eeprom || source >>> 24 === Region.Eeprom) this.cartridge.beginDma(channel);
    this.video.replan();
  }

  endFrame(cycle: number): void {
    this.sound.endFrame(cycle);
  }

  drawAhead(): void {
    this.drawing = true;
    this.devices.ppu.lines.follow(true);
  }

  sleep(power: Power): void {
    this.crashes.checkWait();
    this.interrupts.setPower(power, this.dma.requests === 0);
  }

  softwareInterrupt(comment: number): boolean {
    const { debug, bios } = this.devices;
    if (debug.softwareInterrupt(comment)) return true;
    const call: Call = callNumber(comment, this.arm7.thumb);
    this.callers.noteCall(call);
    if (call === Call.SoftReset || call === Call.HardReset) this.tellOfRestart();
    return bios.softwareInterrupt(comment);
  }

  private tellOfRestart(): void {
    'use javascript';
    this.host.restart?.();
  }

  undefinedInstruction(): void {
    this.crashes.undefinedInstruction();
  }

  stackOverflow(sp: number, victim: Victim): void {
    this.faults.stackOverflow(sp, victim);
  }

  debugMarker(): void {
    this.devices.debug.marker();
  }

  needsAttention(): void {
    this.scheduler.interrupt();
  }
}
