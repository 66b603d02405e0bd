/** The line that built a command. For one that DMA sent, that is the last store to its first word, found by two replays. */
import { Writer } from '../../cores/core';
import type { SourceLine } from '../base/records';
import type { Commanded } from '../consoles/video';
import type { Session } from '../session/session';
import type { RegisterWrite } from '../trace/register-write';
import { WriteSources } from '../writes/sources';
import { watchFrom } from './watch-from';

const WORD = 4;
/** Most commands are built a frame or two before they are sent; the rest may be as old as the run. */
const RECENT_FRAMES = 6;

/** Where in RAM each of the writes was read from, by its index in the trace. */
function originsOf(session: Session, { ram }: Commanded, sent: readonly RegisterWrite[]): Map<number, number> {
  const wanted = new Set(sent.map(({ raw }) => raw.index));
  const origins = new Map<number, number>();
  watchFrom(session, sent[0].raw.frame, (again) => {
    // A block's words are all traced first, and then their reads are told in the same order.
    let next = again.trace.count;
    again.on('write', (_, by) => by !== Writer.Dma && (next = again.trace.count));
    again.probing.watch({ ...ram, reads: true }, ({ address, by }) => {
      if (by !== Writer.Dma || next === again.trace.count) return;
      if (wanted.has(next)) origins.set(next, again.core.probes.shadow.offsetOf(address));
      next++;
    });
  })(sent[sent.length - 1].raw.frame);
  return origins;
}

function findStores(
  session: Session,
  { ram }: Commanded,
  origins: Map<number, number>,
  first: number,
  last: number,
): Map<number, SourceLine | undefined> {
  const { symbols, core } = session.program;
  const { shadow } = core.probes;
  const found = new Map<number, SourceLine | undefined>();
  const lastStores = new Map<number, SourceLine | undefined>();
  const waiting = [...origins];
  watchFrom(session, first, (again) => {
    for (const offset of new Set(origins.values())) {
      const address = ram.address + offset - shadow.offsetOf(ram.address);
      again.probing.watch({ address, size: WORD, writes: true }, ({ pc }) => {
        lastStores.set(offset, symbols?.lineOfAccess(pc, core));
      });
    }
    let next = 0;
    again.on('write', () => {
      for (; next < waiting.length && waiting[next][0] < again.trace.count; next++) {
        const [index, offset] = waiting[next];
        if (lastStores.has(offset)) found.set(index, lastStores.get(offset));
      }
    });
  })(last);
  return found;
}

export function buildersOf(
  session: Session,
  video: Commanded,
  writes: readonly RegisterWrite[],
): (SourceLine | undefined)[] {
  const senders = new WriteSources(session, writes);
  const sent = session.program.symbols ? writes.filter(({ raw }) => raw.by === Writer.Dma) : [];
  const builders = new Map<number, SourceLine | undefined>();
  if (sent.length > 0) {
    const origins = originsOf(session, video, sent);
    for (const first of [sent[0].raw.frame - RECENT_FRAMES, 0]) {
      if (origins.size === 0) break;
      for (const [index, line] of findStores(session, video, origins, first, sent[sent.length - 1].raw.frame)) {
        builders.set(index, line);
        origins.delete(index);
      }
    }
  }
  return writes.map((write) => builders.get(write.raw.index) ?? senders.of(write));
}
