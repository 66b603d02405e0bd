import type { Register, RegisterTable, Shapes } from '../../cores/registers';
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { unknownName } from '../base/suggest';
import type { Meanings } from '../consoles/platform';

export interface NamedRegister extends Register {
  readonly name: string;
  /** See `Meanings`. */
  readonly meanings?: Shapes;
}

/** A console's register table, by name and by address. */
export class RegisterMap {
  private readonly byName = new Map<string, NamedRegister>();
  private readonly byByte = new Map<number, NamedRegister>();

  constructor(table: RegisterTable, meanings?: Meanings) {
    for (const [name, entry] of Object.entries(table)) {
      const register = { ...entry, name, meanings: meanings?.shapesOf(name) };
      this.byName.set(name.toUpperCase(), register);
      for (let address = entry.address; address < entry.address + entry.width / 8; address++) {
        const earlier = this.byByte.get(address);
        if (!earlier || (earlier.access === 'r' && entry.access !== 'r')) this.byByte.set(address, register);
      }
    }
  }

  get names(): string[] {
    return [...this.byName.values()].map(({ name }) => name);
  }

  /** In any letter case, and with or without the `REG_` that C headers put first. */
  find(name: string): NamedRegister | undefined {
    return this.byName.get(name.toUpperCase().replace(/^REG_/, ''));
  }

  named(name: unknown): NamedRegister {
    if (typeof name !== 'string') throw new InputError(`A register is given by its name, not by ${shown(name)}`);
    const register = this.find(name);
    if (!register) throw new InputError(unknownName('register', name, this.names));
    return register;
  }

  /** Where names share a byte: the first in the table that can be written. */
  at(address: number): NamedRegister | undefined {
    return this.byByte.get(address);
  }
}
