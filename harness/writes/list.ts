import type { SourceLine, Write } from '../base/records';
import type { Session } from '../session/session';
import { TraceReader } from './reader';
import { PHASES, WRITERS, type RegisterWrite } from '../trace/register-write';
import type { NamedRegister } from '../trace/register-map';
import { WriteSources } from './sources';

const MAX_LISTED = 200_000;

/** The newest writes to one register, recovering dropped ones; or with no register, all that the trace holds. */
export function newestWrites(
  session: Session,
  register: NamedRegister | undefined,
  most = MAX_LISTED,
): RegisterWrite[] {
  const reader = register ? new TraceReader(session, [register]) : new TraceReader(session).skipDropped();
  const writes: RegisterWrite[] = [];
  reader.readAll((write) => {
    if (writes.push(write) === 2 * most) writes.splice(0, most);
  });
  return writes.slice(-most);
}

/** As `Machine.writes` gives them. `source` is looked up when it is first read. */
export function publish(session: Session, writes: readonly RegisterWrite[]): Write[] {
  const sources = new WriteSources(session, writes);
  return writes.map((write) => ({
    register: write.name,
    address: write.address,
    value: write.value,
    width: write.width,
    fields: write.fields,
    frame: write.raw.frame,
    scanline: write.raw.scanline,
    during: PHASES[write.raw.phase],
    cycle: write.raw.cycle,
    pc: write.raw.pc,
    by: WRITERS[write.raw.by],
    get source(): SourceLine | undefined {
      return sources.of(write);
    },
  }));
}
