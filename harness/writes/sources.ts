import { Writer } from '../../cores/core';
import type { SourceLine } from '../base/records';
import type { Session } from '../session/session';
import type { RegisterWrite } from '../trace/register-write';

/**
 * The user's own line for each of a list of writes. Mostly the store's address tells it. Where the store lies in
 * a library function that was not inlined, or in an overlay, it takes the call stack, so the run is replayed, once for the list.
 */
export class WriteSources {
  private readonly byPc = new Map<number, SourceLine | undefined>();
  private byIndex: Map<number, SourceLine | undefined> | undefined;

  constructor(
    private readonly session: Session,
    private readonly writes: readonly RegisterWrite[],
  ) {}

  of({ raw }: RegisterWrite): SourceLine | undefined {
    return this.direct(raw.pc) ?? (this.byIndex ??= this.fromStacks()).get(raw.index);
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
