import { Callee, type Calls, ROOT } from '../../../cores/probes/calls';
import type { Run } from '../../../cores/probes/runs';
import type { Undo } from '../../base/emitter';
import type { Architecture } from '../../consoles/architecture';
import { architectureOf } from '../../consoles/cpu';
import type { Session } from '../../session/session';
import { contains } from '../../symbols/spans';
import type { Symbols } from '../../symbols/symbols';
import { callsTo, programRegisters } from '../../symbols/unwind/backtrace';
import { CallNode, FIRMWARE, HALTED, INTERRUPT } from './call-tree';
import { toCpuProfile } from './cpuprofile';
import { Profile } from './profile';

/** From a return address back into the call, or on MIPS into its delay slot. */
const BACK_TO_CALL = 2;

/** Gives every cycle to the run of instructions that spent it, under the calls that led there. */
export class Profiler {
  private readonly root: CallNode;
  /** By the numbers that the probes give them. */
  private readonly nodes = new Map<number, CallNode>();
  private readonly called = new Set<number>();
  private readonly symbols: Symbols | undefined;
  private readonly architecture: Architecture;
  private readonly halted: number;
  private readonly unfollow: Undo;

  constructor(private readonly session: Session) {
    const { core, probing } = session;
    const symbols = (this.symbols = session.program.symbols);
    this.architecture = architectureOf(core);
    this.halted = core.haltedCycles;

    const registers = programRegisters(core, symbols);
    const pc = registers[this.architecture.programCounter];
    this.nodes.set(ROOT, (this.root = new CallNode(pc)));
    const open = symbols ? callsTo(core, symbols, registers, pc).reverse() : [];
    this.unfollow = probing.follow({ calls: true, run: (run, calls) => this.add(run, calls) });
    probing.assumeCalls((calls) => {
      open.forEach(({ returnAddress, stackPointer }, depth) => {
        const inside = open.at(depth + 1)?.address ?? pc;
        calls.push(returnAddress | 0, (symbols?.functionAt(inside)?.start ?? inside) | 0, stackPointer | 0);
      });
      if (this.architecture.isFirmware(core.cpu.pc)) calls.jump((pc + BACK_TO_CALL) | 0, core.cpu.pc | 0);
    });
  }

  /** Of all that has run since the profiler was made. */
  finish(): Profile {
    this.unfollow();
    const halted = this.session.core.haltedCycles - this.halted;
    if (halted > 0) this.root.child(0, HALTED).add(0, 0, halted);
    return new Profile(toCpuProfile(this.root, this.symbols, this.called));
  }

  private add({ node, start, end, cycles }: Run, calls: Calls): void {
    if (cycles === 0) return;
    const home = this.nodeOf(node, calls);
    if (home.entry === FIRMWARE) home.add(0, 0, cycles);
    else if (this.architecture.isFirmware(start)) home.child(0, FIRMWARE).add(0, 0, cycles);
    else home.add(this.linked(start), end - start, cycles);
  }

  private nodeOf(number: number, calls: Calls): CallNode {
    let node = this.nodes.get(number);
    if (node) return node;
    const { parent, site, target } = calls.callOf(number);
    const caller = this.nodeOf(parent, calls);
    const from = site === 0 ? 0 : this.linked(site - BACK_TO_CALL);
    if (target === Callee.Interrupt) node = caller.child(0, INTERRUPT);
    else if (target === Callee.Firmware) node = caller.child(from, FIRMWARE);
    else if (this.isLongJump(site - BACK_TO_CALL, target)) node = caller;
    else {
      node = caller.child(from, target);
      this.called.add(target);
    }
    this.nodes.set(number, node);
    return node;
  }

  /** Thumb code also uses its call instruction for long jumps within a function, and to reach a jump through a register. */
  private isLongJump(from: number, target: number): boolean {
    const { symbols, architecture } = this;
    const span = symbols?.functionAt(target);
    if (!symbols || !span || span.start >>> 0 === target || !contains(span, this.linked(from))) return false;
    const read = (address: number, size: 2 | 4): number => symbols.code.read(this.linked(address), size);
    return architecture.trampolineCall?.(read, target, from + BACK_TO_CALL + 1) === undefined;
  }

  private linked(address: number): number {
    return this.symbols?.code.linked(address) ?? address;
  }
}
