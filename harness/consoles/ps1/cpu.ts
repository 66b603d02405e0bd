import { type Architecture, type Flow, type ReadCode, signExtend } from '../architecture';
import { FrameScan } from '../frame-scan';

const SP = 29;
const RA = 31;
const SR = 32;
const CAUSE = 36;
const PC = 37;

const INTERRUPTS_ENABLED = 1;
/** In CAUSE; 0 for an interrupt. */
const EXCEPTION_CODE = 0x7c;
const EXCEPTION_VECTOR = 0x80000080;
export const SEGMENT_SIZE = 0x20000000;
const KERNEL_END = 0x10000;
export const BIOS_START = 0x1fc00000;

const enum Op {
  Special,
  RegImm,
  J,
  Jal,
  Beq,
  Bgtz = 7,
  Addi = 8,
  Addiu,
  Sw = 0x2b,
}

const enum Funct {
  Jr = 8,
  Jalr,
  Break = 13,
}

const NOP = 0;
/** In `rt`, this bit makes `bltz` and `bgez` link. */
const LINK = 0x10;
const RETURN_ZERO = [0x03e00008 /* jr ra */, 0x00001025 /* move v0, zero */];

function decode(opcode: number): { op: Op; rs: number; rt: number; funct: Funct; immediate: number } {
  const [rs, rt] = [(opcode >> 21) & 31, (opcode >> 16) & 31];
  return { op: opcode >>> 26, rs, rt, funct: opcode & 63, immediate: signExtend(opcode, 16) };
}

function neverFallsThrough(opcode: number): boolean {
  const { op, rs, rt, funct } = decode(opcode);
  return op === Op.J || (op === Op.Beq && rs === rt) || (op === Op.Special && funct === Funct.Jr);
}

function jumpsToItself(read: ReadCode, address: number): boolean {
  const opcode = read(address, 4);
  const { op, rs, rt, immediate } = decode(opcode);
  const isLoop = op === Op.J ? opcode << 6 === address << 4 : op === Op.Beq && rs === rt && immediate === -1;
  return isLoop && read(address + 4, 4) === NOP;
}

function flowAt(read: ReadCode, address: number): Flow {
  const opcode = read(address, 4);
  const { op, rt, funct, immediate } = decode(opcode);
  const size = 8;
  if (op === Op.Special && funct === Funct.Break) return { size: 4, kind: 'trap' };
  if (op === Op.Special && (funct === Funct.Jr || funct === Funct.Jalr))
    return { size, kind: funct === Funct.Jr ? 'return' : 'call' };
  if (op === Op.Special || op > Op.Bgtz) return { size: 4 };
  const kind = op === Op.Jal || (op === Op.RegImm && rt & LINK) ? 'call' : 'jump';
  if (op === Op.J || op === Op.Jal)
    return { size, kind, target: address - (address % 2 ** 28) + ((opcode << 6) >>> 4) };
  return {
    size,
    kind,
    target: address + 4 + 4 * immediate,
    isConditional: kind === 'jump' && !neverFallsThrough(opcode),
  };
}

export const R3000: Architecture = {
  firstArgument: 4,
  firstResult: 2,
  stackPointer: SP,
  returnAddress: RA,
  calleeSaved: [16, 17, 18, 19, 20, 21, 22, 23, 28, 30],
  largestStructResult: 0,
  homeSpace: 16,
  programCounter: PC,
  returnZero: RETURN_ZERO,
  // The CPU divides 32-bit numbers itself. A 64-bit divisor is in a2 and a3.
  division: {
    routines: ['__divdi3', '__udivdi3', '__moddi3', '__umoddi3', '__divmoddi4', '__udivmoddi4'],
    divisor: [6, 7],
  },

  callBefore(read, returnAddress) {
    if (returnAddress % 4 !== 0) return undefined;
    const { op, rt, funct } = decode(read(returnAddress - 8, 4));
    const isCall = op === Op.Jal || (op === Op.Special && funct === Funct.Jalr) || (op === Op.RegImm && rt & LINK);
    return isCall ? returnAddress - 8 : undefined;
  },

  scanFrame(read, entry, pc) {
    const scan = new FrameScan(SP);
    let inLastDelaySlot = false;
    for (let address = entry; address < pc; address += 4) {
      const opcode = read(address, 4);
      const { op, rs, rt, immediate } = decode(opcode);
      if (rs === SP && rt === SP && (op === Op.Addiu || op === Op.Addi)) scan.move(immediate);
      if (rs === SP && op === Op.Sw) scan.save(rt, immediate);
      if (inLastDelaySlot) scan.leave();
      inLastDelaySlot = neverFallsThrough(opcode);
    }
    return scan.rule;
  },

  isEndlessLoop: (read, pc) => jumpsToItself(read, pc) || jumpsToItself(read, pc - 4),

  flowAt,

  isFirmware: (address) => address % SEGMENT_SIZE < KERNEL_END || address % SEGMENT_SIZE >= BIOS_START,

  isServingInterrupt: (cpu) => (cpu.get(SR) & INTERRUPTS_ENABLED) === 0,

  interruptAt(cpu, pc) {
    if (pc !== EXCEPTION_VECTOR || cpu.get(CAUSE) & EXCEPTION_CODE) return undefined;
    const stack = cpu.get(SP);
    return () => (cpu.get(SR) & INTERRUPTS_ENABLED) !== 0 && cpu.get(SP) === stack;
  },
};
