import { built } from '#aot/gba';
import { Activity } from '../activity';
import { install } from '../aot/install';
import { asWords } from '../arena';
import type { Arm7Hooks } from '../arm7/bus';
import { Arm7 } from '../arm7/cpu';
import { Reg } from '../arm7/psr';
import { StackWatch, type Victim } from '../arm7/stacks';
import type { LinkPort } from '../cable';
import {
  type Core,
  type CoreOptions,
  type Host,
  type Observer,
  type Phase,
  type Picture,
  Stop,
  type UnderWay,
  type Width,
} from '../core';
import { fillWithNoise } from '../noise';
import type { Probes } from '../probes/probes';
import { Scheduler } from '../scheduler';
import { notState } from '../state';
import { WriteLog } from '../write-log';
import { AddressSpace } from './bus/address-space';
import { Call, callNumber } from './bios/calls';
import type { Board, CartridgeDevice, DeviceOptions, Devices } from './board';
import { type GbaProgram, powerOn, skipBios } from './boot';
import { Breakpoints } from './breakpoints';
import { Bus } from './bus/bus';
import { Callers } from './callers';
import { Engine } from './compiler/engine';
import { GbaCpuPort } from './cpu-port';
import { Crashes } from './crashes';
import { createDevices } from './devices';
import { Dma } from './dma/dma';
import { Timing, type DmaChannel } from './dma/channel';
import { Faults } from './faults';
import { Interrupts, Power, UNCLOCKED_SOURCES } from './interrupts';
import { IoSpace } from './bus/io';
import { Keypad } from './keypad';
import { Serial } from './link/serial';
import { FRESH_RAM, Memory, Region, Size } from './bus/memory';
import { gbaProbes } from './probe-board';
import { RunLoop } from './run-loop';
import { SoundPort } from './sound-port';
import { GBA_SPEC } from './spec';
import { SystemControl } from './system-control';
import { Timers } from './timers';
import { BusTiming } from './bus/timing';
import { VideoClock } from './video-clock';

export type { GbaProgram };
export type GbaOptions = CoreOptions & Omit<DeviceOptions, 'ownBios' | 'checkHeader'>;

const ROM_START = Region.Rom0 << 24;

/** The Game Boy Advance: its parts, and the wires between them. */
export class Gba implements Core, Board, Arm7Hooks {
  readonly spec = GBA_SPEC;
  readonly host: Host;
  readonly memory: Memory;
  readonly arena;
  readonly scheduler = new Scheduler();
  readonly timing = new BusTiming();
  readonly interrupts: Interrupts = new Interrupts(this.scheduler, (stopped) => this.timers.pause(stopped));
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
  readonly link: LinkPort = this.serial.socket;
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
  private watcher: Observer | undefined = undefined;

  constructor(program: GbaProgram, { host, engine, bios, dirtyRam, ...options }: GbaOptions) {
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
    const registers = asWords(this.arena.state(16 * 4));
    this.probes = gbaProbes(this, registers);
    this.arm7 = new Arm7(this.bus, this, registers, asWords(this.arena.state(4 * StackWatch.Count)), this.probes);
    this.callers = new Callers(this.arm7);
    const activity = (this.activity = new Activity(this.callers));

    this.devices = createDevices(this, { ...options, ownBios: !bios, checkHeader: program.checkHeader });
    const { ppu, apu, cartridge, debug } = this.devices;
    this.cartridge = cartridge;
    const timers = (this.timers = new Timers(scheduler, interrupts));
    const sound = (this.sound = new SoundPort(this, apu, timers));
    const video = (this.video = new VideoClock(scheduler, interrupts, dma, ppu, this));
    const blocks = { ppu, video, sound, dma, timers, serial, keypad, interrupts, system, debug, activity };
    this.io = new IoSpace(this.writeLog, this.memory.io, this.faults, blocks);
    this.engine = engine === 'compiled' ? notState(new Engine(this)) : undefined;
    if (this.engine && built) install(built, this);

    if (dirtyRam !== undefined) {
      fillWithNoise(this, FRESH_RAM, dirtyRam);
      this.space.mirrors.noteNoise();
    }
    // The BIOS can start only a cartridge; what is in RAM would have come by cable.
    if (bios && program.entry === ROM_START && program.segments.length === 0) powerOn(this);
    else skipBios(this, program);
  }

  get inputFrames(): number {
    return this.keypad.inputFrames;
  }

  get idleFrames(): number {
    return this.activity.idleFrames;
  }

  get inHandler(): boolean {
    return this.callers.inHandler;
  }

  get cycles(): number {
    return this.scheduler.now;
  }

  get haltedCycles(): number {
    return this.loop.haltedCycles;
  }

  get scanline(): number {
    return this.video.line;
  }

  get phase(): Phase {
    return this.video.phase;
  }

  get videoOrigin(): number {
    return this.video.origin;
  }

  get stackLimit(): number {
    return this.arm7.stacks.limit;
  }

  set stackLimit(address: number) {
    this.arm7.stacks.setLimit(address);
  }

  get observer(): Observer | undefined {
    return this.watcher;
  }

  set observer(observer: Observer | undefined) {
    this.watcher = observer;
    this.isObserved = observer !== undefined;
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

  run(cycleLimit: number): Stop {
    this.video.draw(this.drawing || this.findsWarnings);
    const stop = this.loop.run(cycleLimit);
    this.writeLog.flush();
    if (stop !== Stop.Frame) return stop;
    this.frame++;
    this.keypad.endFrame();
    this.activity.endFrame();
    return stop;
  }

  stop(): void {
    this.loop.stop();
  }

  setBreakpoints(addresses: readonly number[]): void {
    this.breakpoints.replace(addresses);
    this.engine?.compiler.setBreakpoints(addresses.map((address) => address & ~1));
  }

  afterRestore(): void {
    this.engine?.compiler.afterRestore();
    this.devices.ppu.stillLines.forget();
  }

  setButtons(_pad: number, pressed: number): void {
    this.keypad.setButtons(pressed);
  }

  set onlyLayers(layers: number) {
    this.devices.ppu.renderer.onlyLayers = layers;
  }

  screen(): Picture {
    return this.devices.ppu.screen();
  }

  peek(address: number, width: Width): number {
    return this.space.peek(address | 0, width) >>> 0;
  }

  poke(address: number, width: Width, value: number): void {
    const { arm7 } = this;
    this.bus.poke(address | 0, width, value);
    this.probes.sanitizer.poked(address | 0, width >> 3);
    // A debugger that patches the next instruction expects to see it run.
    if (!this.loop.executing && Math.abs((address - arm7.next) | 0) < 8) arm7.reloadPipeline();
  }

  isMapped(address: number): boolean {
    return this.space.isMapped(address | 0);
  }

  underWay(): UnderWay {
    return { comingInterrupts: this.comingInterrupts | this.serial.cableInterrupts, usesCable: this.serial.isInUse };
  }

  get clock(): Core['clock'] {
    return this.cartridge.rtc;
  }

  save(): Uint8Array {
    return this.cartridge.save();
  }

  loadSave(bytes: Uint8Array): void {
    this.cartridge.loadSave(bytes);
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

  dmaChanged({ index, enabled, timing, destination, remaining }: DmaChannel): void {
    if (index === 1 || index === 2) this.sound.setFed(index - 1, enabled && timing === Timing.Fifo);
    if (destination >>> 24 === Region.Eeprom) this.cartridge.beginDma(destination, remaining);
    this.video.replan();
  }

  endFrame(cycle: number): void {
    this.sound.endFrame(cycle);
  }

  drawAhead(): void {
    this.drawing = true;
    this.video.draw(true);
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
