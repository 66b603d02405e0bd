/**
 * What compiled code calls the core for, since that costs less than to leave and come back: the I/O registers, the
 * status registers and the waits for video memory. A service that finds anything out of the ordinary either refuses before it has changed
 * anything, or ends the scheduler's budget, which makes compiled code leave after the instruction.
 */
import { moveFromStatus, moveToStatus, statusOperand } from '../../arm7/arm';
import { Bank } from '../../arm7/banks';
import { canPack, packFlags, unpackFlags } from '../../arm7/compiler/cpu-code';
import type { Arm7 } from '../../arm7/cpu';
import { ArmBit } from '../../arm7/decode';
import { Psr } from '../../arm7/psr';
import { Port } from '../../compiler/dispatcher';
import { importsOf } from '../../compiler/imports';
import type { Import } from '../../compiler/wasm/module';
import { type Width, Writer } from '../../core';
import { HOOK_CALLS } from '../../probes/hooks';
import type { Scheduler } from '../../scheduler';
import { NO_ANSWER } from '../board';
import type { Mainboard } from '../mainboard';
import { isOfInterrupts } from '../bus/io';
import { Io } from '../bus/io-map';
import { Offset } from '../bus/memory';
import { UNFORESEEN } from '../ppu/contention';
import { rotateLeft } from '../ppu/schedule';
import { FOR_EVER, stableFor } from './stability';

/** The numbers for `Code.call`. */
export const enum Service {
  /** (address, width, whether it polls): the value, or `REFUSED`. */
  Read,
  /** (offset, width, value, the place of the instruction). */
  Write,
  /** (opcode): executes MRS. */
  ReadStatus,
  /** (opcode, the cycles of its fetch): executes MSR; 0 or `REFUSED`. */
  WriteStatus,
  /** Copies the SPSR to the CPSR; 1 for Thumb, 0 for ARM, or `REFUSED`. */
  Return,
  /** (arena offset, unit, count, whether it stores): the cycles that a transfer in video memory waits, or `REFUSED`. */
  Wait,
  /** Plus a `HookCall`. */
  Hooks,
}

export const REFUSED = NO_ANSWER;
/** The methods, in the order of `Service`. */
export const SERVICES = ['read', 'write', 'readStatus', 'writeStatus', 'returnFromException', 'wait'] as const;

/** More words through which compiled code and JavaScript talk. */
export const enum Note {
  /** After a computed jump: the site that follows the jump's instruction. */
  JumpOrigin,
  /** After a jump from the BIOS: the address that was last fetched there. Otherwise 0. */
  BiosFetch,
  /** After a read that polls: by how many cycles it could be put off and still give the same. */
  Slack,
  /** Outside the ROM, while the prefetcher still runs: `BusTiming.head`. */
  PrefetchHead,
  /** The arena offset below which the next two tell the waits of VRAM; 0 if `Service.Wait` has to be asked. */
  PatternEnd,
  /** Turned left by the budget, it has a bit for each cycle from then on that the picture processor leaves free. */
  FreeCycles,
  /** The budget at which that no longer holds. */
  StretchEnd,
  /** The budget down to which these bytes of the arena have no wait and no watcher. */
  FreeEnd,
  FreeOffset,
  FreeBytes,
  Count,
}

export interface ServiceParts {
  readonly flags: Int32Array;
  readonly notes: Int32Array;
  readonly ports: Int32Array;
}

export class Services {
  private readonly cpu: Arm7;
  private readonly scheduler: Scheduler;

  constructor(
    private readonly board: Mainboard,
    private readonly parts: ServiceParts,
  ) {
    this.cpu = board.arm7;
    this.scheduler = board.scheduler;
  }

  imports(): Import[] {
    return [...importsOf(this, SERVICES), ...importsOf(this.board.probes.hooks, HOOK_CALLS)];
  }

  read(address: number, width: Width, polls: number): number {
    'use inline';
    const { board, parts } = this;
    if (!isOfInterrupts(address - Io.Base)) return this.readDevice(address, width, polls);
    parts.notes[Note.Slack] = FOR_EVER;
    return board.io.loadInterrupts(address - Io.Base, width);
  }

  write(offset: number, width: Width, value: number, place: number): number {
    'use inline';
    const { board, cpu, scheduler, parts } = this;
    const { io, interrupts } = board;
    scheduler.budget = parts.ports[Port.Budget];
    cpu.thumb = (place & 1) !== 0;
    cpu.pc = place & ~1;
    board.bus.lastCycle = 1;
    const by = board.inBios ? Writer.Bios : Writer.Cpu;
    const isControl = isOfInterrupts(offset);
    // The host may look at the CPU, if it hears of this write now or of a fault.
    if (!isControl || !board.batchesWrites) unpackFlags(cpu, parts.flags);
    if (isControl) {
      interrupts.beginQuietWrite();
      io.writeInterrupts(offset, width, value, by, board.pc);
      interrupts.finishQuietWrite(cpu.acceptsInterrupt);
    } else {
      this.forgetWaits();
      io.write(Io.Base + offset, width, value, by, board.pc);
    }
    parts.ports[Port.Budget] = scheduler.budget;
    return 0;
  }

  readStatus(opcode: number): number {
    'use inline';
    const { cpu } = this;
    unpackFlags(cpu, this.parts.flags);
    cpu.thumb = false;
    moveFromStatus(cpu, opcode);
    return 0;
  }

  writeStatus(opcode: number, fetchCycles: number): number {
    'use inline';
    const { cpu, scheduler, parts } = this;
    const fields = opcode & ArmBit.Spsr ? 0 : opcode;
    const value = statusOperand(cpu, opcode);
    if ((fields & ArmBit.FlagsField && !canPack(value)) || (fields & ArmBit.ControlField && value & Psr.Thumb)) {
      return REFUSED;
    }
    const budget = (scheduler.budget = parts.ports[Port.Budget]);
    const { deadline } = scheduler;
    cpu.thumb = false;
    // The CPU's own flags are out of date, but MSR either replaces them all or leaves them alone.
    moveToStatus(cpu, opcode);
    if (fields & ArmBit.FlagsField) packFlags(cpu, parts.flags);
    // With no request in sight, it cannot matter when the new mask acts.
    if (cpu.maskLags && this.board.interrupts.isQuiet(fetchCycles)) this.carryOn(deadline, budget);
    this.board.bus.lastCycle = fetchCycles;
    parts.ports[Port.Budget] = scheduler.budget;
    return 0;
  }

  returnFromException(): number {
    'use inline';
    const { cpu, scheduler, parts } = this;
    const budget = (scheduler.budget = parts.ports[Port.Budget]);
    const { deadline } = scheduler;
    const { spsr } = cpu;
    if (cpu.banks.current === Bank.User || !canPack(spsr) || !this.board.interrupts.isQuiet(0)) return REFUSED;
    cpu.cpsr = spsr;
    packFlags(cpu, parts.flags);
    this.carryOn(deadline, budget);
    return cpu.thumb ? 1 : 0;
  }

  wait(offset: number, unit: number, count: number, stores: number): number {
    'use inline';
    const { ppu } = this.board.devices;
    this.scheduler.budget = this.parts.ports[Port.Budget];
    if (stores && ppu.watches(offset, unit * count)) return REFUSED;
    const cycles = ppu.contention.foresee(offset, unit * count, unit === 4 && offset < Offset.Oam ? 2 * count : count);
    if (!this.board.findsWarnings) this.noteWaits(offset);
    return cycles === UNFORESEEN ? REFUSED : cycles;
  }

  /** When the budget is counted anew, or the display may change. */
  forgetWaits(): void {
    const { notes } = this.parts;
    notes[Note.PatternEnd] = notes[Note.FreeBytes] = 0;
  }

  private readDevice(address: number, width: Width, polls: number): number {
    const { board, parts } = this;
    this.scheduler.budget = parts.ports[Port.Budget];
    if (board.faults.isWriteOnly(address - Io.Base, width)) return REFUSED;
    // It may bring an event forward.
    if (board.serial.isConsumedBy(address - Io.Base, width)) return REFUSED;
    if (polls) parts.notes[Note.Slack] = stableFor(board, address, width);
    return board.io.load(address, width) | 0;
  }

  private noteWaits(offset: number): void {
    const { drawing, devices } = this.board;
    const { contention } = devices.ppu;
    if (drawing ? contention.isInVBlank : contention.isAllFree) return this.noteFree(Offset.Vram, Offset.Io);
    if (drawing) return;
    if (offset < contention.spriteTiles) this.notePattern();
    else if (contention.spritesAtWork) return;
    else if (offset < Offset.Palette) this.noteFree(contention.spriteTiles, Offset.Palette);
    else if (offset >= Offset.Oam) this.noteFree(Offset.Oam, Offset.Io);
  }

  private noteFree(start: number, end: number): void {
    const { notes } = this.parts;
    notes[Note.FreeEnd] = this.scheduler.budget - this.board.devices.ppu.contention.stretchLeft;
    notes[Note.FreeOffset] = start;
    notes[Note.FreeBytes] = end - start;
  }

  /** A game that draws a bitmap stores to it thousands of times a frame, so compiled code works out the next waits. */
  private notePattern(): void {
    const { contention } = this.board.devices.ppu;
    const { notes } = this.parts;
    const { budget } = this.scheduler;
    const free = ~contention.patternFromNow(Offset.Vram);
    const hasRoomForWord = (free & ((free - 1) | 0)) !== 0;
    notes[Note.PatternEnd] = hasRoomForWord ? contention.spriteTiles : 0;
    notes[Note.FreeCycles] = rotateLeft(free, 0 - budget);
    notes[Note.StretchEnd] = budget - contention.stretchLeft;
  }

  /** Takes back the CPU's call for attention. */
  private carryOn(deadline: number, budget: number): void {
    this.cpu.maskLags = false;
    this.scheduler.deadline = deadline;
    this.scheduler.budget = budget;
  }
}
