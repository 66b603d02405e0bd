import type { MemoryUse } from '../base/records';
import type { Session } from '../session/session';
import { cached } from '../symbols/lazy';
import { Sanitizer } from './sanitizer';
import { framesOf } from './wording';

const followers = new WeakMap<Session, () => Session>();

/** A session with no sanitizer is run again with one that reports nothing. */
function watched(session: Session): Session {
  if (session.sanitizer) return session;
  const prepare = (again: Session): void => void (again.sanitizer = Sanitizer.start(again, session.settings.allocator));
  return cached(followers, session, () => session.follow(prepare))();
}

export function memoryUseOf(asked: Session): MemoryUse {
  const { core, program, sanitizer } = watched(asked);
  const { heap } = sanitizer as Sanitizer;
  const { stackTop, lowestStack } = core.probes.shadow;
  return {
    stackPeak: stackTop - lowestStack,
    heapPeak: heap.peak,
    heapInUse: heap.inUse,
    blocks: heap.live.map(({ start, end, made }) => ({
      address: start,
      size: end - start,
      frame: made.frame,
      backtrace: framesOf(program, made.calls),
    })),
  };
}
