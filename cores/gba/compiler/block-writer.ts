import { writeAlu } from '../../arm7/compiler/alu';
import { A, B, CpuCode, FlagWord, RESULT, UNFINISHED_CARRY } from '../../arm7/compiler/cpu-code';
import { pushRounds, writeMultiply } from '../../arm7/compiler/multiply';
import { ADDRESS, INDEX, loadKind, pushAddress, writeBack, writeTransfer } from '../../arm7/compiler/transfer';
import { ArmBit, ArmOp } from '../../arm7/decode';
import { Condition, Reg } from '../../arm7/psr';
import type { Emitter } from '../../compiler/emitter';
import type { Site, Sites } from '../../compiler/sites';
import { type Label, Load, Op } from '../../compiler/wasm/code';
import { Region } from '../bus/memory';
import { afterJump, type Contexts, fetchAt, sizeAt } from './contexts';
import { mayHitCode, pushCodeMarks, testWindow } from './guards';
import type { Planner } from './plan';
import { Note, REFUSED, Service } from './services';
import type { Outcome, Step } from './step';
import { inBios, IO_WINDOW, type Window } from './windows';

/** After its last step a block goes on at one site, at one of several, or in the interpreter. */
export type Ending = 'jump' | 'fork' | 'interpret';

export interface BlockPlan {
  readonly steps: readonly Step[];
  readonly ending: Ending;
  readonly maxCycles: number;
  /** See `isPollingLoop`. */
  readonly polls: boolean;
}

/** As the context of a computed jump: it may hit the prefetch buffer, so the interpreter has to finish it. */
export const NEAR_JUMP = -1;

export interface WriterParts {
  readonly registers: Int32Array;
  readonly flags: Int32Array;
  readonly codeMap: Uint8Array;
  /** Indexed by `Note`. */
  readonly notes: Int32Array;
  readonly sites: Sites;
  readonly contexts: Contexts;
  readonly planner: Planner;
}

/** Writes the code of a planned block. */
export class BlockWriter {
  private readonly cpu: CpuCode;
  private plan!: BlockPlan;
  /** The steps whose guards are open: all that follows a guard is inside it, and the way out comes last. */
  private readonly guarded: Step[] = [];

  constructor(
    private readonly code: Emitter,
    private readonly parts: WriterParts,
  ) {
    this.cpu = new CpuCode(code, parts.registers, parts.flags);
  }

  write(plan: BlockPlan): void {
    const { code } = this;
    const { steps, ending } = (this.plan = plan);
    for (const step of steps) this.writeStep(step);
    const last = steps[steps.length - 1];
    if (ending !== 'fork') {
      const next = this.siteOf(last.skipped ?? last.outcomes[0]);
      if (ending === 'jump') code.jump(next, last.start + last.least);
      else code.interpret(next, last.start + last.least);
    }
    this.closeGuards(0);
  }

  private writeStep(step: Step): void {
    const { code, cpu } = this;
    const { instruction, skipped } = step;
    if (step.checksCarry) {
      cpu.getFlag(FlagWord.C).with(Op.Ne, UNFINISHED_CARRY);
      this.guard(step);
    }
    if (!skipped) return this.writeBody(step);

    const done = code.block();
    cpu.test(instruction.condition).if();
    const outer = this.guarded.length;
    this.writeBody(step);
    if (step.rejoins && (this.guarded.length > outer || skipped.cycles > step.least)) code.br(done);
    this.closeGuards(outer);
    code.end();
    this.finish(step, skipped);
    code.end();
  }

  private writeBody(step: Step): void {
    const { code, cpu } = this;
    const { instruction, outcomes } = step;
    if (outcomes.length === 0) return this.handOver(step);
    if (step.stackDrop !== 0) {
      cpu.get(instruction, Reg.Sp).with(Op.Sub, this.parts.planner.stackLimit).with(Op.GeU, step.stackDrop);
      this.guard(step);
    }
    if (step.constant !== undefined) {
      cpu.begin(instruction.rd).const(step.constant);
      cpu.set(instruction.rd);
    } else if (instruction.count > 0) {
      return step.fixedOffset === undefined ? this.writeTransfers(step) : this.writeFixed(step, step.fixedOffset);
    } else if (instruction.kind === ArmOp.Multiply || instruction.kind === ArmOp.MultiplyLong) {
      return this.writeMultiply(step);
    } else if (instruction.usesStatus) {
      this.writeStatus(step);
    } else if (instruction.kind === ArmOp.Bx) {
      if (step.isComputedJump) cpu.get(instruction, instruction.rm).set(RESULT);
    } else if (instruction.kind !== ArmOp.Branch) {
      writeAlu(cpu, instruction);
    } else if (instruction.has(ArmBit.Link)) {
      code.beginWrite().const(step.place + sizeAt(step.place));
      cpu.set(Reg.Lr);
    }
    this.finish(step, outcomes[0]);
  }

  private writeFixed(step: Step, offset: number): void {
    const { code } = this;
    const { instruction } = step;
    code.const(0).set(INDEX);
    if (mayHitCode(instruction, step.windows[0])) {
      pushCodeMarks(code, instruction.count, this.parts.codeMap.byteOffset + (offset >> 2));
      code.op(Op.Eqz);
      this.guard(step);
    }
    writeTransfer(this.cpu, instruction, offset);
    this.finish(step, step.outcomes[0]);
  }

  private writeTransfers(step: Step): void {
    const { code, cpu } = this;
    const { instruction, windows, outcomes } = step;
    pushAddress(cpu, instruction);
    code.set(ADDRESS);
    const done: Label | undefined = windows.length > 1 ? code.block() : undefined;
    windows.forEach((window, index) => {
      testWindow(code, instruction, window, this.parts.codeMap.byteOffset);
      if (done === undefined) this.guard(step);
      else code.if();
      const outer = this.guarded.length;
      this.writeAccess(step, window, outcomes[index]);
      this.finish(step, outcomes[index]);
      if (done === undefined) return;
      code.br(done);
      this.closeGuards(outer);
      code.end();
    });
    if (done === undefined) return;
    this.handOver(step);
    code.end();
  }

  private writeAccess(step: Step, window: Window, outcome: Outcome): void {
    const { code, cpu } = this;
    const { instruction } = step;
    const { unit, rd } = instruction;
    const cycles = step.start + outcome.cycles;
    if (window !== IO_WINDOW) return writeTransfer(cpu, instruction, window.offset);
    if (!instruction.has(ArmBit.Load)) {
      code
        .saveBudget(cycles)
        .get(INDEX)
        .const(8 * unit);
      cpu.get(instruction, rd);
      if (unit < 4) code.with(Op.And, (1 << (8 * unit)) - 1);
      writeBack(cpu, instruction);
      code.const(step.place).call(Service.Write).op(Op.Drop);
      return this.checkBudget(outcome, cycles);
    }
    // The internal cycle of a load comes after the access.
    code
      .saveBudget(cycles - 1)
      .get(ADDRESS)
      .const(8 * unit)
      .const(Number(this.plan.polls));
    code.call(Service.Read).tee(RESULT).with(Op.Ne, REFUSED);
    this.guard(step);
    writeBack(cpu, instruction);
    cpu.begin(rd).get(RESULT);
    const kind = loadKind(instruction);
    if (kind === Load.S8 || kind === Load.S16) code.op(kind === Load.S8 ? Op.Extend8 : Op.Extend16);
    cpu.set(rd);
  }

  private writeStatus(step: Step): void {
    const { code } = this;
    const { instruction } = step;
    const [outcome] = step.outcomes;
    const cycles = step.start + outcome.cycles;
    code.saveBudget(cycles);
    if (instruction.jumps) {
      writeAlu(this.cpu, instruction);
      code.call(Service.Return).tee(B).with(Op.Ne, REFUSED);
      this.guard(step);
      code.get(RESULT).with(Op.Or, 1).get(RESULT).with(Op.And, ~3).get(B).op(Op.Select).set(RESULT);
      return;
    }
    const unconditional = (instruction.opcode & ~(15 << 28)) | (Condition.Always << 28);
    code.const(unconditional).const(outcome.cycles).call(Service.Status).with(Op.Ne, REFUSED);
    this.guard(step);
    this.checkBudget(outcome, cycles);
  }

  /** After a service that may have set an event. */
  private checkBudget(outcome: Outcome, cycles: number): void {
    const { code } = this;
    code.loadBudget(cycles).budget().with(Op.LeS, this.plan.maxCycles);
    code.if().interpret(this.siteOf(outcome), cycles).end();
  }

  /** At the end of a polling loop's turn: passes as many more as are sure to do the same. */
  private skipTurns(period: number): void {
    const { code, plan } = this;
    // The block has run, so its budget is more than its `maxCycles`, and so more than a turn is left after these.
    code
      .budget()
      .with(Op.Sub, plan.maxCycles + 1)
      .set(A);
    if (plan.steps.some((step) => step.usesIo)) {
      code.read(this.note(Note.Slack)).tee(B).get(A).get(B).get(A).op(Op.LtS).op(Op.Select).set(A);
    }
    code.get(A).with(Op.DivU, period).with(Op.Mul, period).charge();
  }

  private note(note: Note): number {
    return this.parts.notes.byteOffset + 4 * note;
  }

  private writeMultiply(step: Step): void {
    const { code, cpu } = this;
    const { instruction, outcomes } = step;
    pushRounds(cpu, instruction).set(B);
    writeMultiply(cpu, instruction);
    if (step.rejoins) {
      // Each further round is one more internal cycle.
      code.get(B).charge();
      return this.finish(step, outcomes[0]);
    }
    outcomes.forEach((outcome, index) => {
      const isLast = index === outcomes.length - 1;
      if (!isLast) code.get(B).with(Op.Eq, index).if();
      this.finish(step, outcome);
      if (!isLast) code.end();
    });
  }

  /** Charges what the outcome costs beyond the quickest one, or leaves the block for where it leads. */
  private finish(step: Step, outcome: Outcome): void {
    const { code } = this;
    if (step.rejoins) {
      if (outcome.cycles > step.least) code.const(outcome.cycles - step.least).charge();
    } else if (step.isComputedJump && outcome !== step.skipped) {
      this.jumpComputed(step, outcome);
    } else {
      if (this.plan.polls && outcome !== step.skipped) this.skipTurns(step.start + outcome.cycles);
      code.jump(this.siteOf(outcome), step.start + outcome.cycles);
    }
  }

  /** To the address in RESULT. */
  private jumpComputed(step: Step, outcome: Outcome): void {
    const { code } = this;
    const { place, context } = outcome;
    const cycles = step.start + outcome.cycles;
    if (step.instruction.kind !== ArmOp.Bx && !step.instruction.usesStatus) {
      code.get(RESULT);
      if (place & 1) code.with(Op.Or, 1);
      else code.with(Op.And, ~3);
      code.set(RESULT);
    }
    code.beginWrite().const(this.siteOf(outcome)).write(this.note(Note.JumpOrigin));
    if (inBios(place)) code.beginWrite().const(fetchAt(step.place)).write(this.note(Note.BiosFetch));
    const forecast = this.parts.contexts.forecast(context).start(place, context);
    if (forecast.isPrefetching) {
      code.get(RESULT).with(Op.Xor, fetchAt(place)).with(Op.LtU, 4).if();
      code.const(NEAR_JUMP).set(A).jumpComputed(RESULT, A, cycles).end();
      const delay = forecast.delayOfJump();
      if (delay !== 0)
        code
          .get(RESULT)
          .with(Op.ShrU, 27)
          .with(Op.Eq, Region.Rom0 >> 3)
          .with(Op.Mul, delay)
          .charge();
    }
    code.const(afterJump(context)).set(A).jumpComputed(RESULT, A, cycles);
  }

  /** Takes a condition from the stack; unless it holds, the step is handed to the interpreter. */
  private guard(step: Step): void {
    this.code.if();
    this.guarded.push(step);
  }

  private closeGuards(depth: number): void {
    while (this.guarded.length > depth) {
      this.code.end();
      this.handOver(this.guarded.pop() as Step);
    }
  }

  private handOver(step: Step): void {
    this.code.interpret(this.siteOf(step), step.start);
  }

  private siteOf({ place, context }: Step | Outcome): Site {
    return this.parts.sites.at(place, context);
  }
}
