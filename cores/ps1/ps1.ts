import { built } from '#aot/ps1';
import type { Activity } from '../activity';
import { install } from '../aot/install';
import type { Arena } from '../arena';
import {
  type Core,
  type CoreOptions,
  type Observer,
  type Phase,
  type Picture,
  Stop,
  type UnderWay,
  type Width,
} from '../core';
import type { Disc } from '../disc';
import { fillWithNoise } from '../noise';
import type { Probes } from '../probes/probes';
import { notState } from '../state';
import { BIOS, FRESH_RAM, physical } from './bus/address';
import { Region } from './bus/address-space';
import { CALL_VECTORS, CallVectors } from './call-vectors';
import { regionOf } from './cdrom/region';
import { CompiledEngine } from './compiler/engine';
import { Ps1CpuPort } from './cpu-port';
import { type Executable, startExecutable } from './executable';
import { BadAddress } from './kernel/guest-memory';
import { buttonBuffersOf } from './kernel/pads';
import { Interpreter, NOWHERE } from './interpreter';
import { Mainboard, MAX_STALL } from './mainboard';
import { Ps1Sockets } from './sockets';
import { PS1_SPEC } from './spec';
import { underWay } from './under-way';
import { SHELL_ENTRY, UserBios } from './user-bios';

export interface Ps1Program {
  readonly executable?: Executable;
  readonly disc?: Disc;
}

export interface Ps1Options extends CoreOptions {
  readonly region?: 'ntsc' | 'pal';
}

/** The PlayStation. */
export class Ps1 implements Core {
  readonly spec = PS1_SPEC;
  readonly cpu: Ps1CpuPort;
  readonly sockets: Ps1Sockets;
  haltedCycles = 0;
  stopAsked = false;
  readonly board: Mainboard;
  readonly vectors: CallVectors;
  private readonly interpreter: Interpreter;
  readonly engine: CompiledEngine | undefined;
  private readonly userBios: UserBios | undefined;
  private readonly breakpoints = notState(new Set<number>());

  constructor({ executable, disc }: Ps1Program, { host, engine, thresholds, bios, region, dirtyRam }: Ps1Options) {
    const board = (this.board = new Mainboard(host, region ?? (disc && regionOf(disc)) ?? 'ntsc', disc));
    this.sockets = new Ps1Sockets(board.sio.sio0, board.cdrom);
    this.vectors = new CallVectors(board);
    this.interpreter = new Interpreter(board.r3000, board.scheduler, this);
    this.cpu = new Ps1CpuPort(board, this.interpreter);
    this.engine = engine === 'compiled' ? notState(new CompiledEngine(board, this.interpreter, thresholds)) : undefined;
    if (this.engine && built) install(built, this);
    if (dirtyRam !== undefined) fillWithNoise(board, FRESH_RAM, dirtyRam);
    board.space.mirrors.isDirty = dirtyRam !== undefined;
    this.userBios = bios && new UserBios(board, bios, executable);
    if (!bios) {
      const { kernel } = board;
      board.hasKernel = true;
      if (disc && !executable) kernel.boot(disc);
      else kernel.start();
      if (executable) startExecutable(board, executable);
    }
    this.setBreakpoints([]);
  }

  get arena(): Arena {
    return this.board.arena;
  }

  get probes(): Probes {
    return this.board.probes;
  }

  get frame(): number {
    return this.board.frame;
  }

  get inputFrames(): number {
    return this.board.sio.inputFrames;
  }

  get idleFrames(): number {
    return this.board.activity.idleFrames;
  }

  get activity(): Activity {
    return this.board.activity;
  }

  get inHandler(): boolean {
    return this.board.r3000.cop0.handling.inHandler;
  }

  get buttonBuffers(): Core['buttonBuffers'] {
    return this.board.hasKernel ? buttonBuffersOf(this.board.kernel.context) : [];
  }

  get cycles(): number {
    return this.board.scheduler.now;
  }

  get scanline(): number {
    return this.board.gpu.scanline;
  }

  get phase(): Phase {
    return this.board.gpu.phase;
  }

  get drawing(): boolean {
    return this.board.drawing;
  }

  set drawing(drawing: boolean) {
    this.board.drawing = drawing;
  }

  get mixing(): boolean {
    return this.board.mixing;
  }

  set mixing(mixing: boolean) {
    if (mixing !== this.board.mixing) this.board.spu.catchUp();
    this.board.mixing = mixing;
  }

  get findsWarnings(): boolean {
    return this.board.findsWarnings;
  }

  set findsWarnings(findsWarnings: boolean) {
    this.board.findsWarnings = findsWarnings;
  }

  get batchesWrites(): boolean {
    return this.board.batchesWrites;
  }

  set batchesWrites(batches: boolean) {
    this.board.batchesWrites = batches;
  }

  get observer(): Observer | undefined {
    return this.board.r3000.observer;
  }

  set observer(observer: Observer | undefined) {
    this.board.r3000.observer = observer && notState(observer);
  }

  get stackLimit(): number {
    return this.board.r3000.stackLimit >>> 0;
  }

  set stackLimit(limit: number) {
    this.board.r3000.stackLimit = limit | 0;
    // The program's variables end there, though its file does not hold them all.
    this.board.space.mirrors.noteProgram(limit - 1, 1);
  }

  run(cycleLimit: number): Stop {
    this.stopAsked = false;
    for (;;) {
      try {
        return this.advance(cycleLimit);
      } catch (error) {
        if (!(error instanceof BadAddress)) throw error;
        this.board.abandonTrap(error.address);
      }
    }
  }

  /** All of `run` that the ahead-of-time compiler takes. */
  advance(cycleLimit: number): Stop {
    const { board } = this;
    let stop = this.runFrame(cycleLimit);
    while (stop === Stop.Frame && board.activity.endFrame(board.frame, board.sio.inputFrames))
      stop = this.runFrame(cycleLimit);
    board.writeLog.flush();
    return stop;
  }

  mayBePanicking(): boolean {
    return this.board.mayBePanicking();
  }

  stop(): void {
    this.stopAsked = true;
    this.board.scheduler.interrupt();
  }

  setBreakpoints(addresses: readonly number[]): void {
    const all = [...addresses, this.cpu.callReturnAddress];
    this.breakpoints.clear();
    for (const address of all) this.breakpoints.add(address >>> 0);
    if (this.userBios) all.push(SHELL_ENTRY);
    this.board.skipsTraps = this.engine !== undefined && addresses.every((address) => physical(address) < BIOS);
    this.interpreter.setBreakpoints(all);
    this.engine?.compiler.setBreakpoints([...all, ...CALL_VECTORS]);
  }

  /** For the interpreter. */
  breakpoint(pc: number): void {
    'use javascript';
    this.userBios?.reached(pc);
    if (this.breakpoints.has(pc) && this.cpu.pc === pc) this.board.host.breakpoint(pc);
  }

  afterRestore(): void {
    this.engine?.afterRestore();
  }

  setButtons(pad: number, pressed: number): void {
    this.board.sio.setButtons(pad, pressed);
  }

  setStick(pad: number, stick: 'left' | 'right', x: number, y: number): void {
    this.board.sio.setStick(pad, stick, x, y);
  }

  screen(): Picture {
    return this.board.gpu.screen();
  }

  vram(): Picture {
    return this.board.gpu.vram();
  }

  peek(address: number, width: Width): number {
    return this.board.peek(address | 0, width) >>> 0;
  }

  poke(address: number, width: Width, value: number): void {
    const { space } = this.board;
    space.write(address | 0, width, value | 0);
    this.probes.sanitizer.poked(address | 0, width >> 3);
    // Whoever patches code from outside cannot flush the cache.
    if (space.regionOf(address | 0) === Region.Ram) space.ram.cache.update(address | 0);
  }

  isMapped(address: number): boolean {
    return this.board.space.regionOf(address | 0) !== Region.None;
  }

  underWay(): UnderWay {
    return underWay(this.board);
  }

  save(): Uint8Array {
    return this.board.sio.save();
  }

  loadSave(bytes: Uint8Array): void {
    this.board.sio.loadSave(bytes);
  }

  private runFrame(cycleLimit: number): Stop {
    const { board } = this;
    const { scheduler } = board;
    scheduler.runDue();
    while (!this.stopAsked && !board.frameEnded && scheduler.now < cycleLimit) {
      scheduler.lookUpAt(Math.ceil(cycleLimit));
      this.spendBudget();
      scheduler.runDue();
    }
    board.spu.keepUp();
    if (this.stopAsked) return Stop.Asked;
    if (!board.frameEnded) return Stop.Limit;
    board.frameEnded = false;
    board.sio.endFrame();
    return Stop.Frame;
  }

  /** Lets time pass, no further than the next event. */
  private spendBudget(): void {
    const { board, interpreter } = this;
    const { scheduler, r3000 } = board;
    const { now } = scheduler;
    const stalledUntil = Math.max(board.stalledUntil, board.bus.timing.freeAt - MAX_STALL);
    if (board.exited) this.rest(Infinity);
    else if (stalledUntil > now) this.wait(stalledUntil);
    else if (r3000.cop0.interruptPending && !this.cpu.blocksInterrupts) {
      board.restsUntil = 0;
      interpreter.announced = NOWHERE;
      r3000.takeInterrupt();
    } else if (board.restsUntil > now) this.rest(board.restsUntil);
    else {
      interpreter.resume();
      (this.engine && !r3000.isObserved ? this.engine : interpreter).run();
    }
  }

  private rest(until: number): void {
    const { scheduler, probes } = this.board;
    if (probes.flow.isOn) probes.flow.rest(Math.min(scheduler.budget, until - scheduler.now) | 0);
    this.haltedCycles += this.wait(until);
  }

  /** Gives the cycles that passed. */
  private wait(until: number): number {
    const { scheduler } = this.board;
    const cycles = Math.min(scheduler.budget, until - scheduler.now) | 0;
    scheduler.budget -= cycles;
    return cycles;
  }
}
