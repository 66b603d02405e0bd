import type { Arm7 } from '../../arm7/cpu';
import { ArmOp, DebugMarker, decodeArm, decodeThumb, ThumbOp } from '../../arm7/decode';
import { Reg } from '../../arm7/psr';
import { NO_SITE, type Site, type Sites } from '../../compiler/sites';
import type { Width } from '../../core';
import type { Scheduler } from '../../scheduler';
import { notState } from '../../state';
import { NOT_MEMORY } from '../bus/address-space';
import type { BusSpy } from '../bus/bus';
import type { Mainboard } from '../mainboard';
import { isVideoMemory, Region } from '../bus/memory';
import { type Contexts, NO_CONTEXT, placeOf } from './contexts';
import { FOR_EVER, stableFor } from './stability';
import { inBios } from './windows';

const MAX_INSTRUCTIONS = 96;
const MAX_STORES = 32;
/** To skip fewer turns than this at a time is slower than to run them compiled. */
const MIN_TURNS = 4;

/** Whether an instruction can do more than change registers and use the bus. */
function hasHiddenEffect({ thumb, decoded }: Arm7): boolean {
  if (thumb) {
    const op = decodeThumb(decoded & 0xffff);
    return op === ThumbOp.Swi || op === ThumbOp.Undefined || decoded === DebugMarker.Thumb;
  }
  const op = decodeArm(decoded);
  return op === ArmOp.Swi || op === ArmOp.Undefined || op === ArmOp.Msr || decoded === DebugMarker.Arm;
}

/**
 * Skips, with proof, the polling loops that are more than one block. It interprets one turn of a loop; if that leaves the registers, the memory and the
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
  /** By how many cycles the turn could be put off and still read the same. */
  private slack = 0;
  /** The jumps in the turn, and where the last one led. */
  private jumps = 0;
  private topPlace = 0;
  private topContext = 0;

  constructor(
    private readonly board: Mainboard,
    private readonly contexts: Contexts,
  ) {
    this.cpu = board.arm7;
    this.scheduler = board.scheduler;
    board.bus.spy = notState(this);
  }

  /** Executes at least one instruction. If the CPU was idle, moves it on as far as is certain; true if that pays. */
  skip(context: number): boolean {
    const { cpu, scheduler, registers, board } = this;
    const { cpsr, decoded, fetched, r } = cpu;
    const { budget } = scheduler;
    const place = placeOf(cpu);
    const faults = board.faults.count;
    const { flow, shadow } = board.probes;
    const { reports } = shadow;
    if (flow.isOn) flow.beginTurn(scheduler.now);
    for (let i = 0; i < registers.length; i++) registers[i] = r[i];
    this.stores = this.jumps = 0;
    this.slack = FOR_EVER;

    board.bus.isSpiedOn = true;
    const cameRound = this.runTurn(place);
    board.bus.isSpiedOn = false;
    if (!cameRound || board.faults.count !== faults || this.contexts.capture(place) !== context) return false;
    if (shadow.reports !== reports || cpu.cpsr !== cpsr || cpu.decoded !== decoded || cpu.fetched !== fetched)
      return false;
    for (let i = 0; i < registers.length; i++) if (registers[i] !== r[i]) return false;
    for (let i = 0; i < this.stores; i++) if (board.memory.words[this.storedAt[i]] !== this.oldWords[i]) return false;

    const period = budget - scheduler.budget;
    const room = Math.min(this.slack, scheduler.budget - 1);
    const turns = flow.isOn && !flow.isSteady(scheduler.now) ? 0 : (room / period) | 0;
    if (flow.isOn) flow.repeatTurn(turns, turns * period);
    scheduler.budget -= turns * period;
    return this.slack >= MIN_TURNS * period;
  }

  /** After `skip`: where the loop begins, if it is one run of instructions. Events leave the CPU anywhere in it. */
  top(sites: Sites): Site {
    return this.jumps === 1 && this.topContext !== NO_CONTEXT ? sites.at(this.topPlace, this.topContext) : NO_SITE;
  }

  access(address: number, width: Width, isWrite: boolean): void {
    const { board } = this;
    const offset = board.space.locate(address);
    // The time of an access to video memory depends on where the beam is.
    if (offset !== NOT_MEMORY && !isVideoMemory(offset)) {
      if (isWrite) this.noteStore(offset >> 2);
      return;
    }
    const isPoll = !isWrite && address >>> 24 === Region.Io;
    this.slack = isPoll ? Math.min(this.slack, stableFor(board, address, width)) : 0;
  }

  private runTurn(place: number): boolean {
    const { cpu, scheduler, board } = this;
    const { control } = cpu;
    for (let left = MAX_INSTRUCTIONS; left > 0; left--) {
      const isPlainCode = board.space.locate(cpu.next + 8) !== NOT_MEMORY || inBios(cpu.next);
      const isPure = isPlainCode && !hasHiddenEffect(cpu);
      cpu.branched = false;
      cpu.step();
      if (cpu.branched) this.noteJump();
      if (!isPure || this.slack === 0 || cpu.control !== control) return false;
      if (scheduler.budget <= 0 || board.breakpoints.has(cpu.next)) return false;
      if (placeOf(cpu) === place) return true;
    }
    return false;
  }

  private noteJump(): void {
    this.jumps++;
    this.topPlace = placeOf(this.cpu);
    this.topContext = this.contexts.capture(this.topPlace);
  }

  private noteStore(word: number): void {
    for (let i = 0; i < this.stores; i++) if (this.storedAt[i] === word) return;
    if (this.stores === MAX_STORES) {
      this.slack = 0;
      return;
    }
    this.storedAt[this.stores] = word;
    this.oldWords[this.stores++] = this.board.memory.words[word];
  }
}
