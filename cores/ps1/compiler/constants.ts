import { destinationOf, Opcode, opcodeOf, rsOf, signedOf, unsignedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';

/** The registers in which a block's instructions so far always leave the same: most often halves of an address. */
export class Constants {
  /** A bit for each. */
  private known = 0;
  private readonly values = new Int32Array(Reg.Ra + 1);

  clear(): void {
    this.known = 1 << Reg.Zero;
  }

  has(register: Reg): boolean {
    return register <= Reg.Ra && (this.known & (1 << register)) !== 0;
  }

  of(register: Reg): number {
    return this.values[register];
  }

  /** Whether an instruction gives a constant, and does nothing else. A sum of its own moves the stack. */
  decides(word: number): boolean {
    const opcode = opcodeOf(word);
    if (opcode === Opcode.Addiu) return this.has(rsOf(word)) && rsOf(word) !== (Reg.Sp as number);
    return opcode === Opcode.Lui || (opcode === Opcode.Ori && this.has(rsOf(word)));
  }

  resultOf(word: number): number {
    const opcode = opcodeOf(word);
    if (opcode === Opcode.Lui) return word << 16;
    const source = this.values[rsOf(word)];
    return opcode === Opcode.Ori ? source | unsignedOf(word) : (source + signedOf(word)) | 0;
  }

  /** After each instruction. */
  follow(word: number): void {
    const register = destinationOf(word);
    if (register === (Reg.Zero as number)) return;
    if (this.decides(word)) {
      this.values[register] = this.resultOf(word);
      this.known |= 1 << register;
    } else this.known &= ~(1 << register);
  }
}
