import { Mode, Reg } from './psr';

export const enum Bank {
  User,
  Fiq,
  Irq,
  Supervisor,
  Abort,
  Undefined,
  Count,
}

const FIRST_BANKED = 8;
const PER_BANK = 8;
export const PARKED_WORDS = Bank.Count * PER_BANK;

export function bankOf(mode: number): Bank {
  switch (mode) {
    case Mode.Irq:
      return Bank.Irq;
    case Mode.Supervisor:
      return Bank.Supervisor;
    case Mode.Fiq:
      return Bank.Fiq;
    case Mode.Abort:
      return Bank.Abort;
    case Mode.Undefined:
      return Bank.Undefined;
    default:
      return Bank.User;
  }
}

/** The lowest register of which a bank has a copy of its own. */
export const firstOwnRegister = (bank: Bank): number => (bank === Bank.Fiq ? FIRST_BANKED : Reg.Sp);

const slot = (bank: Bank, register: number): number =>
  (register >= Reg.Sp || bank === Bank.Fiq ? bank : Bank.User) * PER_BANK + register - FIRST_BANKED;

/** The registers of the modes that the CPU is not in, and every mode's SPSR. */
export class Banks {
  current = Bank.User;
  readonly spsr = new Int32Array(Bank.Count);
  readonly parked = new Int32Array(PARKED_WORDS);

  constructor(
    private readonly r: Int32Array,
    private readonly stacks: { select(bank: Bank): void },
  ) {}

  select(bank: Bank): void {
    const { current } = this;
    if (bank === current) return;
    if (bank === Bank.Fiq || current === Bank.Fiq) for (let i = FIRST_BANKED; i < Reg.Sp; i++) this.swap(i, bank);
    this.swap(Reg.Sp, bank);
    this.swap(Reg.Lr, bank);
    this.current = bank;
    this.stacks.select(bank);
  }

  /** A register as the modes of `bank` see it. */
  get(bank: Bank, register: number): number {
    'use inline';
    const live =
      register < FIRST_BANKED || register === Reg.Pc || slot(bank, register) === slot(this.current, register);
    return live ? this.r[register] : this.parked[slot(bank, register)];
  }

  private swap(register: number, bank: Bank): void {
    'use inline';
    this.parked[slot(this.current, register)] = this.r[register];
    this.r[register] = this.parked[slot(bank, register)];
  }
}
