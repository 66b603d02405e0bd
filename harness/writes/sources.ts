import { Writer } from '../../cores/core';
import type { SourceLine } from '../base/records';
import type { Session } from '../session/session';
import { cached } from '../symbols/lazy';
import type { RegisterWrite } from '../trace/register-write';

const MAX_SINGLES = 3;

/**
 * The user's own line for each of a list of writes. Mostly the store's address tells it. Where the store lies in
 * a library function that was not inlined, or in an overlay, it takes the call stack, and so a replay: a quick
 * one for each of the first few that are asked for, and then one for the whole list.
 */
export class WriteSources {
  private readonly singles = new Map<number, SourceLine | undefined>();
  private readonly byPc = new Map<number, SourceLine | undefined>();
  private byIndex: Map<number, SourceLine | undefined> | undefined;

  constructor(
    private readonly session: Session,
    private readonly writes: readonly RegisterWrite[],
  ) {}

  of({ raw }: RegisterWrite): SourceLine | undefined {
    const { session, singles } = this;
    const { symbols } = session.program;
    const direct = this.direct(raw.pc);
    if (direct || !symbols) return direct;
    if (!singles.has(raw.index) && singles.size >= MAX_SINGLES)
      return (this.byIndex ??= this.fromStacks()).get(raw.index);
    return cached(singles, raw.index, () => symbols.blamedLine(session.stackAtStore(raw.pc >>> 0, raw) ?? []));
  }

  private direct(pc: number): SourceLine | undefined {
    const { symbols } = this.session.program;
    if (symbols?.code.isOverlaid(pc)) return undefined;
    if (!this.byPc.has(pc)) this.byPc.set(pc, symbols?.userLine(symbols.framesAt(pc)));
    return this.byPc.get(pc);
  }

  private fromStacks(): Map<number, SourceLine | undefined> {
    const { symbols, core } = this.session.program;
    const lines = new Map<number, SourceLine | undefined>();
    if (!symbols) return lines;
    const wanted = this.writes.filter(({ raw }) => !this.direct(raw.pc));
    const pcs = new Set(wanted.map(({ raw }) => raw.pc));
    // DMA is put down to the store that started it, which is the last one from the same instruction.
    const lastLine = new Map<number, SourceLine | undefined>();
    let next = 0;
    this.session.replay((again) => {
      again.on('write', (pc, by) => {
        if (by !== Writer.Dma && pcs.has(pc)) lastLine.set(pc, symbols.blamedLine(symbols.backtrace(core)));
        for (; next < wanted.length && wanted[next].raw.index < again.trace.count; next++) {
          lines.set(wanted[next].raw.index, lastLine.get(pc));
        }
      });
    });
    return lines;
  }
}
