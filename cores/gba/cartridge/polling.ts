/** One read does not tell a program that polls a flash chip from one that takes its status for data. What it does next does. */
import type { Arm7Bus } from '../../arm7/bus';
import { Arm7 } from '../../arm7/cpu';
import type { Width } from '../../core';
import { Call, callNumber } from '../bios/calls';
import { type BiosMemory, Video } from '../board';
import { Io } from '../bus/io-map';
import { Region } from '../bus/memory';

/** Enough for a delay between two looks, or for a light frame. */
const MAX_STEPS = 20_000;
/** A program that waits out so many frames with no look has gone on to other things. */
const IDLE_FRAMES = 8;
const TIMER_BYTES = 16;

const ignore = (): void => undefined;
const isSave = (address: number): boolean => address >>> 24 >= Region.Save;

/** Memory as it is, with the stores kept aside. */
class TrialBus implements Arm7Bus {
  locked = false;
  /** The addresses in the save chip that were read, and whether it was written. */
  readonly looks: number[] = [];
  hasSent = false;
  /** Those that the program has waited for. */
  lines = 0;
  private ticks = 0;
  private readonly stored = new Map<number, number>();

  constructor(
    private readonly memory: BiosMemory,
    private readonly status: number,
  ) {}

  fetch16 = (address: number): number => this.memory.peek(address, 16);
  fetch32 = (address: number): number => this.memory.peek(address, 32);
  peekOpcode = (address: number, thumb: boolean): number => this.memory.peek(address, thumb ? 16 : 32);
  read8 = (address: number): number => this.read(address, 8);
  read16 = (address: number): number => this.read(address & ~1, 16);
  read32 = (address: number): number => this.read(address & ~3, 32);
  write8 = (address: number, value: number): void => this.write(address, 8, value);
  write16 = (address: number, value: number): void => this.write(address & ~1, 16, value);
  write32 = (address: number, value: number): void => this.write(address & ~3, 32, value);
  idle = ignore;

  private read(address: number, width: Width): number {
    if (isSave(address)) {
      this.looks.push(address);
      return this.status;
    }
    // The beam and the timers move with each look, so that a wait for them ends.
    const register = address - Io.Base;
    if (register === Io.Vcount) return this.lines++ % Video.Lines;
    if (register === Io.Dispstat || (register - Io.Timers) >>> 0 < TIMER_BYTES) return this.ticks++ % 2 ** width;
    let value = 0;
    for (let at = address + (width >> 3) - 1; at >= address; at--)
      value = (value << 8) | (this.stored.get(at) ?? this.memory.peek(at, 8));
    return value;
  }

  private write(address: number, width: Width, value: number): void {
    this.hasSent ||= isSave(address);
    for (let i = 0; i < width >> 3; i++) this.stored.set(address + i, (value >> (8 * i)) & 0xff);
  }
}

/** During a load from the chip: whether the program, if given `status`, may next read the same byte again. */
export function wouldPoll(cpu: Arm7, memory: BiosMemory, status: number): boolean {
  const bus = new TrialBus(memory, status);
  const copy: Arm7 = new Arm7(bus, {
    // A call of the BIOS returns at once.
    softwareInterrupt(comment) {
      if (callNumber(comment, copy.thumb) === Call.VBlankIntrWait) bus.lines += Video.Lines;
      return true;
    },
    undefinedInstruction: ignore,
    stackOverflow: ignore,
    debugMarker: ignore,
    needsAttention: ignore,
  });
  copy.cpsr = cpu.cpsr;
  copy.r.set(cpu.r);
  copy.jump(cpu.pc | Number(cpu.thumb));
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    copy.step();
    if (bus.looks.length > 1) return bus.looks[0] === bus.looks[1];
    if (bus.hasSent || copy.next === copy.pc) return false;
  }
  return bus.lines < IDLE_FRAMES * Video.Lines;
}
