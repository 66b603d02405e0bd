import { Bank } from '../arm7/banks';
import type { Arm7 } from '../arm7/cpu';
import { Mode, Reg } from '../arm7/psr';
import type { Call } from './bios/calls';
import { Size } from './bus/memory';

export const CALLER_CPSR = 16;
/** The IRQ stack pointer, which tells how many interrupt handlers deep a call was made. */
const DEPTH = 17;
const CALL_NUMBER = 18;
const SNAPSHOT_WORDS = 19;
const MAX_DEPTHS = 4;

/** Remembers the program's registers where it enters the BIOS, so that what the BIOS does is laid at its door. */
export class Callers {
  private readonly interrupted = new Int32Array(SNAPSHOT_WORDS);
  private readonly calls = Array.from({ length: MAX_DEPTHS }, () => new Int32Array(SNAPSHOT_WORDS));
  private oldest = 0;
  /** Where the IRQ stack pointer is while the main program runs. */
  private irqStackTop = 0;

  constructor(private readonly arm7: Arm7) {}

  /** r0 to r15 and the CPSR, for the BIOS code that is executing. */
  get current(): Int32Array {
    return this.arm7.mode === Mode.Irq ? this.interrupted : (this.callAtThisDepth() ?? this.interrupted);
  }

  /** A handler may leave IRQ mode, but what the BIOS has pushed for it stays on that stack. */
  get inHandler(): boolean {
    const { arm7 } = this;
    return arm7.mode === Mode.Irq || arm7.banks.get(Bank.Irq, Reg.Sp) < this.irqStackTop;
  }

  /** Whether the BIOS is serving one of these two calls. */
  isServing(first: Call, second: Call): boolean {
    const snapshot = this.callAtThisDepth();
    return snapshot !== undefined && (snapshot[CALL_NUMBER] === first || snapshot[CALL_NUMBER] === second);
  }

  /** Before the exception is taken. */
  noteCall(call: number): void {
    const { pc } = this.arm7;
    if (pc >>> 0 < Size.Bios) return;
    const snapshot = this.callAtThisDepth() ?? this.calls[(this.oldest = (this.oldest + 1) % MAX_DEPTHS)];
    this.record(snapshot, pc);
    snapshot[CALL_NUMBER] = call;
  }

  /** Before the exception is taken. */
  noteInterrupt(): void {
    const { next, banks } = this.arm7;
    if (!this.inHandler) this.irqStackTop = banks.get(Bank.Irq, Reg.Sp);
    if (next >>> 0 < Size.Bios) this.interrupted.set(this.current);
    else this.record(this.interrupted, next);
  }

  private callAtThisDepth(): Int32Array | undefined {
    'use inline';
    const depth = this.arm7.banks.get(Bank.Irq, Reg.Sp);
    for (const call of this.calls) if (call[DEPTH] === depth) return call;
    return undefined;
  }

  private record(snapshot: Int32Array, pc: number): void {
    const { arm7 } = this;
    for (let register = 0; register < Reg.Pc; register++) snapshot[register] = arm7.r[register];
    snapshot[Reg.Pc] = pc;
    snapshot[CALLER_CPSR] = arm7.cpsr;
    snapshot[DEPTH] = arm7.banks.get(Bank.Irq, Reg.Sp);
  }
}
