/** Hears what a program prints through the A and B vectors, where it is not our kernel that serves them. */
import { Funct, functOf, Opcode, opcodeOf, rsOf, rtOf, signedOf, unsignedOf } from '../r3000/opcodes';
import { Reg } from '../r3000/registers';
import { physical } from './bus/address';
import { BadAddress } from './kernel/guest-memory';
import { KSEG0, Low } from './kernel/layout';
import { formatArguments } from './kernel/libc/format';
import { encodeLatin1 } from './latin1';
import type { Mainboard } from './mainboard';

/** The vector, and then the call's number. */
const enum Call {
  WriteA = 0xa003,
  PutcharA = 0xa03c,
  PutsA = 0xa03e,
  Printf = 0xa03f,
  WriteB = 0xb035,
  PutcharB = 0xb03d,
  PutsB = 0xb03f,
}

const PRINTF_ENTRY = Low.TableA + 4 * 0x3f;
const STANDARD_OUTPUT = 1;
const MAX_TEXT = 0x10000;

export const CALL_VECTORS = [0, 0x80000000, 0xa0000000].flatMap((segment) => [
  segment + Low.VectorA,
  segment + Low.VectorB,
]);

export const isCallVector = (pc: number): boolean => physical(pc) === Low.VectorA || physical(pc) === Low.VectorB;

export class CallVectors {
  /** Where the last call through the A vector returns to. */
  private returnOfA = 0;

  constructor(private readonly board: Mainboard) {}

  /** Before the instruction at a vector executes. */
  reached(pc: number): void {
    const { board } = this;
    // PSYQo can wipe the kernel, and put vectors in its place that only return.
    const isWiped = board.peek(PRINTF_ENTRY, 32) === 0;
    if (!isWiped && board.hasKernel) return;
    const { r } = board.r3000;
    const isA = physical(pc) === Low.VectorA;
    // The A vector may run on into B's, where the call's number means something else.
    if (isA || r[Reg.Ra] !== this.returnOfA) this.listen((physical(pc) << 8) | (r[Reg.T1] & 0xff), isWiped);
    this.returnOfA = isA ? r[Reg.Ra] : 0;
  }

  /** A BIOS sends all its text through putchar. */
  private listen(call: Call, isWiped: boolean): void {
    'use javascript';
    const { host, r3000 } = this.board;
    const [a0, a1, a2] = r3000.r.subarray(Reg.A0);
    if (call === Call.PutcharA || call === Call.PutcharB) host.print(a0 & 0xff);
    else if (!isWiped) return;
    else if (call === Call.PutsA || call === Call.PutsB) this.print(a0, MAX_TEXT, 0);
    else if ((call === Call.WriteA || call === Call.WriteB) && a0 === STANDARD_OUTPUT) this.print(a1, a2);
    else if (call === Call.Printf && !this.leadsIntoProgram()) this.printf();
  }

  /**
   * Whether the A vector, which may run on through B's, passes a call to the program. Its own printf then ends in one
   * of the calls above. Some versions of PSYQo mean to do that, and lose the upper half of the address.
   */
  private leadsIntoProgram(): boolean {
    const values = new Int32Array(Reg.Ra + 1);
    for (let address = Low.VectorA; address < Low.VectorC; address += 4) {
      const word = this.board.peek(address, 32);
      const opcode = opcodeOf(word);
      const isJr = opcode === Opcode.Special && functOf(word) === Funct.Jr;
      if (opcode === Opcode.J || (isJr && values[rsOf(word)] >>> 24 === KSEG0 >>> 24)) return true;
      if (opcode === Opcode.Lui) values[rtOf(word)] = word << 16;
      if (opcode === Opcode.Addiu) values[rtOf(word)] = values[rsOf(word)] + signedOf(word);
      if (opcode === Opcode.Ori) values[rtOf(word)] = values[rsOf(word)] | unsignedOf(word);
    }
    return false;
  }

  private printf(): void {
    const { host, kernel } = this.board;
    try {
      for (const byte of encodeLatin1(formatArguments(kernel.context))) host.print(byte);
    } catch (error) {
      // Nothing on a console would have followed that pointer.
      if (!(error instanceof BadAddress)) throw error;
    }
  }

  private print(address: number, length: number, terminator?: number): void {
    const { board } = this;
    for (let index = 0; index < Math.min(length, MAX_TEXT); index++) {
      const byte = board.peek((address + index) | 0, 8);
      if (byte === terminator) return;
      board.host.print(byte);
    }
  }
}
