/** A CPU as GDB knows it. */
import type { Core } from '../../cores/core';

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

export const series = (
  feature: string,
  first: number,
  names: readonly string[],
  more?: Partial<Register>,
): Register[] => names.map((name, i) => ({ name, number: first + i, feature: `org.gnu.gdb.${feature}`, ...more }));

export const numbered = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => prefix + i);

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
