import { numbered, series, type Target } from '../gdb-target';

const enum Mips {
  Special = 0x00,
  /** BcondZ, J, JAL, BEQ, BNE, BLEZ and BGTZ follow Special. */
  LastBranch = 0x07,
  Jr = 0x08,
  Jalr = 0x09,
  FunctionMask = 0x3f,
}

export const MIPS: Target = {
  architecture: 'mips:3000',
  registers: [
    ...series('mips.cpu', 0, numbered('r', 32)),
    ...series('mips.cp0', 32, ['status']),
    ...series('mips.cpu', 33, ['lo', 'hi']),
    ...series('mips.cp0', 35, ['badvaddr', 'cause']),
    ...series('mips.cpu', 37, ['pc']),
    ...series('mips.fpu', 38, numbered('f', 32), { type: 'ieee_single', isAbsent: true }),
    ...series('mips.fpu', 70, ['fcsr', 'fir'], { isAbsent: true }),
  ],
  pcRegister: 37,
  addressMask: 0x1fffffff,
  isDelaySlot(core, pc) {
    const before = core.peek(((pc - 4) & ~3) >>> 0, 32);
    if (before >>> 26 !== Mips.Special) return before >>> 26 <= Mips.LastBranch;
    return [Mips.Jr, Mips.Jalr].includes(before & Mips.FunctionMask);
  },
};
