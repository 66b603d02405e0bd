import { Mode, Psr } from '../../../cores/arm7/psr';
import { type Architecture, type FrameRule, type ReadCode, signExtend } from '../architecture';
import { FrameScan } from '../frame-scan';
import { flowAt } from './flow';

export const BIOS_SIZE = 0x4000;
const EWRAM_END = 0x02040000;

const SP = 13;
const LR = 14;
const PC = 15;
export const CPSR = 25;
const ALWAYS = 0xe;
const IRQ_VECTOR = 0x18;

/** An instruction's fixed bits, and their values. */
type Pattern = readonly [mask: number, bits: number];
const is = (opcode: number, [mask, bits]: Pattern): boolean => (opcode & mask) >>> 0 === bits;

const THUMB = {
  push: [0xfe00, 0xb400],
  pop: [0xfe00, 0xbc00],
  addToSp: [0xff80, 0xb000],
  subtractFromSp: [0xff80, 0xb080],
  addRegisterToSp: [0xffc7, 0x4485],
  loadLiteral: [0xf800, 0x4800],
  branch: [0xf800, 0xe000],
  branchExchange: [0xff87, 0x4700],
  callSuffix: [0xf800, 0xf800],
  movePc: [0xff87, 0x4687],
} as const satisfies Record<string, Pattern>;

/** Less the condition. */
const ARM = {
  push: [0x0fff0000, 0x092d0000],
  pop: [0x0fff0000, 0x08bd0000],
  pushOne: [0x0fff0fff, 0x052d0004],
  popOne: [0x0fff0fff, 0x049d0004],
  addToSp: [0x0ffff000, 0x028dd000],
  subtractFromSp: [0x0ffff000, 0x024dd000],
  branch: [0x0f000000, 0x0a000000],
  call: [0x0f000000, 0x0b000000],
  branchExchange: [0x0ffffff0, 0x012fff10],
  linkByHand: [0x0fffffff, 0x01a0e00f],
} as const satisfies Record<string, Pattern>;

const THUMB_LOOP = 0xe7fe;
const ARM_LOOP = 0xeafffffe;
const ARM_RETURN_ZERO = [0xe3a00000 /* mov r0, #0 */, 0xe12fff1e /* bx lr */];

const registersIn = (list: number): number[] => [...Array(16).keys()].filter((register) => list & (1 << register));

function push(scan: FrameScan, list: number): void {
  const registers = registersIn(list);
  scan.move(-4 * registers.length);
  registers.forEach((register, index) => scan.save(register, 4 * index));
}

function pop(scan: FrameScan, list: number): void {
  scan.move(4 * registersIn(list).length);
  if (list & (1 << PC)) scan.leave();
}

function scanThumb(read: ReadCode, entry: number, pc: number): FrameRule {
  const scan = new FrameScan(SP);
  /** Constants lie between the instructions, and must not be taken for any. */
  const literals = new Set<number>();
  let literal = 0;
  for (let address = entry; address < pc; address += 2) {
    if (literals.has(address - (address % 4))) continue;
    const opcode = read(address, 2);
    const [list, extra] = [opcode & 0xff, (opcode >> 8) & 1];
    if (is(opcode, THUMB.push)) push(scan, list | (extra << LR));
    else if (is(opcode, THUMB.pop)) pop(scan, list | (extra << PC));
    else if (is(opcode, THUMB.addToSp)) scan.move(4 * (opcode & 0x7f));
    else if (is(opcode, THUMB.subtractFromSp)) scan.move(-4 * (opcode & 0x7f));
    else if (is(opcode, THUMB.addRegisterToSp)) scan.move(literal);
    else if (is(opcode, THUMB.branch) || is(opcode, THUMB.branchExchange)) scan.leave();
    else if (is(opcode, THUMB.loadLiteral)) {
      const place = address - (address % 4) + 4 + 4 * (opcode & 0xff);
      literals.add(place);
      literal = read(place, 4) | 0;
    }
  }
  return scan.rule;
}

function scanArm(read: ReadCode, entry: number, pc: number): FrameRule {
  const scan = new FrameScan(SP);
  for (let address = entry; address < pc; address += 4) {
    const opcode = read(address, 4);
    if (opcode >>> 28 !== ALWAYS) continue;
    const rotation = 2 * ((opcode >> 8) & 0xf);
    const immediate = ((opcode & 0xff) >>> rotation) | ((opcode & 0xff) << (32 - rotation));
    const one = 1 << ((opcode >> 12) & 0xf);
    if (is(opcode, ARM.push)) push(scan, opcode & 0xffff);
    else if (is(opcode, ARM.pop)) pop(scan, opcode & 0xffff);
    else if (is(opcode, ARM.pushOne)) push(scan, one);
    else if (is(opcode, ARM.popOne)) pop(scan, one);
    else if (is(opcode, ARM.addToSp)) scan.move(immediate);
    else if (is(opcode, ARM.subtractFromSp)) scan.move(-immediate);
    else if (is(opcode, ARM.branch) || is(opcode, ARM.branchExchange)) scan.leave();
  }
  return scan.rule;
}

/** Bit 0 of a function's address or of a return address says that it is Thumb code. */
export const ARM7: Architecture = {
  firstArgument: 0,
  firstResult: 0,
  stackPointer: SP,
  returnAddress: LR,
  calleeSaved: [4, 5, 6, 7, 8, 9, 10, 11],
  largestStructResult: 4,
  homeSpace: 0,
  spareMemoryEnd: EWRAM_END,
  programCounter: PC,
  returnZero: ARM_RETURN_ZERO,
  // The ABI has every routine call a handler for a divisor of 0, so other divisions run at full speed.
  division: { routines: ['__aeabi_idiv0', '__aeabi_ldiv0', '__div0'], divisor: [] },

  callBefore(read, returnAddress) {
    const next = returnAddress - (returnAddress % 2);
    if (next !== returnAddress) {
      const opcode = read(next - 2, 2);
      if (is(opcode, THUMB.callSuffix)) return next - 4;
      return is(opcode, THUMB.branchExchange) || is(opcode, THUMB.movePc) ? next - 2 : undefined;
    }
    if (next % 4 !== 0) return undefined;
    const opcode = read(next - 4, 4);
    const isCall = is(opcode, ARM.call) || is(opcode, ARM.branchExchange) || is(read(next - 8, 4), ARM.linkByHand);
    return isCall ? next - 4 : undefined;
  },

  trampolineCall(read, pc, returnAddress) {
    const call = returnAddress - 5;
    if (call % 2 !== 0 || !is(read(pc, 2), THUMB.branchExchange) || !is(read(call + 2, 2), THUMB.callSuffix))
      return undefined;
    const offset = (signExtend(read(call, 2), 11) << 12) + ((read(call + 2, 2) & 0x7ff) << 1);
    return call + 4 + offset === pc ? call : undefined;
  },

  scanFrame: (read, entry, pc) => (entry % 2 === 1 ? scanThumb(read, entry - 1, pc) : scanArm(read, entry, pc)),

  isEndlessLoop: (read, pc) => read(pc, 2) === THUMB_LOOP || (pc % 4 === 0 && read(pc, 4) === ARM_LOOP),

  flowAt,

  isFirmware: (address) => address < BIOS_SIZE,

  isServingInterrupt: (cpu) => (cpu.get(CPSR) & Psr.Mode) === Mode.Irq,

  interruptAt(cpu, pc) {
    if (pc !== IRQ_VECTOR) return undefined;
    const interrupted = cpu.get(LR) - 4;
    return (next) => next === interrupted;
  },
};
