import type { Calls } from '../../cores/probes/calls';
import type { Run } from '../../cores/probes/runs';
import type { Undo } from '../base/emitter';
import type { ReadCode } from '../consoles/architecture';
import type { Session } from '../session/session';
import { contains, type Span } from '../symbols/spans';
import { union } from './frame-rate/intervals';

/** As `CodeImage.linked`, for the time at which the runs were made. */
export type Link = (address: number) => number;

export interface LinkedFollower {
  readonly calls?: boolean;
  run(run: Run, link: Link, calls: Calls): void;
  /** What `link` gives may differ from here on. */
  relinked?(): void;
}

/**
 * Follows a session's runs, and tells the overlays that they were in apart. A write is heard of only once it has
 * happened, so a copy of the overlays' memory stays one write behind, until the runs before it have been shown.
 */
export function followLinked(session: Session, follower: LinkedFollower): Undo {
  const { core, probing, program } = session;
  const code = program.symbols?.code;
  const copies = union(code?.overlays.all ?? []).map(({ start, end }): Span & { bytes: Buffer } => {
    const bytes = Buffer.alloc(end - start + 4).map((_, index) => core.peek(start + index, 8)) as Buffer;
    return { start, end, bytes };
  });
  const memory: ReadCode = (address, size) => {
    const copy = copies.find((span) => contains(span, address));
    return copy?.bytes.readUIntLE(address - copy.start, size) ?? 0;
  };
  const link: Link = (address) => code?.linked(address, memory) ?? address;

  const undos = copies.map(({ start, end, bytes }) => {
    const { shadow } = core.probes;
    return probing.watch({ address: start, size: end - start, writes: true }, ({ address, size, value }) => {
      const index = shadow.offsetOf(address) - shadow.offsetOf(start);
      if (index < 0 || bytes.readUIntLE(index, size) === value) return;
      probing.drain();
      follower.relinked?.();
      bytes.writeUIntLE(value, index, size);
    });
  });
  undos.push(probing.follow({ calls: follower.calls, run: (run, calls) => follower.run(run, link, calls) }));
  return () => undos.forEach((undo) => undo());
}
