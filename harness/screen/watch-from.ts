import type { Session } from '../session/session';

/** As `Session.follow`, for watching that is slow: `watch` is called only when frame `first` is about to run. */
export function watchFrom(
  session: Session,
  first: number,
  watch: (again: Session) => void,
): (lastFrame?: number) => Session {
  const prepare = (again: Session): void => again.afterFrames(first - 1, () => watch(again));
  return session.follow(prepare, session.checkpointBefore(first)?.session);
}
