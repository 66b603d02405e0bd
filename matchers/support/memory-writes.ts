/** `toHaveWritten` for video memory. */
import type { Access } from '../../cores/probes/shadow';
import { grouped, hex, printable } from '../../harness/base/format';
import type { VideoMemoryName } from '../../harness/consoles/video';
import { describePlace } from '../../harness/messages/panic';
import { listed } from '../../harness/messages/summary';
import { screenContents } from '../../harness/parts';
import type { Session } from '../../harness/session/session';
import { PHASES, WRITERS } from '../../harness/trace/register-write';
import type { WriteOptions } from '../options';
import { countOf } from './count';
import type { Verdict } from './define';
import type { Subject } from './subject';

const MEMORIES: readonly VideoMemoryName[] = ['VRAM', 'OAM', 'PALETTE'];
const SHOWN = 5;

export const videoMemoryNamed = (name: unknown): VideoMemoryName | undefined =>
  MEMORIES.find((memory) => memory === String(name).toUpperCase());

function describeStore({ address, value, size, by, pc }: Access, { core, program }: Session): string {
  const source = program.symbols?.lineOfAccess(pc, core);
  const when = `in frame ${core.frame + 1}, scanline ${core.scanline} (${PHASES[core.phase]})`;
  return printable(
    `${hex(address)} = ${hex(value, 2 * size)} by ${WRITERS[by]}\n  ${when}, at ${source ? describePlace(source) : hex(pc)}`,
  );
}

export function judgeMemoryWrites(
  subject: Subject,
  name: VideoMemoryName,
  options: WriteOptions,
  expectation: (pass: boolean) => string,
): Verdict {
  const { during, frame, times } = options;
  const count = countOf(options);
  const firstAtPlace = new Map<number, string>();
  let found = 0;
  const search = screenContents().followMemoryWrites(subject.session, name, frame, (access, again) => {
    if (during !== undefined && PHASES[again.core.phase] !== during) return;
    found++;
    if (firstAtPlace.size < SHOWN && !firstAtPlace.has(access.pc))
      firstAtPlace.set(access.pc, describeStore(access, again));
  });
  const isSettled = (): boolean => found > (times ?? 0);
  const pass = subject.eventually(options, () => {
    search(isSettled);
    return count.holds(found);
  });
  const explain = (): string => {
    const heading = `${expectation(pass)}, and found ${isSettled() ? 'at least ' : ''}${grouped(found)}.`;
    return found > 0 ? `${heading}\n\n${listed('The first from each place:', [...firstAtPlace.values()])}` : heading;
  };
  return { pass, explain: () => ({ text: explain() }) };
}
