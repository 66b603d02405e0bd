import type { Core } from '../../cores/core';
import type { State } from '../../cores/state';
import { architectureOf } from '../consoles/cpu';
import type { Session } from '../session/session';
import type { Changes } from './jobs';

/** In bytes. */
export const LINE = 64;
const WORD = 4;
/** A line in which more bytes than this change holds sound, pixels or packed data. */
const MOST_CHANGES_IN_LINE = 36;
/** What calls have left below the stack pointer. */
const DEAD_STACK = 1536;
/** Past this a whole scene has been loaded. */
const MAX_CHANGES = 8192;

/** Of a machine between two frames. */
export interface Image {
  readonly state: State;
  readonly registers: Uint8Array;
  /** The stack pointer, as an offset. */
  readonly stack: number;
}

const wordsOf = ({ buffer, byteOffset, length }: Uint8Array): Int32Array =>
  new Int32Array(buffer, byteOffset, length / WORD);

/**
 * Where a game keeps its state. A byte is known by its offset in the arena. The CPU's registers come after the arena's
 * end, since the locals of a main loop may never leave them.
 */
export class Ram {
  private readonly core: Core;
  private readonly arena: Uint8Array;
  /** The registers that are numbered below it hold data. */
  private readonly stackPointer: number;
  private readonly areas: readonly { readonly start: number; readonly end: number }[];

  constructor({ program: { core, platform } }: Session) {
    this.core = core;
    this.arena = new Uint8Array(core.arena.buffer);
    this.stackPointer = architectureOf(core).stackPointer;
    this.areas = platform.workRam
      .map(({ address, size }) => ({ start: core.probes.shadow.offsetOf(address), size }))
      .map(({ start, size }) => ({ start, end: start + size }));
  }

  /** Writes the 16 bits at each of `offsets` into `samples`, from `at` on. */
  sample(session: Session, offsets: Int32Array, samples: Uint16Array, at: number): void {
    const { arena } = this;
    const { cpu } = session.core;
    for (let i = 0; i < offsets.length; i++) {
      const offset = offsets[i];
      const beyond = offset - arena.length;
      samples[at + i] =
        beyond < 0 ? arena[offset] | (arena[offset + 1] << 8) : cpu.get(beyond >> 2) >>> (8 * (beyond % WORD));
    }
  }

  imageOf(session: Session): Image {
    const { cpu, probes } = session.core;
    const registers = Uint32Array.from({ length: this.stackPointer }, (_, number) => cpu.get(number));
    const stack = probes.shadow.offsetOf(cpu.get(this.stackPointer));
    return { state: session.program.stateOf(session), registers: new Uint8Array(registers.buffer), stack };
  }

  /** States share the pages that have not changed, so few need be looked at. */
  changes(from: Image, to: Image): Changes {
    const changes = { offsets: new Array<number>(), before: new Array<number>(), after: new Array<number>() };
    const compare = (base: number, before: Uint8Array, after: Uint8Array, start: number, end: number): void => {
      const [old, now] = [wordsOf(before), wordsOf(after)];
      for (let line = start; line < end && changes.offsets.length < MAX_CHANGES; line += LINE) {
        const earlier = changes.offsets.length;
        for (let word = line / WORD, last = Math.min(end, line + LINE) / WORD; word < last; word++) {
          if (old[word] === now[word]) continue;
          for (let at = WORD * word; at < WORD * (word + 1); at++) {
            if (before[at] === after[at] || (base + at < to.stack && base + at >= to.stack - DEAD_STACK)) continue;
            changes.offsets.push(base + at);
            changes.before.push(before[at]);
            changes.after.push(after[at]);
          }
        }
        if (changes.offsets.length - earlier > MOST_CHANGES_IN_LINE)
          changes.offsets.length = changes.before.length = changes.after.length = earlier;
      }
    };
    to.state.pages.forEach(([{ buffer, byteOffset, length }, after], index) => {
      const before = buffer === this.core.arena.buffer ? from.state.pages[index][1] : after;
      if (before === after) return;
      for (const { start, end } of this.areas)
        compare(byteOffset, before, after, Math.max(0, start - byteOffset), Math.min(length, end - byteOffset));
    });
    compare(this.arena.length, from.registers, to.registers, 0, to.registers.length);
    return {
      offsets: new Int32Array(changes.offsets),
      before: new Uint8Array(changes.before),
      after: new Uint8Array(changes.after),
    };
  }
}
