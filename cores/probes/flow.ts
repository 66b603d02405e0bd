import type { ProbeBoard, ProbedCpu } from './board';
import { Calls, ROOT } from './calls';
import { LEVELS, Loops, MAX_TURN, type PaceListener } from './loops';
import { CUT, Runs } from './runs';

/** What is kept of code that an interrupt came into. */
const enum Held {
  Start,
  Resume,
  StackPointer,
  Node,
  Own,
  Base,
  Count,
}

/** As the start of a run: the CPU is on its way to an interrupt's vector. */
const ENTERING = CUT;
const NO_TURN = -1;

export interface FlowOptions {
  /** Keep runs apart by the calls that led to them. */
  readonly calls?: boolean;
  readonly pace?: PaceListener;
}

/** Where one machine's calls and interrupts stood when another took the core. */
export interface Cursor {
  readonly numbers: readonly number[];
  readonly held: Int32Array;
  readonly frames: Int32Array;
}

/**
 * Hears of every jump that is taken, from either engine, and counts the runs between them. It is no part of a machine's
 * state. Addresses are signed and even.
 */
export class Flow {
  isOn = false;
  readonly runs: Runs;
  readonly calls: Calls;
  private readonly loops: Loops;
  private followsCalls = false;
  private findsLoops = false;
  /** The run under way: its address, and the cycle at which it began, put later by what it was not running for. */
  private start = 0;
  private since = -0;
  /** How many interrupts are under way; and for each, the code that it came into and when. */
  private level = 0;
  private readonly held = new Int32Array(Held.Count * LEVELS);
  private readonly heldSince = new Float64Array(LEVELS);
  private readonly heldAt = new Float64Array(LEVELS);
  /** The runs since `beginTurn`, and how things stood then. */
  private readonly turn = new Int32Array(MAX_TURN);
  private readonly turnCycles = new Float64Array(MAX_TURN);
  private turnLength = NO_TURN;
  private turnStart = 0;
  private turnNode = 0;
  private turnDepth = 0;
  private turnNovelties = 0;
  private turnLead = -0;

  constructor(
    private readonly board: ProbeBoard,
    private readonly cpu: ProbedCpu,
  ) {
    this.runs = new Runs(board.arena);
    this.calls = new Calls(board.arena, board, cpu);
    this.loops = new Loops(board.arena);
  }

  /** Between two runs of the core, with the instruction at `pc` next. */
  begin(pc: number, { calls: followsCalls = false, pace }: FlowOptions, cursor?: Cursor): void {
    const { calls, loops } = this;
    const { now } = this.board.scheduler;
    this.isOn = true;
    this.followsCalls = followsCalls;
    this.findsLoops = pace !== undefined;
    loops.listener = pace;
    this.start = pc | CUT;
    this.since = now;
    [this.level, calls.node, calls.own, calls.base, calls.depth] = cursor?.numbers ?? [0, ROOT, ROOT, 0, 0];
    if (cursor) {
      this.held.set(cursor.held);
      calls.frames.set(cursor.frames);
    }
    this.heldSince.fill(now);
    this.heldAt.fill(now);
    for (let level = 0; level <= this.level; level++) loops.forget(level);
  }

  /** Counts what there is so far of the runs under way. The cursor lets `begin` carry on. */
  end(pc: number): Cursor {
    const { calls, loops, held } = this;
    const { now } = this.board.scheduler;
    this.redirect(pc | 0, pc | 0);
    for (let level = this.level; level >= 0; level--) {
      loops.forget(level);
      if (level === 0) break;
      loops.tellOfInterrupt(level, this.heldAt[level - 1], now);
      this.cutHeld(level - 1);
    }
    this.isOn = false;
    loops.listener = undefined;
    const numbers = [this.level, calls.node, calls.own, calls.base, calls.depth];
    return { numbers, held: held.slice(), frames: calls.frames.slice() };
  }

  /** `end` is the address that would have been next. The registers are as the jump leaves them. */
  jump(end: number, target: number, now: number): void {
    const cycles = now - this.since;
    const run = this.count(this.start, this.start === ENTERING ? ENTERING : end, this.calls.node, cycles);
    this.start = target & ~CUT;
    this.since = now;
    if (this.turnLength !== NO_TURN) this.addToTurn(run, cycles);
    if (this.findsLoops) this.loops.pass(this.level, run, end, now);
    if (this.level > 0 && this.resumes(target, now)) return;
    if (this.followsCalls) this.calls.jump(end, target);
  }

  /** The same for the interpreter, whose clock is always right. */
  jumpNow(end: number, target: number): void {
    this.jump(end, target, this.board.scheduler.now);
  }

  /** Before the jump to the vector. The program will go on at `resume`. */
  interrupt(resume: number): void {
    const { held, calls, cpu } = this;
    const { now } = this.board.scheduler;
    // A handler that switches threads never returns as far as we can see.
    if (this.level === LEVELS - 1) this.abandonInterrupts(now);
    const at = Held.Count * this.level;
    held[at + Held.Start] = this.start;
    held[at + Held.Resume] = resume;
    held[at + Held.StackPointer] = cpu.registers[cpu.stackPointer];
    held[at + Held.Node] = calls.node;
    held[at + Held.Own] = calls.own;
    held[at + Held.Base] = calls.base;
    this.heldSince[this.level] = this.since;
    this.heldAt[this.level++] = this.since = now;
    this.start = ENTERING;
    if (this.followsCalls) calls.interrupt();
    if (this.findsLoops) this.loops.forget(this.level);
  }

  /** The harness moves the CPU from before the instruction at `pc`. */
  redirect(pc: number, target: number): void {
    if (!this.isOn) return;
    const { now } = this.board.scheduler;
    this.count(this.start, pc | CUT, this.calls.node, now - this.since);
    this.start = target | CUT;
    this.since = now;
  }

  /** The CPU is about to be halted for so long. */
  rest(cycles: number): void {
    const { now } = this.board.scheduler;
    this.since += cycles;
    if (!this.findsLoops) return;
    this.loops.forget(this.level);
    this.loops.tellOfRest(this.level, now, now + cycles);
  }

  /** For idle skipping, at the top of a loop. */
  beginTurn(now: number): void {
    this.turnLength = 0;
    this.turnStart = this.start;
    this.turnNode = this.calls.node;
    this.turnDepth = this.calls.depth;
    this.turnNovelties = this.loops.novelties;
    this.turnLead = now - this.since;
  }

  /** Back at the top: whether the turn has left this as it found it, so that one like it would count the same. */
  isSteady(now: number): boolean {
    const { calls } = this;
    const isSameRun = this.start === this.turnStart && now - this.since === this.turnLead;
    const isSameCall = calls.node === this.turnNode && calls.depth === this.turnDepth;
    return this.turnLength > 0 && isSameRun && isSameCall && this.loops.novelties === this.turnNovelties;
  }

  /** A steady turn is skipped so many times, which takes `cycles`. */
  repeatTurn(times: number, cycles: number): void {
    const { turn, turnLength } = this;
    if (times === 0) return;
    for (let i = 0; i < turnLength; i++) this.runs.add(turn[i], times, times * this.turnCycles[i]);
    this.since += cycles;
    if (this.findsLoops) this.loops.repeat(this.level, turn, turnLength, times, cycles);
  }

  private count(start: number, end: number, node: number, cycles: number): number {
    const run = this.runs.table.at(node, start, end);
    this.runs.add(run, 1, cycles);
    return run;
  }

  private addToTurn(run: number, cycles: number): void {
    if (this.turnLength === MAX_TURN) this.turnLength = NO_TURN;
    else {
      this.turn[this.turnLength] = run;
      this.turnCycles[this.turnLength++] = cycles;
    }
  }

  /** Whether the jump is the return from an interrupt, and from any within it. */
  private resumes(target: number, now: number): boolean {
    const { held, cpu } = this;
    for (let level = this.level - 1; level >= 0; level--) {
      const at = Held.Count * level;
      const isThere = ((target - held[at + Held.Resume]) | 0) >>> 0 <= cpu.resumeSlack;
      if (!isThere || held[at + Held.StackPointer] !== cpu.registers[cpu.stackPointer]) continue;
      this.unwindTo(level, now);
      this.start = held[at + Held.Start];
      this.since = this.heldSince[level] + (now - this.heldAt[level]);
      return true;
    }
    return false;
  }

  private abandonInterrupts(now: number): void {
    this.unwindTo(0, now);
    this.cutHeld(0);
  }

  private unwindTo(level: number, now: number): void {
    const { held, calls, loops } = this;
    while (this.level > level) {
      if (this.findsLoops) {
        loops.forget(this.level);
        loops.tellOfInterrupt(this.level, this.heldAt[this.level - 1], now);
      }
      const at = Held.Count * --this.level;
      if (this.level > level) this.cutHeld(this.level);
      if (!this.followsCalls) continue;
      calls.depth = calls.base;
      calls.base = held[at + Held.Base];
      calls.node = held[at + Held.Node];
      calls.own = held[at + Held.Own];
    }
    this.turnLength = NO_TURN;
  }

  /** Counts an interrupted run as far as it got. */
  private cutHeld(level: number): void {
    const { held } = this;
    const at = Held.Count * level;
    const resume = held[at + Held.Resume] | CUT;
    this.count(held[at + Held.Start], resume, held[at + Held.Node], this.heldAt[level] - this.heldSince[level]);
    held[at + Held.Start] = resume;
  }
}
