import type { Core, Observer } from '../../../cores/core';
import type { Session } from '../../session/session';
import { architectureOf, codeReader, isCall, isStep } from '../../consoles/cpu';
import type { Architecture, ReadCode } from '../../consoles/architecture';
import { contains } from '../../symbols/spans';
import type { Symbols } from '../../symbols/symbols';
import { callsTo, programRegisters } from '../../symbols/unwind/backtrace';
import { InterruptFollower } from '../interrupts';
import { CallNode, FIRMWARE, HALTED, INTERRUPT } from './call-tree';
import { type CpuProfile, toCpuProfile } from './cpuprofile';

interface Frame {
  readonly caller: CallNode;
  readonly returnAddress: number;
  readonly stackPointer: number;
}

/** The main code, or one interrupt. */
interface Thread {
  readonly frames: Frame[];
  node: CallNode;
  /** Its last instruction outside the BIOS, or 0. */
  pc: number;
  inFirmware: boolean;
}

/** Deeper recursion is put down to the function at this depth. */
const MAX_DEPTH = 200;

/** Gives every cycle to the instruction that spent it, under the calls that led there. */
export class Profiler implements Observer {
  private readonly root: CallNode;
  private readonly interrupted: Thread[] = [];
  private thread: Thread;
  private readonly core: Core;
  private readonly symbols: Symbols | undefined;
  private readonly architecture: Architecture;
  private readonly interrupts: InterruptFollower;
  private readonly read: ReadCode;
  private time: number;
  private halted: number;

  constructor(private readonly session: Session) {
    const core = (this.core = session.core);
    const symbols = (this.symbols = session.program.symbols);
    this.architecture = architectureOf(core);
    this.interrupts = new InterruptFollower(core, this);
    this.read = codeReader(core);
    this.time = core.cycles;
    this.halted = core.haltedCycles;

    const registers = programRegisters(core, symbols);
    const pc = registers[this.architecture.programCounter];
    this.root = new CallNode(pc);
    this.thread = { frames: [], node: this.root, pc, inFirmware: this.architecture.isFirmware(core.cpu.pc) };
    for (const call of symbols ? callsTo(core, symbols, registers, pc).reverse() : []) {
      this.push(call.address, pc, call.returnAddress, call.stackPointer);
    }
  }

  instruction(pc: number): void {
    this.charge(this.core);
    this.interrupts.see(pc);
    const { thread } = this;
    const wasInFirmware = thread.inFirmware;
    thread.inFirmware = this.architecture.isFirmware(pc);
    if (thread.inFirmware) return;
    if (wasInFirmware || !isStep(thread.pc, pc)) this.jumped(pc, wasInFirmware);
    thread.pc = pc;
  }

  entered(): void {
    this.interrupted.push(this.thread);
    this.thread = { frames: [], node: this.root.child(0, INTERRUPT), pc: 0, inFirmware: true };
  }

  returned(): void {
    this.thread = this.interrupted.pop() ?? this.thread;
  }

  /** Of all that has run since the profiler was made. */
  cpuProfile(): CpuProfile {
    this.charge(this.session.core);
    return toCpuProfile(this.root, this.symbols);
  }

  private charge({ cycles, haltedCycles }: Core): void {
    const { node, pc, inFirmware } = this.thread;
    const halted = haltedCycles - this.halted;
    const spent = cycles - this.time - halted;
    if (halted > 0) this.root.child(0, HALTED).add(0, halted);
    if (spent > 0 && inFirmware) node.child(pc, FIRMWARE).add(0, spent);
    else if (spent > 0) node.add(pc, spent);
    this.time = cycles;
    this.halted = haltedCycles;
  }

  private jumped(pc: number, fromFirmware: boolean): void {
    const { thread, architecture } = this;
    const { cpu } = this.core;
    const { frames } = thread;
    const stackPointer = cpu.get(architecture.stackPointer);
    const link = cpu.get(architecture.returnAddress);
    const returnAddress = link - (link % 2);
    const calls = !fromFirmware && isCall(thread.pc, pc, link) && this.isEntry(pc, thread.pc, link);
    // Frames that the stack pointer has risen past are over, also where `longjmp` or a reset ended them.
    for (let depth = frames.length - 1; depth >= 0 && frames[depth].stackPointer <= stackPointer; depth--) {
      const frame = frames[depth];
      if (frame.returnAddress !== pc && frame.stackPointer === stackPointer && !calls) continue;
      thread.node = frame.caller;
      frames.length = depth;
      if (frame.returnAddress === pc) break;
    }
    if (!calls) return;
    const site = architecture.callBefore(this.read, link) ?? thread.pc;
    this.push(site, pc, returnAddress, stackPointer);
  }

  /** Thumb code also uses its call instruction for long jumps within a function. */
  private isEntry(target: number, from: number, link: number): boolean {
    const span = this.symbols?.functionAt(target);
    if (!span || span.start === target || !contains(span, from)) return true;
    return this.architecture.trampolineCall?.(this.read, target, link) !== undefined;
  }

  private push(site: number, entry: number, returnAddress: number, stackPointer: number): void {
    const { thread } = this;
    if (thread.frames.length === MAX_DEPTH) return;
    thread.frames.push({ caller: thread.node, returnAddress, stackPointer });
    thread.node = thread.node.child(site, entry);
  }
}
