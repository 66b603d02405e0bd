/** The branches with a condition in a loop, and which ways they have gone. */
import type { Branch, Effects } from '../consoles/waits';
import type { Level, Sources } from './flow';

export class Fork {
  /** What its condition has come from. */
  sources: Sources = 0n;
  /** Less what it only compares with itself, as in `count < countAtEntry + 1`. */
  absolute: Sources = 0n;
  /** Whether it is in a function that the loop calls. */
  isInCallee = false;
  /** How often it has led to each address. */
  readonly ways = new Map<number, number>();
  /** Of its instruction, but for the condition. */
  readonly effects: Effects;

  constructor(
    readonly pc: number,
    readonly branch: Branch,
    effects: Effects,
  ) {
    const isOther = (register: number): boolean => !branch.conditions.includes(register);
    this.effects = { ...effects, reads: effects.reads.filter(isOther), steers: effects.steers.filter(isOther) };
  }

  /** For one that has gone only one way. */
  get otherWay(): number | undefined {
    return this.ways.has(this.branch.next) ? this.branch.target : this.branch.next;
  }

  /** Whether it would go back to try again, and has not had to. */
  get isUnusedRetry(): boolean {
    return this.ways.size === 1 && (this.otherWay ?? Infinity) <= this.pc;
  }

  /** Before it executes. */
  see(level: Level, isInCallee: boolean): void {
    this.isInCallee ||= isInCallee;
    const { conditions, isComparison } = this.branch;
    const common = isComparison ? level.registers[conditions[0]] & level.registers[conditions[1]] : 0n;
    for (const register of conditions) {
      this.sources |= level.registers[register];
      this.absolute |= level.registers[register] & ~(level.shared[register] | common);
    }
  }

  went(address: number): void {
    this.ways.set(address, (this.ways.get(address) ?? 0) + 1);
  }

  wentBothWays(times: number): boolean {
    return this.ways.size > 1 && Math.min(...this.ways.values()) >= times;
  }
}
