import type { Emitter } from '../../compiler/emitter';
import type { Site } from '../../compiler/sites';
import { Cell } from './cells';
import { MAX_WORDS } from './plan';
import type { Timeline } from './timeline';

/** For the sanitizer, the GTE, the address and the store queue. */
const MAX_GUARDS = 4 * MAX_WORDS;

/** The words of a way out. */
const enum Exit {
  Site,
  Cycles,
  /** The times that their cells have yet to be told. */
  Bus,
  Load,
  InSlot,
  Count,
}

/**
 * A block's ways out to the interpreter. A guard is an `if` around all the rest of the block, and its exit comes after
 * that. So what nearly always runs lies in one piece, with no jump over an exit.
 */
export class Exits {
  private end = 0;
  private readonly words = new Int32Array(Exit.Count * (MAX_GUARDS + 1));

  constructor(
    private readonly code: Emitter,
    private readonly time: Timeline,
    private readonly block: { saveBranch(): void },
  ) {}

  /** Takes a condition from the stack. Unless it holds, the interpreter goes on at `site`. */
  guard(site: Site, inSlot: boolean): void {
    this.note(site, inSlot);
    this.end += Exit.Count;
    this.code.if();
  }

  /** The same with no condition. */
  take(site: Site, inSlot: boolean): void {
    this.note(site, inSlot);
    this.write(this.end);
  }

  /** After the block's last jump. */
  close(): void {
    while (this.end > 0) {
      const exit = (this.end -= Exit.Count);
      this.code.end();
      if (exit === 0 || !this.isLikeOuter(exit)) this.write(exit);
    }
  }

  private note(site: Site, inSlot: boolean): void {
    const { words, end, time } = this;
    words[end + Exit.Site] = site;
    words[end + Exit.Cycles] = time.cycles;
    words[end + Exit.Bus] = time.untoldBus;
    words[end + Exit.Load] = time.load.untold;
    words[end + Exit.InSlot] = Number(inSlot);
  }

  private isLikeOuter(exit: number): boolean {
    for (let at = exit; at < exit + Exit.Count; at++) if (this.words[at] !== this.words[at - Exit.Count]) return false;
    return true;
  }

  private write(exit: number): void {
    const { words, time } = this;
    if (words[exit + Exit.InSlot]) this.block.saveBranch();
    time.write(Cell.BusFree, words[exit + Exit.Bus]);
    time.write(Cell.LoadDone, words[exit + Exit.Load]);
    this.code.interpret(words[exit + Exit.Site], words[exit + Exit.Cycles]);
  }
}
