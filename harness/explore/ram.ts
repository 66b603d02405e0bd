import { architectureOf } from '../consoles/cpu';
import type { Session } from '../session/session';
import type { Contrast, Steered } from './jobs';

/** RAM is compared in blocks, and a block that differs in lines. */
const BLOCK = 1024;
const LINE = 64;
/** A line in which more bytes than this change holds sound, pixels or packed data. */
const MOST_CHANGES_IN_LINE = 36;
/** What calls have left below the stack pointer. */
const DEAD_STACK = 1536;
const BYTE = 0xff;
/** Of one RAM. Past this a whole scene has been loaded. */
const MAX_DIFFERENCES = 4096;

/** A copy of each work RAM. */
type Image = readonly Buffer[];

/** Finds the bytes that the buttons steer, by comparing a play with as many frames of no input. */
export class Ram {
  /** The whole arena. */
  readonly bytes: Uint8Array;
  private readonly live: Image;
  private readonly before: Image;
  private readonly control: Image;

  constructor(start: Session) {
    const { arena, probes } = start.core;
    this.bytes = new Uint8Array(arena.buffer);
    this.live = start.program.platform.workRam.map(({ address, size }) =>
      Buffer.from(arena.buffer, probes.shadow.offsetOf(address), size),
    );
    [this.before, this.control] = [0, 1].map(() => this.live.map(({ length }) => Buffer.alloc(length)));
  }

  remember(which: 'before' | 'control', session: Session): void {
    session.program.admit(session);
    this.live.forEach((ram, index) => this[which][index].set(ram));
  }

  /** `session` is at the end of the play. */
  contrast(session: Session, hasControl: boolean): Contrast {
    const { core } = session;
    const stack = core.probes.shadow.offsetOf(core.cpu.get(architectureOf(core).stackPointer));
    const steered: Steered[] = [];
    const drifting: number[] = [];
    this.live.forEach((now, index) => {
      const [before, control] = [this.before[index], (hasControl ? this.control : this.before)[index]];
      for (const at of differences(now, control)) {
        const offset = now.byteOffset + at;
        const isSign =
          at % 4 > 0 && now[at] + control[at] === BYTE && now[at] % BYTE === 0 && now[at - 1] !== control[at - 1];
        if (!isSign && (offset >= stack || offset < stack - DEAD_STACK))
          steered.push({ offset, step: Math.abs(now[at] - control[at]), isRestless: before[at] !== control[at] });
      }
      if (!hasControl) return;
      for (const at of differences(before, control)) if (now[at] === control[at]) drifting.push(now.byteOffset + at);
    });
    return { hasControl, steered, drifting };
  }
}

function differences(a: Buffer, b: Buffer): number[] {
  const found: number[] = [];
  for (let block = 0; block < a.length && found.length < MAX_DIFFERENCES; block += BLOCK) {
    if (a.compare(b, block, block + BLOCK, block, block + BLOCK) === 0) continue;
    for (let line = block; line < block + BLOCK; line += LINE) {
      const earlier = found.length;
      for (let at = line; at < line + LINE; at++) if (a[at] !== b[at]) found.push(at);
      if (found.length - earlier > MOST_CHANGES_IN_LINE) found.length = earlier;
    }
  }
  return found;
}
