import { notState } from '../state';
import type { SanitizerBoard } from '../sanitizer/board';
import type { InstructionSet } from '../sanitizer/operation';
import { Sanitizer } from '../sanitizer/sanitizer';
import type { ProbedCpu } from './board';
import { Hooks } from './hooks';
import { Flow } from './flow';
import { Shadow } from './shadow';

/** What the probes take from `Arena.shared` at most, besides the shadow. Pages that are never touched cost nothing. */
export const PROBES_ARENA_SIZE = 8 << 20;

/** Ways to watch a program that leave compiled code and idle skipping on. See docs/compiled-engine.md. */
export class Probes {
  readonly flow: Flow;
  readonly shadow: Shadow;
  readonly sanitizer: Sanitizer;
  readonly hooks: Hooks;

  /** The first `markable` bytes of the arena can be marked. */
  constructor(
    private readonly board: SanitizerBoard,
    cpu: ProbedCpu,
    instructions: InstructionSet,
    markable: number,
  ) {
    this.flow = notState(new Flow(board, cpu));
    this.shadow = new Shadow(board, markable);
    this.sanitizer = new Sanitizer(board, this.shadow, instructions, cpu.registers);
    this.hooks = notState(new Hooks(this.flow, this.shadow, this.sanitizer, board.scheduler));
  }

  /** The harness sends the CPU elsewhere. */
  redirect(from: number, to: number): void {
    this.flow.redirect(from, to);
    this.sanitizer.forget();
  }

  /** After a probe or an observer has been put on or taken off in mid-run: it counts from the next instruction. */
  changed(): void {
    this.board.scheduler.interrupt();
  }
}
