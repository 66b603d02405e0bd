import { type Flow, type ReadCode, signExtend } from '../architecture';

const ALWAYS = 0xe;

function thumbFlow(read: ReadCode, address: number): Flow {
  const opcode = read(address, 2);
  const after = (bits: number): number => address + 4 + 2 * signExtend(opcode, bits);
  if (opcode >= 0xd000 && opcode < 0xde00) return { size: 2, kind: 'jump', target: after(8), isConditional: true };
  if (opcode >> 11 === 0b11100) return { size: 2, kind: 'jump', target: after(11) };
  if (opcode >> 11 === 0b11110) {
    const target = address + 4 + (signExtend(opcode, 11) << 12) + 2 * (read(address + 2, 2) & 0x7ff);
    return { size: 4, kind: 'call', target };
  }
  if (opcode >> 11 === 0b01001) return { size: 2, literal: address - (address % 4) + 4 + 4 * (opcode & 0xff) };
  if (opcode >> 8 === 0xde) return { size: 2, kind: 'trap' };
  const [isPopPc, isBx, isMovePc] = [opcode >> 8 === 0xbd, opcode >> 7 === 0x8e, (opcode & 0xff87) === 0x4687];
  return isPopPc || isBx || isMovePc ? { size: 2, kind: 'return' } : { size: 2 };
}

function armFlow(read: ReadCode, address: number): Flow {
  const opcode = read(address, 4);
  const plain = { size: 4, isConditional: opcode >>> 28 !== ALWAYS };
  const matches = (mask: number, bits: number): boolean => (opcode & mask) === bits;
  if (matches(0x0e000000, 0x0a000000))
    return { ...plain, kind: opcode & (1 << 24) ? 'call' : 'jump', target: address + 8 + 4 * signExtend(opcode, 24) };
  if (matches(0x0fff0000, 0x059f0000)) return { ...plain, literal: address + 8 + (opcode & 0xfff) };
  if (matches(0x0ff000f0, 0x07f000f0)) return { ...plain, kind: 'trap' };
  const [isBx, isPopPc] = [matches(0x0ffffff0, 0x012fff10), matches(0x0e108000, 0x08108000)];
  if (!isBx && !isPopPc && !matches(0x0c10f000, 0x0410f000)) return plain;
  // After `mov lr, pc`, a jump is a call.
  return { ...plain, kind: (read(address - 4, 4) & 0x0fffffff) === 0x01a0e00f ? 'call' : 'return' };
}

/** Bit 0 of the address says that it is Thumb code. */
export const flowAt = (read: ReadCode, address: number): Flow =>
  address % 2 === 1 ? thumbFlow(read, address - 1) : armFlow(read, address);
