/** What every time-out tells. */
import { printable } from '../base/format';
import type { Program } from '../session/program';
import type { Session } from '../session/session';
import { type Whereabouts, whereaboutsOf } from '../session/whereabouts';
import { describeStack } from './panic';

export const EMPTY_DRIVE =
  'The program uses the CD-ROM, but the drive is empty: pass `disc`, or `--disc` on the command line.';
const NO_SYMBOLS = 'For its line, put the ELF beside the ROM, or pass `symbols`.';

/** Where the program is and, as far as can be told, what it waits for. Empty once it has exited. */
export const describeWhereabouts = (session: Session): string =>
  session.exitCode === undefined ? wordWhereabouts(session.program, whereaboutsOf(session)) : '';

export function wordWhereabouts(program: Program, whereabouts: Whereabouts): string {
  const { backtrace, wait, lacksDisc, emptySockets } = whereabouts;
  const notes = [
    ...wait,
    ...emptySockets,
    ...(lacksDisc ? [EMPTY_DRIVE] : []),
    ...(program.symbols ? [] : [NO_SYMBOLS]),
  ];
  return printable(['The program is', describeStack(backtrace), ...notes].join('\n'));
}
