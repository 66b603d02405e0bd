import type { Arena } from '../arena';
import type { ProbeBoard, ProbedCpu } from './board';
import { NO_ENTRY, Table } from './table';

/** A node stands for a chain of calls. This is the empty one. */
export const ROOT = NO_ENTRY;

/** Targets that are no function. No instruction has such an address. */
export const enum Callee {
  Firmware = 1,
  Interrupt = 3,
}

export interface Call {
  readonly parent: number;
  /** The return address, without ARM's Thumb bit; 0 if no instruction made the call. */
  readonly site: number;
  /** An address, or a `Callee`. */
  readonly target: number;
}

const enum Frame {
  Caller,
  ReturnAddress,
  StackPointer,
  Count,
}

/** Deeper recursion is put down to the function at this depth. */
const MAX_DEPTH = 200;

/** Follows calls and returns, from jumps alone. */
export class Calls {
  /** That of the code which runs now. */
  node = ROOT;
  /** That of the program's innermost function: the same, except in the firmware. */
  own = ROOT;
  /** The frames below `base` belong to code that has been interrupted. */
  base = 0;
  depth = 0;
  readonly frames = new Int32Array(Frame.Count * MAX_DEPTH);
  private readonly nodes: Table;

  constructor(
    arena: Arena,
    private readonly board: ProbeBoard,
    private readonly cpu: ProbedCpu,
  ) {
    this.nodes = new Table(arena);
  }

  /** `end` is the address that would have been next. */
  jump(end: number, target: number): void {
    const { frames, cpu } = this;
    const wasInFirmware = this.node !== this.own;
    if (this.board.isFirmware(target)) {
      if (!wasInFirmware) this.node = this.child(this.own, end, Callee.Firmware);
      return;
    }
    const stackPointer = cpu.registers[cpu.stackPointer];
    const isCall = !wasInFirmware && (cpu.registers[cpu.link] & ~1) === end && target !== end;
    // Frames that the stack pointer has risen past are over, also where `longjmp` or a reset ended them.
    for (let depth = this.depth - 1; depth >= this.base; depth--) {
      const frame = Frame.Count * depth;
      if (frames[frame + Frame.StackPointer] >>> 0 > stackPointer >>> 0) break;
      const returns = frames[frame + Frame.ReturnAddress] === target;
      if (!returns && !isCall && frames[frame + Frame.StackPointer] === stackPointer) continue;
      this.own = frames[frame + Frame.Caller];
      this.depth = depth;
      if (returns) break;
    }
    this.node = this.own;
    if (isCall) this.push(end, target, stackPointer);
  }

  push(returnAddress: number, target: number, stackPointer: number): void {
    const { frames } = this;
    if (this.depth === MAX_DEPTH) return;
    const frame = Frame.Count * this.depth++;
    frames[frame + Frame.Caller] = this.own;
    frames[frame + Frame.ReturnAddress] = returnAddress;
    frames[frame + Frame.StackPointer] = stackPointer;
    this.node = this.own = this.child(this.own, returnAddress, target);
  }

  interrupt(): void {
    this.base = this.depth;
    this.own = this.child(ROOT, 0, Callee.Interrupt);
    this.node = this.child(this.own, 0, Callee.Firmware);
  }

  /** The last call of the chain that a node other than `ROOT` stands for. */
  callOf(node: number): Call {
    const { nodes } = this;
    return { parent: nodes.keyOf(node, 0), site: nodes.keyOf(node, 1) >>> 0, target: nodes.keyOf(node, 2) >>> 0 };
  }

  /** Once the table is full, callees count as their callers. */
  private child(parent: number, site: number, target: number): number {
    const node = this.nodes.at(parent, site, target);
    return node === NO_ENTRY ? parent : node;
  }
}
