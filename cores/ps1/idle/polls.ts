import type { Width } from '../../core';
import { destinationOf, Funct, functOf, Opcode, opcodeOf, reads, rsOf, rtOf, unsignedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { physical } from '../bus/address';
import type { Mainboard } from '../mainboard';

/** How long the hardware registers that a round reads will give it the same. Bits that it masks off do not count. */
export class Polls {
  private stableUntil = Infinity;
  /** The last word that was read, while it is in `register` and nothing has used it. */
  private register = Reg.Zero;
  private address = 0;
  private wholeUntil = Infinity;

  constructor(private readonly board: Mainboard) {}

  begin(): void {
    this.stableUntil = this.wholeUntil = Infinity;
    this.register = Reg.Zero;
  }

  /** Before a load. False if it has a side effect. */
  read(register: Reg, address: number, width: Width): boolean {
    const { space } = this.board;
    const port = space.portOf(address);
    this.settle(this.wholeUntil);
    this.wholeUntil = space.io.stableUntil(port, physical(address), width);
    this.address = address;
    if (width === 32 && port.width === 32) this.register = register;
    return this.wholeUntil > 0;
  }

  /** Before each instruction. */
  use(word: number, r: Int32Array): void {
    const { register, address, wholeUntil, board } = this;
    if (register === Reg.Zero || (!reads(word, register) && destinationOf(word) !== register)) return;
    const masksInPlace = reads(word, register) && destinationOf(word) === register && board.scheduler.now < wholeUntil;
    const bits = masksInPlace ? maskOf(word, register, r) : -1;
    this.settle(bits === -1 ? wholeUntil : board.space.portOf(address).device.stableUntil(physical(address), bits));
  }

  /** Gives the first cycle at which something that the round depends on may change. */
  end(): number {
    return Math.min(this.stableUntil, this.wholeUntil);
  }

  private settle(until: number): void {
    this.stableUntil = Math.min(this.stableUntil, until);
    this.wholeUntil = Infinity;
    this.register = Reg.Zero;
  }
}

/** The bits of a register that an instruction lets through. */
function maskOf(word: number, register: number, r: Int32Array): number {
  if (opcodeOf(word) === Opcode.Andi) return unsignedOf(word);
  if (opcodeOf(word) !== Opcode.Special || functOf(word) !== Funct.And || rsOf(word) === rtOf(word)) return -1;
  return r[rsOf(word) === register ? rtOf(word) : rsOf(word)];
}
