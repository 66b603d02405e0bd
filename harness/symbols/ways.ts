import type { Architecture, Flow } from '../consoles/architecture';
import type { CodeImage } from './image';
import { unshifted } from './overlays';
import { contains } from './spans';
import type { FunctionSpan } from './symbol-table';

/** The ways that control can take through one function, from its machine code. Addresses are the console's. */
export class Ways {
  /** False if it can only go on for ever, or call what does. */
  readonly canReturn: boolean = false;
  private readonly flows = new Map<number, Flow>();
  private readonly sources = new Map<number, number[]>();

  constructor(cpu: Architecture, code: CodeImage, { start, end, symbol }: FunctionSpan) {
    const shift = start - unshifted(start);
    const span = { start: start - shift, end: end - shift };
    /** Constants lie between the instructions, and must not be taken for any. */
    const literals = new Set<number>();
    for (let address = span.start; address < span.end;) {
      if (literals.has(address)) {
        address += 4;
        continue;
      }
      let flow = cpu.flowAt((at, size) => code.read(at + shift, size), address + (symbol.address % 2));
      const { target, literal } = flow;
      const isInside = target !== undefined && target !== span.start && contains(span, target);
      // Thumb code jumps far with a call.
      if (isInside) flow = { ...flow, kind: 'jump' };
      if (isInside) this.link(address, target);
      else if (flow.kind === 'return' || (flow.kind === 'jump' && target !== span.start)) this.canReturn = true;
      if (literal !== undefined) literals.add(literal);
      this.flows.set(address, flow);
      if (!flow.kind || flow.kind === 'call' || flow.isConditional) this.link(address, address + flow.size);
      address += flow.size;
    }
  }

  /** False for a delay slot, and for the second half of an instruction. */
  startsAt(address: number): boolean {
    return this.flows.has(address);
  }

  decides(address: number): boolean {
    const flow = this.flows.get(address);
    return flow?.kind !== undefined && flow.isConditional === true;
  }

  /** Whether it is a conditional jump, or the long jump that one skips. */
  branches(address: number): boolean {
    return (
      this.decides(address) ||
      (this.flows.get(address)?.kind === 'jump' && this.before(address).some((at) => this.decides(at)))
    );
  }

  /** The instructions that lead straight to this one. A call just before it may never return, and does not count. */
  into(address: number): number[] {
    return this.before(address).filter((at) => this.decides(at) || this.flows.get(at)?.kind !== 'call');
  }

  /** Whether ways meet between this instruction and the last decision before it. */
  isShared(address: number): boolean {
    if (this.decides(address)) return false;
    const straight = new Set([address]);
    for (const at of straight) {
      if (this.into(at).length > 1) return true;
      for (const source of this.into(at).length > 0 ? this.into(at) : this.before(at))
        if (!this.decides(source)) straight.add(source);
    }
    return false;
  }

  private before(address: number): readonly number[] {
    return this.sources.get(address) ?? [];
  }

  private link(from: number, to: number): void {
    this.sources.set(to, [...this.before(to), from]);
  }
}
