/** Each console's CPU as GDB knows it. */
import type { ConsoleName, Core } from '../../cores/core';

interface Register {
  readonly name: string;
  /** GDB's number, which is also `CpuPort`'s. */
  readonly number: number;
  readonly feature: string;
  readonly type?: 'code_ptr' | 'data_ptr' | 'ieee_single';
  /** GDB demands it, but the CPU has none. It reads 0. */
  readonly isAbsent?: boolean;
}

export interface Target {
  readonly architecture: string;
  /** In order of number. */
  readonly registers: readonly Register[];
  readonly pcRegister: number;
  /** The bits of an address that are the same in all its segments. */
  readonly addressMask: number;
  /** GDB cannot step on from a branch's delay slot, so the program never stops in one. */
  isDelaySlot(core: Core, pc: number): boolean;
}

const series = (feature: string, first: number, names: readonly string[], more?: Partial<Register>): Register[] =>
  names.map((name, i) => ({ name, number: first + i, feature: `org.gnu.gdb.${feature}`, ...more }));

const numbered = (prefix: string, count: number): string[] => Array.from({ length: count }, (_, i) => prefix + i);

const ARM: Target = {
  architecture: 'armv4t',
  registers: [
    ...series('arm.core', 0, numbered('r', 13)),
    ...series('arm.core', 13, ['sp'], { type: 'data_ptr' }),
    ...series('arm.core', 14, ['lr']),
    ...series('arm.core', 15, ['pc'], { type: 'code_ptr' }),
    ...series('arm.core', 25, ['cpsr']),
  ],
  pcRegister: 15,
  addressMask: 0x0fffffff,
  isDelaySlot: () => false,
};

const enum Mips {
  Special = 0x00,
  /** BcondZ, J, JAL, BEQ, BNE, BLEZ and BGTZ follow Special. */
  LastBranch = 0x07,
  Jr = 0x08,
  Jalr = 0x09,
  FunctionMask = 0x3f,
}

const MIPS: Target = {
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

export const TARGETS: Readonly<Record<ConsoleName, Target>> = { gba: ARM, ps1: MIPS };

/** `target.xml`, which spares the user `set architecture`. */
export function describeTarget({ architecture, registers }: Target): string {
  const tagOf = ({ name, number, type }: Register): string =>
    `<reg name="${name}" bitsize="32" regnum="${number}"${type ? ` type="${type}"` : ''}/>`;
  const features = [...new Set(registers.map(({ feature }) => feature))].map((name) => {
    const tags = registers.filter(({ feature }) => feature === name).map(tagOf);
    return `<feature name="${name}">${tags.join('')}</feature>`;
  });
  return `<?xml version="1.0"?><target><architecture>${architecture}</architecture><osabi>none</osabi>${features.join('')}</target>`;
}
