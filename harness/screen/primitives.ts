import type { Packet } from '../../cores/registers';
import type { SourceLine } from '../base/records';
import { COMMANDED, videoFor } from '../consoles/all-video';
import type { Drawing } from '../consoles/ps1/video';
import type { Commanded } from '../consoles/video';
import type { Driver } from '../session/driver';
import type { RegisterWrite } from '../trace/register-write';
import { TraceReader } from '../writes/reader';
import { buildersOf } from './builders';

/** `source` is looked up when it is first read. */
export type Primitive = Drawing & { readonly source?: SourceLine };

/** How many of the newest writes are read at each try. */
const LOOKS_BACK = [5_000, 40_000, 160_000, Infinity];

function shownWrites(driver: Driver, video: Commanded): RegisterWrite[] {
  const { session, frame } = driver;
  const { width, height } = driver.picture();
  const ports = video.ports.map((name) => session.program.registers.named(name));
  for (let i = 0; ; i++) {
    const first = session.trace.count - LOOKS_BACK[i];
    const reader = new TraceReader(session, ports);
    const painting = video.painting<RegisterWrite>();
    (first > 0 ? reader.skipTo(first) : reader).readAll((write) => {
      if (write.packet && write.raw.frame <= frame) painting.add(write.fields as Packet, write);
    });
    const { items, isWhole } = painting.shown(width, height);
    if (isWhole || first <= 0) return items;
  }
}

export function primitivesOf(driver: Driver): Primitive[] {
  const video = videoFor('primitives()', COMMANDED, driver.session.core);
  const writes = shownWrites(driver, video);
  let sources: (SourceLine | undefined)[] | undefined;
  return writes.map((write, i) => ({
    ...(write.fields as unknown as Drawing),
    get source(): SourceLine | undefined {
      return (sources ??= buildersOf(driver.session, video, writes))[i];
    },
  }));
}
