/** A machine goes on in a new session when a replay restarts it, or when linking moves it to another core. */
import type { Undo } from '../base/emitter';
import type { Session } from './session';

/** Calls `watch` for this session, and for each that takes its place, having undone the last. */
export function onward(session: Session, watch: (session: Session) => Undo | undefined): Undo {
  const undo = watch(session);
  const stopListening = session.on('replaced', (next) => {
    stop();
    stop = onward(next, watch);
  });
  let stop = (): void => {
    stopListening();
    undo?.();
  };
  return () => stop();
}

/** False after a restart that has started another disc's program. */
export const hasSameCode = (a: Session, b: Session): boolean =>
  a.program.symbols?.elf.name === b.program.symbols?.elf.name;

/** Mocks stay in force for as long as the program is the same, and `onward` watchers go along. */
export function handOver(session: Session, next: Session): void {
  for (const mock of hasSameCode(session, next) ? (session.standIns?.mocks ?? []) : []) {
    const { name, addresses } = mock;
    if (!addresses.every((address) => next.standIns?.watched.has(address)))
      next.perform({ kind: 'mock', name, addresses });
    next.standIns?.add(mock);
  }
  session.events.emit('replaced', next);
}
