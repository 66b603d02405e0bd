/** What every time-out tells. */
import { printable } from '../base/format';
import type { Session } from '../session/session';
import { backtrace } from '../symbols/unwind/backtrace';
import { describeStack } from './panic';

/** Where the program is and, as far as can be told, what it waits for. Empty once it has exited. */
export function describeWhereabouts({ core, program, exitCode }: Session): string {
  if (exitCode !== undefined) return '';
  return printable(`The program is\n${describeStack(backtrace(core, program.symbols))}`);
}
