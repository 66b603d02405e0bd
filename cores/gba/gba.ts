import { built } from '#aot/gba';
import type { Activity } from '../activity';
import { install } from '../aot/install';
import type { LinkPort } from '../cable';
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
import { fillWithNoise } from '../noise';
import type { Probes } from '../probes/probes';
import { type GbaProgram, powerOn, skipBios } from './boot';
import type { GbaCpuPort } from './cpu-port';
import { FRESH_RAM, Region } from './bus/memory';
import { GBA_SPEC } from './spec';
import type { Arena } from '../arena';
import { Mainboard, type BoardOptions } from './mainboard';

export type { GbaProgram };
export type GbaOptions = CoreOptions & BoardOptions;

const ROM_START = Region.Rom0 << 24;

/** The Game Boy Advance, as the harness sees it. */
export class Gba implements Core {
  readonly spec = GBA_SPEC;
  readonly board: Mainboard;
  readonly arena: Arena;
  readonly probes: Probes;
  readonly cpu: GbaCpuPort;
  readonly link: LinkPort;

  constructor(program: GbaProgram, { dirtyRam, ...options }: GbaOptions) {
    const board = (this.board = new Mainboard(program, options));
    this.arena = board.arena;
    this.probes = board.probes;
    this.cpu = board.cpu;
    this.link = board.serial.socket;
    if (board.engine && built) install(built, this);

    if (dirtyRam !== undefined) {
      fillWithNoise(board, FRESH_RAM, dirtyRam);
      board.space.mirrors.noteNoise();
    }
    // The BIOS can start only a cartridge; what is in RAM would have come by cable.
    if (options.bios && program.entry === ROM_START && program.segments.length === 0) powerOn(board);
    else skipBios(board, program);
  }

  get frame(): number {
    return this.board.frame;
  }

  get cycles(): number {
    return this.board.cycles;
  }

  get scanline(): number {
    return this.board.scanline;
  }

  get phase(): Phase {
    return this.board.phase;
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

  set batchesWrites(batchesWrites: boolean) {
    this.board.batchesWrites = batchesWrites;
  }

  get inputFrames(): number {
    return this.board.keypad.inputFrames;
  }

  get idleFrames(): number {
    return this.board.activity.idleFrames;
  }

  get activity(): Activity {
    return this.board.activity;
  }

  get inHandler(): boolean {
    return this.board.inHandler;
  }

  get haltedCycles(): number {
    return this.board.loop.haltedCycles;
  }

  get stackLimit(): number {
    return this.board.stackLimit;
  }

  set stackLimit(address: number) {
    this.board.arm7.stacks.setLimit(address);
  }

  get observer(): Observer | undefined {
    return this.board.watcher;
  }

  set observer(observer: Observer | undefined) {
    this.board.watcher = observer;
    this.board.isObserved = observer !== undefined;
  }

  run(cycleLimit: number): Stop {
    const { board } = this;
    const { keypad, serial } = board;
    const { lines } = board.devices.ppu;
    let stop: Stop = Stop.Frame;
    for (let goesOn = true; goesOn;) {
      lines.follow(board.drawing || board.findsWarnings);
      board.video.watchLines(board.findsWarnings);
      stop = board.loop.run(cycleLimit);
      lines.catchUp();
      if (stop !== Stop.Frame) break;
      keypad.endFrame();
      goesOn = board.activity.endFrame(++board.frame, keypad.inputFrames);
    }
    board.writeLog.flush();
    if (serial.isLinked) serial.socket.rest();
    return stop;
  }

  mayBePanicking(): boolean {
    return this.board.mayBePanicking();
  }

  stop(): void {
    this.board.loop.stop();
  }

  setBreakpoints(addresses: readonly number[]): void {
    this.board.breakpoints.replace(addresses);
    this.board.engine?.compiler.setBreakpoints(addresses.map((address) => address & ~1));
  }

  afterRestore(): void {
    this.board.engine?.compiler.afterRestore();
    this.board.devices.ppu.stillLines.forget();
  }

  setButtons(_pad: number, pressed: number): void {
    this.board.keypad.setButtons(pressed);
  }

  set onlyLayers(layers: number) {
    this.board.devices.ppu.renderer.onlyLayers = layers;
  }

  screen(): Picture {
    return this.board.devices.ppu.screen();
  }

  peek(address: number, width: Width): number {
    return this.board.space.peek(address | 0, width) >>> 0;
  }

  poke(address: number, width: Width, value: number): void {
    const { arm7 } = this.board;
    this.board.bus.poke(address | 0, width, value);
    this.board.probes.sanitizer.poked(address | 0, width >> 3);
    // A debugger that patches the next instruction expects to see it run.
    if (!this.board.loop.executing && Math.abs((address - arm7.next) | 0) < 8) arm7.reloadPipeline();
  }

  isMapped(address: number): boolean {
    return this.board.space.isMapped(address | 0);
  }

  underWay(): UnderWay {
    return {
      comingInterrupts: this.board.comingInterrupts | this.board.serial.cableInterrupts,
      usesCable: this.board.serial.isInUse,
    };
  }

  get clock(): Core['clock'] {
    return this.board.cartridge.rtc;
  }

  save(): Uint8Array {
    return this.board.cartridge.save();
  }

  loadSave(bytes: Uint8Array): void {
    this.board.cartridge.loadSave(bytes);
  }
}
