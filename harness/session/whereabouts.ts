import type { StackFrame } from '../base/records';
import { hangs } from '../parts';
import { backtrace } from '../symbols/unwind/backtrace';
import { describeEmptySockets } from './empty-sockets';
import type { Session } from './session';

/** Where a program is, and what it is doing there. */
export interface Whereabouts {
  readonly backtrace: readonly StackFrame[];
  /** Sentences. */
  readonly wait: readonly string[];
  readonly lacksDisc: boolean;
  readonly emptySockets: readonly string[];
}

export function whereaboutsOf({ core, program }: Session): Whereabouts {
  const lacksDisc = core.underWay().lacksDisc === true;
  return {
    backtrace: backtrace(core, program.symbols),
    wait: hangs().describeWait(program),
    lacksDisc,
    emptySockets: describeEmptySockets(core),
  };
}
