import { hex } from '../../base/format';
import type { Session } from '../../session/session';
import { architectureOf } from '../../consoles/cpu';
import { isUsers } from '../../symbols/sources';
import type { Span } from '../../symbols/spans';
import { FIRMWARE } from '../profile/call-tree';
import { gaps } from './intervals';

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

/** Runs `session` through `span`, which is whole frames, and gives what it did when it was not idle, most first. */
export function functionsIn(session: Session, span: Span, idle: readonly Span[]): FunctionLoad[] {
  while (session.core.cycles < span.start) session.runFrame();
  const { core } = session;
  const busy = gaps(span, idle);
  const cyclesAt = new Map<number, number>();
  let [lastPc, lastTime] = [core.cpu.pc, span.start];
  let next = 0;
  const instruction = (pc: number): void => {
    const now = core.cycles;
    while (next < busy.length && busy[next].end <= lastTime) next++;
    const cycles = next < busy.length ? Math.min(now, busy[next].end) - Math.max(lastTime, busy[next].start) : 0;
    if (cycles > 0) cyclesAt.set(lastPc, (cyclesAt.get(lastPc) ?? 0) + cycles);
    [lastPc, lastTime] = [pc, now];
  };
  session.observer = { instruction };
  while (core.cycles < span.end) session.runFrame();
  instruction(0);

  const { symbols } = session.program;
  const functions = new Map<string, Omit<FunctionLoad, 'share'>>();
  for (const [pc, cycles] of [...cyclesAt].sort(([, a], [, b]) => b - a)) {
    const frames = symbols?.framesAt(pc) ?? [];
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
