import type { Undo } from '../base/emitter';
import type { Session } from '../session/session';

/** As `Session.follow`, for watching that is slow: `watch` is called only when frame `first` is about to run. */
export function watchFrom(
  session: Session,
  first: number,
  watch: (again: Session) => void,
): (lastFrame?: number) => Session {
  const prepare = (again: Session): void => {
    const begin = (): void => {
      if (again.core.frame + 1 < first) return;
      stopWaiting();
      watch(again);
    };
    const stopWaiting: Undo = again.on('frame', begin);
    begin();
  };
  return session.follow(prepare, session.checkpointBefore(first)?.session);
}
