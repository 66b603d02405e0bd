import { Callee, type Calls, ROOT } from '../../../cores/probes/calls';
import type { Run } from '../../../cores/probes/runs';
import type { Undo } from '../../base/emitter';
import type { Architecture } from '../../consoles/architecture';
import { architectureOf } from '../../consoles/cpu';
import { InputError } from '../../base/errors';
import type { Session } from '../../session/session';
import { contains } from '../../symbols/spans';
import type { Symbols } from '../../symbols/symbols';
import { callsTo, programRegisters } from '../../symbols/unwind/backtrace';
import { followLinked, type Link } from '../follow';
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
  readonly stop: Undo;

  constructor(private readonly session: Session) {
    const { core, probing } = session;
    const symbols = (this.symbols = session.program.symbols);
    this.architecture = architectureOf(core);
    this.halted = core.haltedCycles;

    const registers = programRegisters(core, symbols);
    const pc = registers[this.architecture.programCounter];
    this.root = new CallNode(pc);
    const open = symbols ? callsTo(core, symbols, registers, pc).reverse() : [];
    this.stop = followLinked(session, {
      calls: true,
      run: (run, link, calls) => this.add(run, link, calls),
      relinked: () => this.nodes.clear(),
    });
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
    this.stop();
    const halted = this.session.core.haltedCycles - this.halted;
    if (halted > 0) this.root.child(0, HALTED).add(0, 0, halted);
    return new Profile(toCpuProfile(this.root, this.symbols, this.called));
  }

  private add({ node, start, end, cycles }: Run, link: Link, calls: Calls): void {
    if (cycles === 0) return;
    const home = this.nodeOf(node, link, calls);
    if (home.entry === FIRMWARE) home.add(0, 0, cycles);
    else if (this.architecture.isFirmware(start)) home.child(0, FIRMWARE).add(0, 0, cycles);
    else home.add(link(start), end - start, cycles);
  }

  private nodeOf(number: number, link: Link, calls: Calls): CallNode {
    let node = number === ROOT ? this.root : this.nodes.get(number);
    if (node) return node;
    const { parent, site, target } = calls.callOf(number);
    const caller = this.nodeOf(parent, link, calls);
    const from = site === 0 ? 0 : link(site - BACK_TO_CALL);
    if (target === Callee.Interrupt) node = caller.child(0, INTERRUPT);
    else if (target === Callee.Firmware) node = caller.child(from, FIRMWARE);
    else if (this.isLongJump(from, link(target))) node = caller;
    else {
      node = caller.child(from, target);
      this.called.add(link(target));
    }
    this.nodes.set(number, node);
    return node;
  }

  /** Thumb code also uses its call instruction for long jumps within a function, and to reach a jump through a register. */
  private isLongJump(from: number, target: number): boolean {
    const { symbols, architecture } = this;
    const span = symbols?.functionAt(target);
    if (!symbols || !span || span.start === target || !contains(span, from)) return false;
    const read = (address: number, size: 2 | 4): number => symbols.code.read(address, size);
    return architecture.trampolineCall?.(read, target, from + BACK_TO_CALL + 1) === undefined;
  }
}

export function profileOf(session: Session, stretch: () => unknown): Profile {
  const profiler = new Profiler(session);
  let isReplaced = false;
  const stopListening = session.on('replaced', () => (isReplaced = true));
  try {
    stretch();
    if (isReplaced) throw new InputError('A profile cannot go on through a restart or through link()');
  } catch (error) {
    profiler.stop();
    throw error;
  } finally {
    stopListening();
  }
  return profiler.finish();
}
