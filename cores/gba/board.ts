/** What the GBA's devices may ask of the machine around them, and what it asks of them. */
import type { Arm7 } from '../arm7/cpu';
import type { ClockState, Host, Picture, Width, Writer } from '../core';
import type { Scheduler } from '../scheduler';
import type { Memory } from './bus/memory';
import type { DmaChannel } from './dma/channel';
import type { Contention } from './ppu/contention';

export const enum Video {
  Width = 240,
  Height = 160,
  Lines = 228,
  LineCycles = 1232,
  FrameCycles = Lines * LineCycles,
}

/** Bit numbers in IE and IF. */
export const enum Irq {
  VBlank,
  HBlank,
  VCount,
  Timer0,
  Serial = 7,
  Dma0,
  Keypad = 12,
  GamePak,
}

/** From a read: nothing drives the bus. */
export const NO_ANSWER = -1;

/**
 * A block of registers, always accessed as halfwords by their offset from 0x04000000. The bus splits words (low half
 * first), charges the time, traces writes and checks permissions.
 */
export interface Device {
  /** With no side effect. `NO_ANSWER` gives open bus. */
  read(offset: number): number;
  /**
   * `mask` has the bits that were written: 0x00ff, 0xff00 or 0xffff. The rest of `value` is what was last written
   * there. `Memory.io` holds the old halfword during the call, and `value` after it.
   */
  write(offset: number, value: number, mask: number): void;
}

/** Offsets 0x00 to 0x5f, but for DISPSTAT and VCOUNT: the board keeps the video clock, its interrupts and its DMA. */
export interface PictureDevice extends Device {
  readonly contention: Contention;
  readonly renderer: { onlyLayers: number };
  readonly stillLines: { forget(): void };
  readonly lines: { follow(isOn: boolean): void; catchUp(): void };
  /** Anybody is about to store to video memory, at `offset` in the arena. */
  noteStore(offset: number): void;
  /** After that, for each halfword that the program stores. */
  beforeStore(offset: number, value: number, pc: number): void;
  /** Before stores to these bytes: false if they need no `beforeStore` for as long as they have one `Contention` pattern. */
  watches(offset: number, length: number): boolean;
  screen(): Picture;
}

/** Offsets 0x60 to 0xaf. */
export interface SoundDevice extends Device {
  /**
   * Timer 0 or 1 overflowed in `cycle`, and `skipped` times before that with no request among them; that is 0 while
   * mixing. Called only while `listensTo` holds, and in order, but late: before each write, at the end of a frame and
   * when `overflowsToRequest` have passed. Both are asked again after each of those.
   */
  timerOverflow(timer: number, cycle: number, skipped: number): void;
  listensTo(timer: number): boolean;
  /** How many more overflows, at least 1 and perhaps Infinity, until the first in which a FIFO calls `Board.requestFifo`. */
  overflowsToRequest(timer: number): number;
  /** Whether a DMA channel waits for this FIFO to ask. While none does, it need not. */
  setFed(fifo: number, fed: boolean): void;
  /** Vertical blank begins: send the samples that are still owed. */
  endFrame(cycle: number): void;
}

/** All in the cartridge that is not plain ROM. An access `by` nobody is a peek or a poke. */
export interface CartridgeDevice {
  /** A byte of 0x0e000000 to 0x0fffffff, by whole address. The bus widens and narrows. */
  readSave(address: number, by: Writer | undefined): number;
  writeSave(address: number, byte: number, by: Writer | undefined): void;
  /**
   * A halfword of 0x08000000 to 0x0dffffff, or `NO_ANSWER` to leave it to the ROM. Asked only for the GPIO port, for
   * 0x0dxxxxxx and past the ROM's end.
   */
  readRom(address: number, by: Writer | undefined): number;
  /** Any halfword written to ROM space. False if nothing listens there. */
  writeRom(address: number, value: number, by: Writer | undefined): boolean;
  /** A DMA to or from 0x0dxxxxxx begins; its length tells an EEPROM's size. */
  beginDma(channel: DmaChannel): void;
  readonly rtc: { state: ClockState };
  save(): Uint8Array;
  loadSave(bytes: Uint8Array): void;
}

/** The ports and calls that emulators offer; they work with the user's own BIOS too. */
export interface DebugDevice {
  /** 0x04fff000 to 0x04ffffff, aligned, with no side effect. Unsigned, or `NO_ANSWER`. */
  read(address: number, width: Width): number;
  /** False if there is no port there. */
  write(address: number, width: Width, value: number): boolean;
  /** Asked before the BIOS; true if the call was served. `comment` is 8 bits in Thumb and 24 in ARM. */
  softwareInterrupt(comment: number): boolean;
  /** `mov r12, r12` is executing. */
  marker(): void;
}

/** Our own BIOS, which fills `Memory.bios` when it is made. Idle when the user gives theirs. */
export interface BiosDevice {
  /** True if the call was served; otherwise the CPU takes the exception. */
  softwareInterrupt(comment: number): boolean;
}

/** Memory by the CPU's addresses. Values are unsigned but for words, which are signed; addresses are aligned down. */
export interface BiosMemory {
  /** As `Core.peek` and `Core.poke`. */
  peek(address: number, width: Width): number;
  poke(address: number, width: Width, value: number): void;
  /** The last opcode fetched from the BIOS, which is what a read of it from outside gives. Set by each such fetch. */
  biosLatch: number;
}

export interface Board {
  readonly host: Host;
  readonly memory: Memory;
  readonly scheduler: Scheduler;
  readonly arm7: Arm7;
  readonly bus: BiosMemory;
  readonly serial: { readonly isParentNormal32: boolean };
  /** Frames finished. */
  readonly frame: number;
  readonly drawing: boolean;
  readonly mixing: boolean;
  readonly findsWarnings: boolean;
  /** A past cycle, perhaps a negative one, in which line 0 of some frame began. */
  readonly videoOrigin: number;
  /** The program's own instruction to blame for what happens now: inside the BIOS, the one that called it. */
  readonly pc: number;
  /** A sound FIFO (0 for A, 1 for B) asks for four more words. */
  requestFifo(fifo: number): void;
  /** Tells the host, and stops the CPU for good. */
  exit(code: number): void;
}

export interface DeviceOptions {
  /** False when the user's own BIOS is in `Memory.bios`. */
  readonly ownBios: boolean;
  /** The cartridge clock's start, in seconds since 2000-01-01. */
  readonly clock?: number;
  /** As in `GbaProgram`. */
  readonly checkHeader?: boolean;
  /** A BIOS call that exits, and the register that holds the code. */
  readonly exitCall?: { readonly swi: number; readonly register: number };
}

/** What `createDevices(board, options)` in devices.ts gives. */
export interface Devices {
  readonly ppu: PictureDevice;
  readonly apu: SoundDevice;
  readonly cartridge: CartridgeDevice;
  readonly debug: DebugDevice;
  readonly bios: BiosDevice;
}
