import type { Trouble } from '../session/mishap';
import type { Program } from '../session/program';
import { describeAt, describePanic } from './panic';

const ADVICE: Partial<Record<Trouble['kind'], string>> = {
  exit: 'If this exit is expected, claim it with toHaveExited.',
  unsupported:
    "So this test's verdict cannot be trusted. If that does not matter here, claim it with " +
    "toHaveFaulted('unsupported'), or boot with ignoreFaults: ['unsupported'].",
};

export const adviceFor = ({ kind }: Trouble): string =>
  ADVICE[kind] ?? 'If this panic is expected, claim it with toHavePanicked, or boot with allowPanic.';

export function describeTrouble(program: Program, trouble: Trouble): string {
  const { frame, message } = trouble;
  switch (trouble.kind) {
    case 'exit':
      return describeAt(program, trouble, `The ROM exited in frame ${frame} with ${message}`);
    case 'unsupported':
      return describeAt(program, trouble, `In frame ${frame} the ROM used something that is unsupported: ${message}`);
    default:
      return describePanic(program, trouble);
  }
}
