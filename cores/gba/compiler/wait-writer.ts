import { B } from '../../arm7/compiler/cpu-code';
import { INDEX } from '../../arm7/compiler/transfer';
import { ArmBit } from '../../arm7/decode';
import type { Emitter } from '../../compiler/emitter';
import type { Sites } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import { Video } from '../board';
import type { Contexts, Forecast } from './contexts';
import { Note, Service } from './services';
import type { Outcome, Step } from './step';
import { startOf, Window } from './windows';

/** While the prefetcher runs, each length of wait leads to a site of its own. Longer ones are for the interpreter. */
const MOST_FORKS = 2;
/** No wait is longer. */
const LONGEST = Video.LineCycles;

/** Writes the code by which a transfer in video memory waits for the picture processor. The wait is kept in B. */
export class WaitWriter {
  constructor(
    private readonly code: Emitter,
    private readonly contexts: Contexts,
    private readonly sites: Sites,
    private readonly notes: Int32Array,
  ) {}

  /** Before the transfer at INDEX from `offset`: pushes whether the block can take the wait with no event inside. */
  ask(step: Step, outcome: Outcome, offset: number, maxCycles: number): void {
    const { code } = this;
    const { instruction } = step;
    const start = step.start + this.fetch(step).cycles;
    const mayBeKnown = step.windows[outcome] === Window.Vram && instruction.count === 1;
    // A word takes two accesses at most.
    this.mayWait(start + 2 * instruction.count, offset).if();
    if (mayBeKnown) this.lookUp(start, offset, instruction.unit === 4 ? 2 : 1).if();
    code.saveBudget(start).get(INDEX).with(Op.Add, offset);
    code
      .const(instruction.unit)
      .const(instruction.count)
      .const(Number(!instruction.has(ArmBit.Load)));
    code.call(Service.Wait).set(B);
    if (mayBeKnown) code.end();
    code.end();
    code.get(B).with(Op.LeU, this.forks(step, outcome, LONGEST) ? MOST_FORKS : LONGEST);
    code.get(B).with(Op.Add, maxCycles).budget().op(Op.LtS).op(Op.And);
  }

  /** After it. */
  charge(step: Step, outcome: Outcome): void {
    const { code } = this;
    code.get(B).charge();
    for (let wait = 1; wait <= MOST_FORKS; wait++) {
      if (!this.forks(step, outcome, wait)) continue;
      const site = this.sites.at(step.places[outcome], this.contextAfter(step, outcome, wait));
      code
        .get(B)
        .with(Op.Eq, wait)
        .if()
        .jump(site, step.start + step.cycles[outcome])
        .end();
    }
  }

  /** Sets no wait, and pushes whether a transfer that is over by `end` lies outside what the service has noted as free. */
  private mayWait(end: number, offset: number): Emitter {
    const { code } = this;
    code.const(0).set(B).budget().with(Op.Sub, end);
    this.note(Note.FreeEnd).op(Op.LtS).get(INDEX).with(Op.Add, offset);
    this.note(Note.FreeOffset).op(Op.Sub);
    return this.note(Note.FreeBytes).op(Op.GeU).op(Op.Or);
  }

  /** Finds the wait in the pattern that the service has noted, and pushes whether that does not hold for it. */
  private lookUp(start: number, offset: number, accesses: number): Emitter {
    const { code } = this;
    this.note(Note.FreeCycles).budget().with(Op.Sub, start).op(Op.Rotl);
    // A word is over with the second free cycle.
    if (accesses === 2) code.tee(B).get(B).with(Op.Sub, 1).op(Op.And).op(Op.Ctz).with(Op.Sub, 1);
    else code.op(Op.Ctz);
    code.tee(B).with(Op.Add, start + accesses);
    this.note(Note.StretchEnd).op(Op.Add).budget().op(Op.GtS);
    code.get(INDEX).with(Op.Add, offset);
    return this.note(Note.PatternEnd).op(Op.GeU).op(Op.Or);
  }

  private note(note: Note): Emitter {
    return this.code.read(this.notes.byteOffset + 4 * note);
  }

  private forks(step: Step, outcome: Outcome, wait: number): boolean {
    return this.contextAfter(step, outcome, wait) !== step.contexts[outcome];
  }

  private contextAfter(step: Step, outcome: Outcome, wait: number): number {
    const { instruction } = step;
    const address = startOf(step.windows[outcome]);
    const forecast = this.fetch(step).idle(wait);
    return forecast
      .transfer(address, instruction.unit, instruction.count, instruction.has(ArmBit.Load))
      .context(step.places[outcome]);
  }

  private fetch({ place, context }: Step): Forecast {
    return this.contexts.forecast(context).start(place, context).fetch(place);
  }
}
