import type { Arm7 } from '../arm7/cpu';
import { Mode, Psr, Reg, Vector } from '../arm7/psr';
import type { Segment } from '../core';
import type { Bus } from './bus/bus';
import { Io } from './bus/io-map';
import { isRom } from './bus/memory';
import type { SystemControl } from './system-control';
import type { Timers } from './timers';
import type { VideoClock } from './video-clock';

/** Where the beam is when the BIOS hands over: fitted to alyosha's `start_up` tests. */
const BOOT_LINE = 126;
const BOOT_DOT = 841;

const STACKS = [
  [Mode.Supervisor, 0x03007fe0],
  [Mode.Irq, 0x03007fa0],
  [Mode.System, 0x03007f00],
];

const FORCED_BLANK = 0x80;
const ONE = 0x100;
const REGISTERS = [
  [Io.Dispcnt, FORCED_BLANK],
  [Io.Bg2pa, ONE],
  [Io.Bg2pd, ONE],
  [Io.Bg3pa, ONE],
  [Io.Bg3pd, ONE],
  [Io.Soundbias, 0x200],
  [Io.Rcnt, 0x8000],
];
/** `msr cpsr_fc, r0`, the last opcode that the BIOS fetches. */
const LAST_BIOS_OPCODE = 0xe129f000 | 0;
/** Where the start-up jingle's timer stopped. */
const LAST_TIMER0_COUNT = 0xff8b;

export interface GbaProgram {
  readonly rom?: Uint8Array;
  /** What a multiboot image or an ELF puts in RAM. */
  readonly segments: readonly Segment[];
  /** Bit 0 selects Thumb. */
  readonly entry: number;
  /** Whether a header that the console would refuse is a fault. An ELF's is not: gbafix comes after linking. */
  readonly checkHeader?: boolean;
}

export interface BootBoard {
  readonly arm7: Arm7;
  readonly bus: Bus;
  readonly video: VideoClock;
  readonly timers: Timers;
  readonly system: SystemControl;
}

/** Leaves the machine as the BIOS does when it starts a program. */
export function skipBios({ arm7, bus, video, timers, system }: BootBoard, { segments, entry }: GbaProgram): void {
  for (const { address, bytes } of segments) load(bus, address, bytes);
  for (const [offset, value] of REGISTERS) bus.poke(Io.Base + offset, 16, value);
  for (const [mode, top] of STACKS) {
    arm7.cpsr = mode;
    arm7.r[Reg.Sp] = top;
  }
  arm7.r[Reg.Lr] = entry;
  bus.biosLatch = LAST_BIOS_OPCODE;
  system.postflg = 1;
  timers.preset(0, LAST_TIMER0_COUNT);
  video.start(BOOT_LINE, BOOT_DOT);
  arm7.jump(entry);
}

/** Starts at the reset vector of the user's own BIOS. */
export function powerOn({ arm7, video }: BootBoard): void {
  arm7.cpsr = Mode.Supervisor | Psr.IrqDisable | Psr.FiqDisable;
  video.start(0, 1);
  arm7.jump(Vector.Reset);
}

function load(bus: Bus, address: number, bytes: Uint8Array): void {
  if (isRom(address >>> 24)) return;
  // By halfwords, which video memory takes too.
  for (let at = address & ~1; at < address + bytes.length; at += 2) {
    const byteAt = (place: number): number => bytes[place - address] ?? bus.peek(place, 8);
    bus.poke(at, 16, byteAt(at) | (byteAt(at + 1) << 8));
  }
}
