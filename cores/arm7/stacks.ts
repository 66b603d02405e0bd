import { Bank } from './banks';

/** The words that tell compiled code whether a push may need `Stacks.lower`. */
export const enum StackWatch {
  /** The address below which the current stack overflows. */
  Floor,
  /** All ones once the current stack's top is known, and 0 until then. */
  IsKnown,
  Count,
}

/** What a stack has grown into. */
export const enum Victim {
  None,
  Data,
  MainStack,
  InterruptStack,
  SupervisorStack,
}

/** The other modes have no use on this CPU but as spare registers. */
const hasStack = (bank: Bank): boolean => bank === Bank.User || bank === Bank.Irq || bank === Bank.Supervisor;

/** Finds where each mode's stack begins, which is where it is first pushed to, and so when one grows into the next. */
export class Stacks {
  /** The lowest address that any stack may use, or 0. */
  limit = 0;
  /** By bank; a top is 0 until it is known. */
  private readonly tops = new Int32Array(Bank.Count);
  private readonly floors = new Int32Array(Bank.Count);
  private bank = Bank.User;

  constructor(readonly watch: Int32Array) {}

  setLimit(address: number): void {
    this.limit = address;
    this.findFloors();
  }

  select(bank: Bank): void {
    this.bank = bank;
    this.watch[StackWatch.Floor] = this.floors[bank];
    this.watch[StackWatch.IsKnown] = this.tops[bank] !== 0 ? -1 : 0;
  }

  /** The program has entered IRQ mode by itself. With nothing on that stack, this is start-up code placing them all. */
  enterIrqMode(sp: number): void {
    if (sp < this.tops[Bank.Irq]) return;
    this.tops.fill(0);
    this.findFloors();
  }

  /** Unless this holds, `lower` has nothing to do. */
  mayOverflowAt(sp: number): boolean {
    return sp < this.watch[StackWatch.Floor] || this.watch[StackWatch.IsKnown] === 0;
  }

  /** The current stack's pointer goes down `from` one address `to` another. `mainSp` is that of the User bank. */
  lower(from: number, to: number, mainSp: number): Victim {
    const { tops, bank } = this;
    if (tops[bank] === 0) {
      tops[bank] = from;
      this.findFloors();
    }
    const floor = this.floors[bank];
    if (to >= floor || from < floor || to < 0) return Victim.None;
    if (floor === this.limit) return Victim.Data;
    if (bank !== Bank.User && floor === tops[Bank.User]) return mainSp < floor ? Victim.MainStack : Victim.None;
    return bank !== Bank.Irq && floor === tops[Bank.Irq] ? Victim.InterruptStack : Victim.SupervisorStack;
  }

  private findFloors(): void {
    const { tops, floors } = this;
    floors.fill(this.limit);
    for (let bank = 0; bank < Bank.Count; bank++) {
      for (let other = 0; other < Bank.Count; other++) {
        const areStacks = other !== bank && hasStack(bank) && hasStack(other);
        if (areStacks && tops[other] <= tops[bank]) floors[bank] = Math.max(floors[bank], tops[other]);
      }
    }
    this.select(this.bank);
  }
}
