import type { LogRecord } from '../../harness/base/records';
import type { Session } from '../../harness/session/session';

/** Visits every finished record since boot. Those that the ring buffer dropped are made again by a replay. */
export function visitWholeLog(session: Session, visit: (record: LogRecord) => void): void {
  const { monitor } = session;
  if (monitor.dropped > 0) session.replay((again) => again.on('record', visit));
  else monitor.records.slice(0, monitor.unfinished ? -1 : undefined).forEach((record) => visit(record));
}
