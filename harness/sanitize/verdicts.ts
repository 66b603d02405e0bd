/** Turns what the core suspects into a report, or finds it to be no mistake. */
import { Writer, type FaultKind } from '../../cores/core';
import { Mark } from '../../cores/probes/shadow';
import { fieldMask } from '../../cores/registers';
import { Proof, type Stray, type Suspicion, type Trespass, type UnsetUse, Use } from '../../cores/sanitizer/suspicion';
import { codeReader } from '../consoles/cpu';
import { debugInfo } from '../parts';
import type { Program } from '../session/program';
import { contains } from '../symbols/spans';
import type { Occupant } from '../symbols/variables/occupants';
import type { Globals } from './globals';
import { type Heap, ZONE_AFTER } from './heap';
import { hasArray, isOverrun } from './strays';
import { isBlock, type Thing, Wording } from './wording';

export interface Verdict {
  readonly kind: FaultKind;
  readonly message: string;
}

export class Verdicts {
  readonly wording: Wording;

  constructor(
    private readonly program: Program,
    private readonly globals: Globals,
    private readonly heap: Heap,
  ) {
    this.wording = new Wording(program, (address) => heap.at(address) ?? globals.at(address) ?? this.localAt(address));
  }

  /** A live block, or a local variable with an array in it. A compiler is freer with the room of other locals. */
  dynamicAt(address: number): Thing | undefined {
    const block = this.heap.at(address);
    if (block) return block.freed ? undefined : block;
    const local = this.localAt(address);
    return local?.type && hasArray(local.type) ? local : undefined;
  }

  on(suspicion: Suspicion, pc: number): Verdict | undefined {
    const { wording } = this;
    switch (suspicion.kind) {
      case 'unset':
        if (suspicion.use === Use.Hardware && !this.reachesField(suspicion)) return undefined;
        return { kind: 'uninitialised-value', message: wording.unset(suspicion, pc) };
      case 'lost-update':
        return { kind: 'interrupt-race', message: wording.lostUpdate(suspicion) };
      case 'dma-race':
        return { kind: 'dma-race', message: wording.dmaRace(suspicion) };
      case 'trespass':
        return this.onTrespass(suspicion);
      case 'stray':
        return this.onStray(suspicion, pc);
    }
  }

  /** False once the program has loaded another over itself, of which the ELF knows nothing. */
  isLinkedCode(pc: number): boolean {
    const { core, symbols } = this.program;
    return symbols?.code.read(symbols.code.linked(pc), 2) === codeReader(core)(pc, 2);
  }

  /** A struct of bit fields leaves alone the bits that its register does not have. */
  private reachesField({ sink, bits }: UnsetUse): boolean {
    return [0, 1, 2, 3].some((byte) => {
      const { address = sink, fields } = this.program.registers.at(sink + byte) ?? {};
      const used = fields ? Object.values(fields).reduce((all: number, field) => all | fieldMask(field), 0) : -1;
      return ((bits >> (8 * byte)) & (used >> (8 * (sink + byte - address))) & 0xff) !== 0;
    });
  }

  private onTrespass(touch: Trespass): Verdict | undefined {
    const { heap, wording } = this;
    const { shadow } = this.program.core.probes;
    const first = shadow.offsetOf(touch.address);
    const marked = shadow.marks
      .subarray(first, first + touch.size)
      .findIndex((marks) => (marks & (Mark.RedZone | Mark.Freed)) !== 0);
    const address = touch.address + marked;
    const block = heap.at(address) ?? heap.beside(address);
    if (!block) return undefined;
    if (block.freed && contains(block, address)) {
      // What is left of a freed block may lie just past a new one.
      const before = shadow.marks[first + marked] & Mark.RedZone ? heap.beside(block.start - 1) : undefined;
      if (before?.end !== block.start || before.freed)
        return { kind: 'use-after-free', message: wording.afterFree(touch, block) };
      return { kind: 'buffer-overflow', message: wording.overrun(touch, before) };
    }
    return { kind: 'buffer-overflow', message: wording.overrun(touch, block) };
  }

  private onStray(stray: Stray, pc: number): Verdict | undefined {
    const { globals } = this;
    const meant = globals.at(stray.start) ?? this.dynamicAt(stray.start);
    if (!meant || !this.isLinkedCode(pc) || !this.isProved(stray, meant)) return undefined;
    return { kind: 'buffer-overflow', message: this.wording.overrun(stray, meant) };
  }

  private isProved(stray: Stray, meant: Thing): boolean {
    const { proof, origin, address, call, by } = stray;
    if (proof === Proof.Seen) return true;
    if (proof === Proof.Given) return by !== Writer.Cpu || this.callsFunction(call);
    if (!isBlock(meant)) return isOverrun(stray, meant, this.globals.at(address) ?? this.localAt(address));
    // For `block[i - 2]` a compiler may begin at the end of the block before.
    const isNearVictim = Math.abs((this.heap.at(address)?.start ?? 0) - origin) <= ZONE_AFTER;
    return proof === Proof.Indexed && (origin - meant.start < (meant.end - meant.start) / 2 || !isNearVictim);
  }

  /** Thumb code also uses BL for a long jump, and assembly for its own pieces, and neither has arguments. */
  private callsFunction(call: number): boolean {
    const { core, symbols, platform } = this.program;
    // Of Thumb's two halves, the second is the call.
    const { kind, target } = platform.cpu.flowAt(codeReader(core), call % 2 ? call - 2 : call);
    const own = symbols?.functionAt(call);
    return (
      kind !== 'call' ||
      target === undefined ||
      symbols?.functionAt(target) !== own ||
      own?.start === target - (target % 2)
    );
  }

  private localAt(address: number): Occupant | undefined {
    const { core, symbols } = this.program;
    const { lowestStack, stackTop } = core.probes.shadow;
    if (address < lowestStack >>> 0 || address >= stackTop >>> 0) return undefined;
    return symbols?.unlessDamaged(() => debugInfo().localAt(core, symbols, address));
  }
}
