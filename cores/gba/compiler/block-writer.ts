import { writeAlu } from '../../arm7/compiler/alu';
import { A, B, CpuCode, FlagWord, RESULT, UNFINISHED_CARRY } from '../../arm7/compiler/cpu-code';
import { pushRounds, writeMultiply } from '../../arm7/compiler/multiply';
import { INDEX, loadKind, writeBack, writeTransfer } from '../../arm7/compiler/transfer';
import { ArmBit, ArmOp } from '../../arm7/decode';
import { Reg } from '../../arm7/psr';
import { StackWatch } from '../../arm7/stacks';
import type { Emitter } from '../../compiler/emitter';
import type { Site, Sites } from '../../compiler/sites';
import { Load, Op } from '../../compiler/wasm/code';
import { markSet, testMarks } from '../../probes/emit';
import type { Probes } from '../../probes/probes';
import { NOT_MEMORY } from '../bus/address-space';
import { Io } from '../bus/io-map';
import { Offset, Region } from '../bus/memory';
import { onGamePak } from '../bus/timing';
import { afterJump, type Contexts, fetchAt, type Forecast, sizeAt } from './contexts';
import { mayHitCode, pushCodeMarks, testWindow } from './guards';
import { Ending, MOST_STEPS, Part } from './outline';
import type { Planner } from './plan';
import { Polling } from './polling';
import { ProbeWriter } from './probe-writer';
import { Note, REFUSED, Service } from './services';
import { type Outcome, SKIPPED, type Step } from './step';
import { WaitWriter } from './wait-writer';
import { inBios, isVideo, Window, type Windows } from './windows';

/** For the carry, the stack, the window, a service, the shadow and the sanitizer. */
const GUARDS_PER_STEP = 6;

/** As the context of a computed jump: it may hit the prefetch buffer, so the interpreter has to finish it. */
export const NEAR_JUMP = -1;

export interface WriterParts {
  readonly registers: Int32Array;
  /** Indexed by `StackWatch`. */
  readonly stackWatch: Int32Array;
  readonly flags: Int32Array;
  readonly codeMap: Uint8Array;
  /** Indexed by `Note`. */
  readonly notes: Int32Array;
  readonly sites: Sites;
  readonly contexts: Contexts;
  readonly planner: Planner;
  readonly windows: Windows;
  /** `Outlines.words`. */
  readonly outlines: Int32Array;
  readonly probes: Probes;
}

/** Writes the code of an outlined block. */
export class BlockWriter {
  private readonly cpu: CpuCode;
  private readonly probes: ProbeWriter;
  private readonly waits: WaitWriter;
  private maxCycles = 0;
  private polling = Polling.None;
  /** The sites and starts of the steps whose guards are open: all that follows a guard is inside it, and the way out comes last. */
  private readonly guardSites = new Int32Array(GUARDS_PER_STEP * MOST_STEPS);
  private readonly guardStarts = new Int32Array(GUARDS_PER_STEP * MOST_STEPS);
  private guards = 0;

  constructor(
    private readonly code: Emitter,
    private readonly parts: WriterParts,
  ) {
    this.cpu = new CpuCode(code, parts.registers, parts.flags);
    this.waits = new WaitWriter(code, parts.contexts, parts.sites, parts.notes);
    this.probes = new ProbeWriter(
      code,
      this.cpu,
      parts.probes.hooks,
      parts.probes.sanitizer.pointers.writer,
      parts.contexts,
    );
  }

  write(site: Site, outline: number): void {
    const { code } = this;
    const { outlines, planner, sites } = this.parts;
    const { step } = planner;
    this.maxCycles = outlines[outline + Part.MaxCycles];
    this.polling = outlines[outline + Part.Polling];
    planner.beginBlock(sites.address(site), sites.context(site));
    for (let i = 0; i < outlines[outline + Part.Steps]; i++) {
      planner.next();
      step.instruction.flagsSet &= outlines[outline + Part.LiveFlags + i];
      this.writeStep(step);
    }
    const ending: Ending = outlines[outline + Part.Ending];
    if (ending === Ending.Jump) code.jump(this.siteOf(step, step.onward), planner.cycles);
    else if (ending === Ending.Interpret) code.interpret(this.siteOf(step, step.onward), planner.cycles);
    this.closeGuards(0);
  }

  private writeStep(step: Step): void {
    const { code, cpu } = this;
    const { instruction } = step;
    if (step.checksCarry) {
      cpu.getFlag(FlagWord.C).with(Op.Ne, UNFINISHED_CARRY);
      this.guard(step);
    }
    if (!step.canSkip) return this.writeBody(step);

    const done = code.block();
    cpu.test(instruction.condition).if();
    const outer = this.guards;
    this.writeBody(step);
    if (step.rejoins && (this.guards > outer || step.cycles[SKIPPED] > step.least)) code.br(done);
    this.closeGuards(outer);
    code.end();
    this.finish(step, SKIPPED);
    code.end();
  }

  private writeBody(step: Step): void {
    const { code, cpu } = this;
    const { instruction } = step;
    if (step.outcomes === 0) return this.handOver(step);
    if (step.stackDrop !== 0) {
      const watch = this.parts.stackWatch.byteOffset;
      cpu
        .get(instruction, Reg.Sp)
        .read(watch + 4 * StackWatch.Floor)
        .op(Op.Sub);
      code
        .read(watch + 4 * StackWatch.IsKnown)
        .op(Op.And)
        .with(Op.GeU, step.stackDrop);
      this.guard(step);
      this.probes.lowerStack(step);
    }
    if ((step.hasConstant || instruction.count === 0) && this.probes.follow(step)) this.guard(step);
    if (step.hasConstant) {
      cpu.begin(instruction.rd).const(step.constant);
      cpu.set(instruction.rd);
    } else if (instruction.count > 0) {
      return step.fixedOffset === NOT_MEMORY ? this.writeTransfers(step) : this.writeFixed(step, step.fixedOffset);
    } else if (instruction.kind === ArmOp.Multiply || instruction.kind === ArmOp.MultiplyLong) {
      return this.writeMultiply(step);
    } else if (instruction.kind === ArmOp.Swap) {
      this.writeSwap(step);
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
    this.finish(step, 0);
  }

  private writeFixed(step: Step, offset: number): void {
    const { code } = this;
    const { instruction } = step;
    code.const(0).set(INDEX);
    if (mayHitCode(instruction, step.windows[0])) {
      const { codeMap, windows } = this.parts;
      pushCodeMarks(code, instruction.count, codeMap.byteOffset + (offset >> 2), windows.sizes[step.windows[0]]);
      code.op(Op.Eqz);
      this.guard(step);
    }
    this.writeMemory(step, 0, offset);
    this.finish(step, 0);
  }

  /** The transfer itself, at INDEX from an offset in the arena. */
  private writeMemory(step: Step, outcome: Outcome, offset: number): void {
    const { code } = this;
    const { instruction } = step;
    const waits = isVideo(step.windows[outcome]);
    if (waits) {
      this.waits.ask(step, outcome, offset, this.maxCycles);
      this.guard(step);
    }
    const marks = this.parts.probes.shadow.marks.byteOffset + offset;
    const isWrite = !instruction.has(ArmBit.Load);
    const testsMarks = step.testsMarks && offset < Offset.Io;
    if (testsMarks) {
      testMarks(code, INDEX, marks, instruction.unit, instruction.count, isWrite);
      this.guard(step);
    }
    if (this.probes.follow(step)) this.guard(step);
    if (testsMarks && isWrite) markSet(code, INDEX, marks, instruction.unit, instruction.count);
    writeTransfer(this.cpu, instruction, offset);
    if (waits) this.waits.charge(step, outcome);
  }

  private writeTransfers(step: Step): void {
    const { code, cpu } = this;
    const { instruction } = step;
    const hasChoice = step.outcomes > 1;
    const done = hasChoice ? code.block() : 0;
    for (let outcome = 0; outcome < step.outcomes; outcome++) {
      testWindow(cpu, instruction, this.parts.windows, step.windows[outcome], this.parts.codeMap.byteOffset);
      if (hasChoice) code.if();
      else this.guard(step);
      const outer = this.guards;
      this.writeAccess(step, outcome);
      this.finish(step, outcome);
      if (!hasChoice) return;
      code.br(done);
      this.closeGuards(outer);
      code.end();
    }
    this.handOver(step);
    code.end();
  }

  private writeAccess(step: Step, outcome: Outcome): void {
    const { code, cpu } = this;
    const { instruction } = step;
    const { unit, rd } = instruction;
    const cycles = step.start + step.cycles[outcome];
    const window: Window = step.windows[outcome];
    if (window !== Window.Io) return this.writeMemory(step, outcome, this.parts.windows.offsets[window]);
    if (!instruction.has(ArmBit.Load)) {
      if (this.probes.follow(step)) code.op(Op.Drop);
      code
        .saveBudget(cycles)
        .get(INDEX)
        .const(8 * unit);
      cpu.get(instruction, rd);
      if (unit < 4) code.with(Op.And, (1 << (8 * unit)) - 1);
      writeBack(cpu, instruction);
      code.const(step.place).call(Service.Write).op(Op.Drop);
      return this.checkBudget(step, outcome, cycles);
    }
    // The internal cycle of a load comes after the access.
    code
      .saveBudget(cycles - 1)
      .get(INDEX)
      .with(Op.Add, Io.Base)
      .const(8 * unit)
      .const(Number(this.polling !== Polling.None));
    code.call(Service.Read).tee(RESULT).with(Op.Ne, REFUSED);
    this.guard(step);
    // Only now, or a read that is refused would be followed twice. No register is worth a question.
    if (this.probes.follow(step)) code.op(Op.Drop);
    writeBack(cpu, instruction);
    cpu.begin(rd).get(RESULT);
    const kind = loadKind(instruction);
    if (kind === Load.S8 || kind === Load.S16) code.op(kind === Load.S8 ? Op.Extend8 : Op.Extend16);
    cpu.set(rd);
  }

  /** Of IME, or of IE and IF. Its last three cycles are the load, the store and an internal one. */
  private writeSwap(step: Step): void {
    const { code, cpu } = this;
    const { instruction } = step;
    const cycles = step.start + step.cycles[0];
    cpu
      .get(instruction, instruction.rn)
      .tee(A)
      .with(Op.Or, Io.Ime - Io.Ie)
      .with(Op.Eq, Io.Base + Io.Ime);
    this.guard(step);
    code
      .saveBudget(cycles - 2)
      .get(A)
      .const(32)
      .const(0)
      .call(Service.Read)
      .set(B);
    code
      .saveBudget(cycles - 1)
      .get(A)
      .with(Op.Sub, Io.Base)
      .const(32);
    cpu.get(instruction, instruction.rm).const(step.place).call(Service.Write).op(Op.Drop);
    cpu.begin(instruction.rd).get(B);
    cpu.set(instruction.rd);
    this.checkBudget(step, 0, cycles - 1);
  }

  private writeStatus(step: Step): void {
    const { code } = this;
    const { instruction } = step;
    if (instruction.kind === ArmOp.Mrs) return void code.const(instruction.opcode).call(Service.ReadStatus).op(Op.Drop);
    const cycles = step.start + step.cycles[0];
    code.saveBudget(cycles);
    if (instruction.jumps) {
      writeAlu(this.cpu, instruction);
      code.call(Service.Return).tee(B).with(Op.Ne, REFUSED);
      this.guard(step);
      code.get(RESULT).with(Op.Or, 1).get(RESULT).with(Op.And, ~3).get(B).op(Op.Select).set(RESULT);
      return;
    }
    code.const(instruction.opcode).const(step.cycles[0]).call(Service.WriteStatus).with(Op.Ne, REFUSED);
    this.guard(step);
    this.checkBudget(step, 0, cycles);
  }

  /** After a service, so many cycles into the block, that may have set an event. */
  private checkBudget(step: Step, outcome: Outcome, cycles: number): void {
    const { code } = this;
    code.loadBudget(cycles).budget().with(Op.LeS, this.maxCycles);
    code
      .if()
      .interpret(this.siteOf(step, outcome), step.start + step.cycles[outcome])
      .end();
  }

  /** At the end of a polling loop's turn: passes as many more as are sure to do the same. */
  private skipTurns(step: Step, period: number): void {
    const { code } = this;
    // The block has run, so its budget is more than its `maxCycles`, and so more than a turn is left after these.
    code
      .budget()
      .with(Op.Sub, this.maxCycles + 1)
      .set(A);
    if (this.polling === Polling.Io) {
      code.read(this.note(Note.Slack)).tee(B).get(A).get(B).get(A).op(Op.LtS).op(Op.Select).set(A);
    }
    code.get(A).with(Op.DivU, period).set(A);
    this.probes.spin(step, A, period);
    code.get(A).with(Op.Mul, period).charge();
  }

  private note(note: Note): number {
    return this.parts.notes.byteOffset + 4 * note;
  }

  private writeMultiply(step: Step): void {
    const { code, cpu } = this;
    const { instruction } = step;
    pushRounds(cpu, instruction).set(B);
    writeMultiply(cpu, instruction);
    if (step.rejoins) {
      // Each further round is one more internal cycle.
      code.get(B).charge();
      return this.finish(step, 0);
    }
    for (let outcome = 0; outcome < step.outcomes; outcome++) {
      const isLast = outcome === step.outcomes - 1;
      if (!isLast) code.get(B).with(Op.Eq, outcome).if();
      this.finish(step, outcome);
      if (!isLast) code.end();
    }
  }

  /** Charges what the outcome costs beyond the quickest one, or leaves the block for where it leads. */
  private finish(step: Step, outcome: Outcome): void {
    const { code } = this;
    if (step.rejoins) {
      code.spend(step.cycles[outcome] - step.least);
    } else if (step.isComputedJump && outcome !== SKIPPED) {
      this.jumpComputed(step, outcome);
    } else {
      if (step.instruction.jumps && outcome !== SKIPPED) this.probes.jump(step);
      if (onGamePak(step.place >>> 24) && !onGamePak(step.places[outcome] >>> 24)) {
        this.noteHead(this.forecast(step.place, step.context).fetch(step.place));
      }
      if (this.polling !== Polling.None && outcome !== SKIPPED) this.skipTurns(step, step.start + step.cycles[outcome]);
      const cycles = step.start + step.cycles[outcome];
      if (outcome === SKIPPED || !step.isCall) code.jump(this.siteOf(step, outcome), cycles);
      else code.jumpAndReturn(this.siteOf(step, outcome), cycles, step.returnSite(this.parts.sites));
    }
  }

  /** To the address in RESULT. */
  private jumpComputed(step: Step, outcome: Outcome): void {
    const { code } = this;
    const place = step.places[outcome];
    const context = step.contexts[outcome];
    const cycles = step.start + step.cycles[outcome];
    if (step.instruction.kind !== ArmOp.Bx && !step.instruction.usesStatus) {
      code.get(RESULT);
      if (place & 1) code.with(Op.Or, 1);
      else code.with(Op.And, ~3);
      code.set(RESULT);
    }
    this.probes.jumpComputed(step, RESULT, cycles);
    code.beginWrite().const(this.siteOf(step, outcome)).write(this.note(Note.JumpOrigin));
    if (inBios(place)) code.beginWrite().const(fetchAt(step.place)).write(this.note(Note.BiosFetch));
    code.const(afterJump(context)).set(A);
    if (this.forecast(place, context).isPrefetching) this.jumpPastPrefetcher(place, context, cycles);
    code.jumpComputed(RESULT, A, cycles);
  }

  /** The prefetcher may hold the target, may delay a jump into the cartridge, and runs on after any other. Sets A. */
  private jumpPastPrefetcher(place: number, context: number, cycles: number): void {
    const { code } = this;
    const isInRom = onGamePak(place >>> 24);
    if (isInRom) code.const(fetchAt(place));
    else code.read(this.note(Note.PrefetchHead));
    code.get(RESULT).op(Op.Xor).with(Op.LtU, 4).if();
    code.const(NEAR_JUMP).set(A).jumpComputed(RESULT, A, cycles).end();
    const done = code.block();
    code
      .get(RESULT)
      .with(Op.ShrU, 27)
      .with(Op.Eq, Region.Rom0 >> 3)
      .if();
    code.spend(this.forecast(place, context).delayOfJump()).br(done).end();
    if (isInRom) this.noteHead(this.forecast(place, context));
    // Code is compiled in EWRAM and in memories that are as quick as IWRAM.
    code.const(this.forecast(place, context).contextAfterJump((Region.Ewram << 24) | 1));
    code.const(this.forecast(place, context).contextAfterJump(Region.Ewram << 24));
    code.get(RESULT).with(Op.And, 1).op(Op.Select);
    code.const(this.forecast(place, context).contextAfterJump(Region.Iwram << 24));
    code.get(RESULT).with(Op.ShrU, 24).with(Op.Eq, Region.Ewram).op(Op.Select).set(A).end();
  }

  /** Before a jump that leaves the ROM. */
  private noteHead(forecast: Forecast): void {
    if (forecast.isPrefetching)
      this.code.beginWrite().const(forecast.headAfterLeaving()).write(this.note(Note.PrefetchHead));
  }

  private forecast(place: number, context: number): Forecast {
    return this.parts.contexts.forecast(context).start(place, context);
  }

  /** Takes a condition from the stack; unless it holds, the step is handed to the interpreter. */
  private guard(step: Step): void {
    this.code.if();
    this.guardSites[this.guards] = this.parts.sites.at(step.place, step.context);
    this.guardStarts[this.guards++] = step.start;
  }

  private closeGuards(depth: number): void {
    while (this.guards > depth) {
      const guard = --this.guards;
      this.code.end().interpret(this.guardSites[guard], this.guardStarts[guard]);
    }
  }

  private handOver(step: Step): void {
    this.code.interpret(this.parts.sites.at(step.place, step.context), step.start);
  }

  private siteOf(step: Step, outcome: Outcome): Site {
    return this.parts.sites.at(step.places[outcome], step.contexts[outcome]);
  }
}
