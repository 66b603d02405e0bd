import type { Arm7 } from '../../arm7/cpu';
import { ArmOp, DebugMarker, decodeArm, decodeThumb, ThumbOp } from '../../arm7/decode';
import { Reg } from '../../arm7/psr';
import type { Width } from '../../core';
import type { Scheduler } from '../../scheduler';
import { NOT_MEMORY } from '../address-space';
import type { BusSpy } from '../bus';
import type { Gba } from '../gba';
import { Io } from '../io-map';
import { Size } from '../memory';
import { type Contexts, placeOf } from './contexts';

const MAX_INSTRUCTIONS = 96;
const MAX_STORES = 32;

/** Whether an instruction can do more than change registers and use the bus. */
function hasHiddenEffect({ thumb, decoded }: Arm7): boolean {
  if (thumb) {
    const op = decodeThumb(decoded & 0xffff);
    return op === ThumbOp.Swi || op === ThumbOp.Undefined || decoded === DebugMarker.Thumb;
  }
  const op = decodeArm(decoded);
  return op === ArmOp.Swi || op === ArmOp.Undefined || op === ArmOp.Msr || decoded === DebugMarker.Arm;
}

/** Registers that only a store or a scheduled event changes. */
const changesOnlyByEvent = (offset: number): boolean =>
  offset < Io.Sound ||
  (offset >= Io.Dma && offset < Io.DmaEnd) ||
  (offset & ~3) === Io.Keyinput ||
  (offset >= Io.Ie && offset <= Io.Ime + 2);

/**
 * Skips polling loops, with proof. It interprets one turn of a loop; if that leaves the registers, the memory and the
 * bus as it found them, every further turn does the same until an event is due or something that it read changes.
 */
export class IdleLoops implements BusSpy {
  private readonly cpu: Arm7;
  private readonly scheduler: Scheduler;
  private readonly registers = new Int32Array(Reg.Pc);
  /** The words that this turn has stored to, and what they held before. */
  private readonly storedAt = new Int32Array(MAX_STORES);
  private readonly oldWords = new Int32Array(MAX_STORES);
  private stores = 0;
  /** By how many cycles the turn could be put off and still read the same; negative if it cannot be repeated. */
  private slack = 0;

  constructor(
    private readonly gba: Gba,
    private readonly contexts: Contexts,
  ) {
    this.cpu = gba.arm7;
    this.scheduler = gba.scheduler;
  }

  /** Executes at least one instruction. True if the CPU was idle, and has been moved on as far as is certain. */
  skip(context: number): boolean {
    const { cpu, scheduler, registers, gba } = this;
    const { cpsr, decoded, fetched, r } = cpu;
    const { budget } = scheduler;
    const place = placeOf(cpu);
    const faults = gba.faults.count;
    for (let i = 0; i < registers.length; i++) registers[i] = r[i];
    this.stores = 0;
    this.slack = budget;

    gba.bus.spy = this;
    const cameRound = this.runTurn(place);
    gba.bus.spy = undefined;
    if (!cameRound || gba.faults.count !== faults || this.contexts.capture(place) !== context) return false;
    if (cpu.cpsr !== cpsr || cpu.decoded !== decoded || cpu.fetched !== fetched) return false;
    for (let i = 0; i < registers.length; i++) if (registers[i] !== r[i]) return false;
    for (let i = 0; i < this.stores; i++) if (gba.memory.words[this.storedAt[i]] !== this.oldWords[i]) return false;

    const period = budget - scheduler.budget;
    const room = Math.min(this.slack, scheduler.budget - 1);
    scheduler.budget -= room - (room % period);
    return true;
  }

  access(address: number, width: Width, isWrite: boolean): void {
    const { gba } = this;
    const offset = gba.space.locate(address);
    if (offset !== NOT_MEMORY) {
      if (isWrite) this.noteStore(offset >> 2);
      return;
    }
    const register = (address - Io.Base) >>> 0;
    if (isWrite || !changesOnlyByEvent(register)) {
      this.slack = -1;
    } else if ((register & ~3) === Io.Dispstat) {
      const stableUntil = gba.video.stableUntil(width === 32 ? Io.Dispstat : register & ~1);
      this.slack = Math.min(this.slack, (stableUntil - this.scheduler.now - 1) | 0);
    }
  }

  private runTurn(place: number): boolean {
    const { cpu, scheduler, gba } = this;
    const { control } = cpu;
    for (let left = MAX_INSTRUCTIONS; left > 0; left--) {
      const isPlainCode = gba.space.locate(cpu.next + 8) !== NOT_MEMORY || cpu.next >>> 0 < Size.Bios;
      const isPure = isPlainCode && !hasHiddenEffect(cpu);
      cpu.step();
      if (!isPure || this.slack < 0 || cpu.control !== control) return false;
      if (scheduler.budget <= 0 || gba.breakpoints.has(cpu.next)) return false;
      if (placeOf(cpu) === place) return true;
    }
    return false;
  }

  private noteStore(word: number): void {
    for (let i = 0; i < this.stores; i++) if (this.storedAt[i] === word) return;
    if (this.stores === MAX_STORES) {
      this.slack = -1;
      return;
    }
    this.storedAt[this.stores] = word;
    this.oldWords[this.stores++] = this.gba.memory.words[word];
  }
}
