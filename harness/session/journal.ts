import type { Width } from '../../cores/core';
import type { Store } from '../base/memory';
import type { Call } from './call';
import type { Life } from './life';
import type { Answer } from './stand-ins';
import type { PadAction } from '../input/pad-action';

/** One thing that a test did to a machine. */
export type Action =
  | PadAction
  | { readonly kind: 'poke'; readonly address: number; readonly width: Width; readonly value: number }
  | { readonly kind: 'set'; readonly path: string; readonly value: unknown; readonly stores: readonly Store[] }
  | { readonly kind: 'stop-at'; readonly addresses: readonly number[]; readonly cycle: number }
  | { readonly kind: 'mock'; readonly name: string; readonly addresses: readonly number[] }
  | Answer
  /** When it is unplugged, `company` has the lives of all seats up to then. */
  | { readonly kind: 'link'; readonly seat: number; readonly company?: readonly Life[] }
  /** The frame ran this far: because a linked machine did, unless it `isOwn`. */
  | { readonly kind: 'pause'; readonly cycle: number; readonly isOwn?: boolean }
  | { readonly kind: 'run-to'; readonly address: number; readonly maxCycles: number }
  | { readonly kind: 'call'; readonly call: Call };

/** A replay may hold ten million pad actions, so each is a small number: frames to run, or below 0 a pad's new state. */
type Entry = Action | number;

const enum Packed {
  Buttons,
  LeftStick,
  RightStick,
  KindMask,
  PadShift = 2,
  PadMask = 0xf,
  ValueShift = 6,
}

function pack(action: Action): Entry {
  if (action.kind === 'buttons') return packed(Packed.Buttons, action.pad, action.pressed);
  if (action.kind !== 'stick') return action;
  return packed(action.stick === 'left' ? Packed.LeftStick : Packed.RightStick, action.pad, (action.x << 8) | action.y);
}

const packed = (kind: Packed, pad: number, value: number): number =>
  ~(kind | (pad << Packed.PadShift) | (value << Packed.ValueShift));

function unpack(entry: Entry): Action {
  if (typeof entry !== 'number') return entry;
  if (entry >= 0) return { kind: 'run', frames: entry };
  const kind: Packed = ~entry & Packed.KindMask;
  const pad = (~entry >> Packed.PadShift) & Packed.PadMask;
  const value = ~entry >> Packed.ValueShift;
  if (kind === Packed.Buttons) return { kind: 'buttons', pad, pressed: value };
  return { kind: 'stick', pad, stick: kind === Packed.LeftStick ? 'left' : 'right', x: value >> 8, y: value & 0xff };
}

/** Entries are only ever added, so forks share a page, and each knows how many of the entries are its own. */
interface Page {
  readonly entries: Entry[];
  /** The journal's length before the first entry. */
  readonly start: number;
  readonly previous: Page | undefined;
  readonly previousCount: number;
}

/** Bounds what a machine keeps alive of a fork that wrote on in its page. */
const PAGE_ENTRIES = 256;

/** All that was done to a machine. */
export class Journal {
  /** How many actions there have been, counting each frame as one. */
  length: number;
  private page: Page | undefined;
  private count: number;
  /** Those run since the last entry. */
  private frames: number;

  constructor(parent?: Journal) {
    this.length = parent?.length ?? 0;
    this.page = parent?.page;
    this.count = parent?.count ?? 0;
    this.frames = parent?.frames ?? 0;
  }

  addFrame(count = 1): void {
    this.frames += count;
    this.length += count;
  }

  add(action: Exclude<Action, { kind: 'run' }>): void {
    if (this.frames > 0) this.write(this.frames, this.length - this.frames);
    this.frames = 0;
    this.write(pack(action), this.length++);
  }

  /** The frame under way was not run to its end, but as `action` says. */
  replaceFrame(action: Exclude<Action, { kind: 'run' }>): void {
    this.frames--;
    this.length--;
    this.add(action);
  }

  /** For what a replay must know before it starts on the frame or the action that is under way. */
  addBeforeLast(action: Answer): void {
    const { page, count } = this;
    if (this.frames > 0 || !page) {
      this.replaceFrame(action);
      return this.addFrame();
    }
    const last = page.entries[count - 1];
    page.entries[count - 1] = action;
    this.write(last, this.length++);
  }

  /** What was done after the first `skipped` actions, oldest first. Frames in a row are one run. */
  *actions(skipped = 0): Generator<Action> {
    const parts = [{ entries: this.frames > 0 ? ([this.frames] as Entry[]) : [], count: 1 }];
    let position = this.length - this.frames;
    for (let { page, count } = this; page && position > skipped; count = page.previousCount, page = page.previous) {
      parts.push({ entries: page.entries, count });
      position = page.start;
    }
    for (const { entries, count } of parts.reverse()) {
      for (const action of entries.slice(0, count).map(unpack)) {
        position += action.kind === 'run' ? action.frames : 1;
        if (position <= skipped) continue;
        yield action.kind === 'run' ? { kind: 'run', frames: Math.min(action.frames, position - skipped) } : action;
      }
    }
  }

  private write(entry: Entry, start: number): void {
    const { page, count } = this;
    if (page?.entries.length === count && count < PAGE_ENTRIES) {
      this.count = page.entries.push(entry);
    } else {
      this.page = { entries: [entry], start, previous: page, previousCount: count };
      this.count = 1;
    }
  }
}
