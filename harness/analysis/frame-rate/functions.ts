import { hex } from '../../base/format';
import { architectureOf } from '../../consoles/cpu';
import { isUsers } from '../../symbols/sources';
import type { Span } from '../../symbols/spans';
import { FIRMWARE } from '../profile/call-tree';
import { functionsAt } from '../profile/names';
import type { Rewind } from './rewind';

export interface FunctionLoad {
  /** Its address, where there is no symbol. */
  readonly name: string;
  readonly file?: string;
  /** Its busiest line. */
  readonly line?: number;
  readonly cycles: number;
  /** Of the frame's cycles. */
  readonly share: number;
}

/** With no symbols, cycles are counted by blocks of addresses. */
const BLOCK_SIZE = 0x100;

/** What the program did in the `busy` parts of `span`, most first. */
export function functionsIn(rewind: Rewind, span: Span, busy: readonly Span[]): FunctionLoad[] {
  const cyclesAt = new Map<number, number>();
  let [lastPc, lastTime, next] = [0, span.start, 0];
  const reach = (pc: number, now: number): void => {
    while (next < busy.length && busy[next].end <= lastTime) next++;
    const cycles = next < busy.length ? Math.min(now, busy[next].end) - Math.max(lastTime, busy[next].start) : 0;
    if (cycles > 0) cyclesAt.set(lastPc, (cyclesAt.get(lastPc) ?? 0) + cycles);
    [lastPc, lastTime] = [pc, now];
  };
  const session = rewind.look(span, ({ core }) => {
    lastPc = core.cpu.pc;
    return { instruction: (pc) => reach(pc, core.cycles) };
  });
  const { core } = session;
  reach(0, core.cycles);

  const { symbols } = session.program;
  const functions = new Map<string, Omit<FunctionLoad, 'share'>>();
  for (const [pc, cycles] of [...cyclesAt].sort(([, a], [, b]) => b - a)) {
    const frames = symbols ? functionsAt(symbols, pc, new Set()) : [];
    // An iterator's `next` that was inlined into the user's loop is that loop's time.
    const { function: known, file, line } = frames.find(isUsers) ?? frames.at(-1) ?? {};
    const name = architectureOf(core).isFirmware(pc) ? FIRMWARE : (known ?? hex(pc - (pc % BLOCK_SIZE)));
    const earlier = functions.get(name);
    functions.set(name, { name, file, line, ...earlier, cycles: cycles + (earlier?.cycles ?? 0) });
  }
  return [...functions.values()]
    .map((load) => ({ ...load, share: load.cycles / (span.end - span.start) }))
    .sort((a, b) => b.cycles - a.cycles);
}
