import { notState } from '../state';
import type { ProbeBoard, ProbedCpu } from './board';
import { Hooks } from './hooks';
import { Flow } from './flow';
import { Shadow } from './shadow';

/** What the probes take from `Arena.shared` at most, besides the shadow. Pages that are never touched cost nothing. */
export const PROBES_ARENA_SIZE = 8 << 20;

/** Ways to watch a program that leave compiled code and idle skipping on. See docs/compiled-engine.md. */
export class Probes {
  readonly flow: Flow;
  readonly shadow: Shadow;
  readonly hooks: Hooks;

  /** The first `markable` bytes of the arena can be marked. */
  constructor(
    private readonly board: ProbeBoard,
    cpu: ProbedCpu,
    markable: number,
  ) {
    this.flow = notState(new Flow(board, cpu));
    this.shadow = new Shadow(board, markable);
    this.hooks = notState(new Hooks(this.flow, this.shadow, board.scheduler));
  }

  /** After a probe or an observer has been put on or taken off in mid-run: it counts from the next instruction. */
  changed(): void {
    this.board.scheduler.interrupt();
  }
}
