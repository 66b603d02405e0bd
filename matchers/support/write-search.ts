/** Looks through all of a machine's writes, the dropped ones and those still to come included. */
import { printable } from '../../harness/base/format';
import { describePlace } from '../../harness/messages/panic';
import type { Session } from '../../harness/session/session';
import { describeWrite, isPacketBody } from '../../harness/trace/describe';
import { TraceReader } from '../../harness/writes/reader';
import type { NamedRegister } from '../../harness/trace/register-map';
import { PHASES, type RegisterWrite } from '../../harness/trace/register-write';
import { WriteSources } from '../../harness/writes/sources';
import { listed } from '../../harness/messages/summary';
import type { Within } from '../options';
import type { Subject } from './subject';
import type { WritePattern } from './write-pattern';

const SHOWN = 5;

/** A tally over writes that never changes an earlier tally, since the newest writes may be counted twice. */
export interface Search<Tally> {
  readonly registers: readonly NamedRegister[];
  readonly start: Tally;
  add(tally: Tally, write: RegisterWrite): Tally;
  holds(tally: Tally): boolean;
  /** Whether, once it holds for some of the writes, it holds for all. Then dropped ones may not be needed. */
  readonly isMonotone: boolean;
}

export function search<Tally>(
  subject: Subject,
  options: Within,
  { registers, start, add, holds, isMonotone }: Search<Tally>,
): { pass: boolean; tally: Tally } {
  const { session } = subject;
  const follow = (reader: TraceReader): (() => Tally) => {
    let settled = start;
    return () => {
      reader.read((write) => (settled = add(settled, write)));
      return reader.unsettled.reduce(add, settled);
    };
  };
  const kept = follow(new TraceReader(session, registers).skipDropped());
  const needsNoReplay = session.trace.dropped === 0 || (isMonotone && holds(kept()));
  const next = needsNoReplay ? kept : follow(new TraceReader(session, registers));
  let tally = start;
  const pass = subject.eventually(options, () => holds((tally = next())));
  return { pass, tally };
}

export function listWrites(session: Session, heading: string, writes: readonly RegisterWrite[]): string {
  const sources = new WriteSources(session, writes);
  const describe = (write: RegisterWrite): string => {
    const { frame, scanline, phase } = write.raw;
    const source = sources.of(write);
    const place = source ? `, at ${printable(describePlace(source))}` : '';
    return `${describeWrite(write)}\n  in frame ${frame}, scanline ${scanline} (${PHASES[phase]})${place}`;
  };
  return listed(heading, writes.map(describe));
}

/** The writes that come closest to a pattern, each value once; or what was written instead. */
export function listNearest(session: Session, pattern: WritePattern): string {
  const { register } = pattern;
  const best: { write: RegisterWrite; distance: number; key: string }[] = [];
  new TraceReader(session, [register]).readAll((write) => {
    if (isPacketBody(write)) return;
    const distance = pattern.distance(write);
    const key = String(write.packet ?? write.placedValue);
    if (best.some((entry) => entry.key === key) || distance >= (best.at(SHOWN - 1)?.distance ?? Infinity)) return;
    best.push({ write, distance, key });
    best.sort((a, b) => a.distance - b.distance).splice(SHOWN);
  });
  if (best.length > 0)
    return listWrites(
      session,
      `The nearest writes to ${register.name}:`,
      best.map(({ write }) => write),
    );

  const others = new Map<string, RegisterWrite>();
  new TraceReader(session).skipDropped().readAll((write) => isPacketBody(write) || others.set(write.name, write));
  const offBy = ({ address }: RegisterWrite): number => Math.abs(address - register.address);
  const neighbours = [...others.values()].sort((a, b) => offBy(a) - offBy(b)).slice(0, SHOWN);
  if (neighbours.length === 0) return 'The ROM has written to no register.';
  return listWrites(
    session,
    `Nothing was written to ${register.name}. The last writes to the nearest registers:`,
    neighbours,
  );
}
