import type { Sanitizer } from '../sanitizer/sanitizer';
import type { Scheduler } from '../scheduler';
import type { Flow } from './flow';
import type { Shadow } from './shadow';

/** What code can be compiled with. Such code is still right when the probe is off. */
export const enum Hook {
  Jumps = 1 << 0,
  Marks = 1 << 1,
  Stack = 1 << 2,
  Pointers = 1 << 3,
}

/** The methods that compiled code calls, in the order of `HookCall`. */
export const HOOK_CALLS = ['jump', 'spin', 'admitsRead', 'admitsWrite', 'isUnmarked', 'lowerStack', 'follow'] as const;

/** Entries into the engine, some thousands of frames' worth, after which a hook that no machine uses is dropped. */
const PATIENCE = 100_000;

/** Compiled code's side of the probes. A time is the value that the scheduler's budget has then. */
export class Hooks {
  /** A `Hook` for each that the code has. */
  compiled = 0;
  private unused = 0;

  constructor(
    private readonly flow: Flow,
    private readonly shadow: Shadow,
    private readonly sanitizer: Sanitizer,
    private readonly scheduler: Scheduler,
  ) {}

  has(hook: Hook): boolean {
    return (this.compiled & hook) !== 0;
  }

  /** True if all code has to be compiled anew. Machines with and without probes may take turns, so hooks linger. */
  update(): boolean {
    const { flow, shadow, compiled } = this;
    const wanted =
      (flow.isOn ? Hook.Jumps : 0) |
      (shadow.hasMarks ? Hook.Marks : 0) |
      (shadow.followsStack ? Hook.Stack : 0) |
      (this.sanitizer.followsPointers ? Hook.Pointers : 0);
    this.unused = compiled & ~wanted ? this.unused + 1 : 0;
    this.compiled = this.unused > PATIENCE ? wanted : compiled | wanted;
    return this.compiled !== compiled;
  }

  jump(end: number, target: number, budget: number): number {
    if (this.flow.isOn) this.flow.jump(end, target, this.scheduler.deadline - budget);
    return 0;
  }

  /** After a jump back to `top`: the same run, of `period` cycles, is skipped so many times. */
  spin(end: number, top: number, budget: number, times: number, period: number): number {
    const { flow } = this;
    let now = this.scheduler.deadline - budget;
    for (let left = times; left > 0 && flow.isOn;) {
      flow.beginTurn(now);
      flow.jump(end, top, (now += period));
      left--;
      if (!flow.isSteady(now)) continue;
      flow.repeatTurn(left, left * period);
      break;
    }
    return 0;
  }

  admitsRead(address: number, size: number): number {
    return this.shadow.admits(address, size, false) ? 1 : 0;
  }

  admitsWrite(address: number, size: number): number {
    return this.shadow.admits(address, size, true) ? 1 : 0;
  }

  /** Of the word that holds the address. */
  isUnmarked(address: number): number {
    return this.shadow.isClear(this.shadow.offsetOf(address & ~3), 4) ? 1 : 0;
  }

  lowerStack(address: number, uncovered: number): number {
    this.shadow.lowerStack(address, uncovered);
    return 0;
  }

  /** Before an instruction, with all registers in memory. 0 if it is for the interpreter. */
  follow(opcode: number, place: number): number {
    return this.sanitizer.follow(opcode, place) ? 1 : 0;
  }
}
