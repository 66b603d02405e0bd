import type { Core } from '../../cores/core';
import type { Fault, StackFrame } from '../base/records';
import { architectureOf } from '../consoles/cpu';
import type { Moment, Past } from './past';
import type { Symbols } from '../symbols/symbols';
import { backtrace, programRegisters } from '../symbols/unwind/backtrace';
import { isIgnored, type FaultPattern } from './ignore';
import { KINDS, type Kind } from './kinds';

/** For each kind, so that a flood of one cannot hide another. */
const MAX_PLACES = 100;
/** Inlining and unrolling give one place many instructions. */
const MAX_SITES = 10_000;
/** A fault's instruction is the current one, or the one that has just called the BIOS. */
const MAX_PC_DISTANCE = 8;

export type Place<K> = Omit<Fault<K>, 'count'>;

/** A fault by DMA that a library started. The user's call was over by then, so only a replay can tell it. */
export interface Unplaced<K> extends Moment {
  readonly kind: K;
  readonly message: string;
  readonly address: number;
  readonly pc: number;
  readonly times: number;
  /** Where the channel was started. */
  readonly stack?: () => readonly StackFrame[] | undefined;
}

/** An instruction that has made one kind of mistake. */
interface Site {
  readonly message: string;
  /** The instruction's caller, if it lies in a library: each caller of `memcpy` is a place of its own. */
  readonly caller: number | undefined;
  /** The index of its place, or -1 if it is not listed. */
  readonly place: number;
}

/** Hardware misuse, counted by the place in the program. */
export class FaultList<K extends Kind> {
  private places: readonly Place<K>[] = [];
  private counts: number[] = [];
  private placeCounts: Readonly<Partial<Record<Kind, number>>> = {};
  /** By instruction and kind. */
  private sites = new Map<number, readonly Site[]>();
  private siteCount = 0;
  private unplaced: readonly Unplaced<K>[] = [];
  /** Whether a clone has the same `sites`, which must then be copied before they are changed. */
  private isShared = false;

  constructor(
    private readonly core: Core,
    private readonly symbols: Symbols | undefined,
    private readonly ignored: readonly FaultPattern[],
  ) {}

  get all(): Fault<K>[] {
    return this.places.map((place, index) => ({ ...place, count: this.counts[index] }));
  }

  clone(): FaultList<K> {
    this.isShared = true;
    return Object.assign(new FaultList<K>(this.core, this.symbols, this.ignored), this, {
      counts: this.counts.slice(),
    });
  }

  /** Takes back the newest places, so that the next fault at each is a first one again. */
  forgetNewest(count: number): void {
    if (count === 0) return;
    const kept = this.places.length - count;
    for (const { kind } of this.places.slice(kept)) this.countPlace(kind, -1);
    this.places = this.places.slice(0, kept);
    this.counts.length = kept;
    this.sites = new Map();
    this.siteCount = 0;
  }

  /** Outside the core. Each is to be added again, as `late`. */
  takeUnplaced(past: Past): Unplaced<K>[] {
    const taken = this.unplaced.map((fault) => ({ ...fault, stack: () => past.stackAtStore(fault.pc, fault) }));
    this.unplaced = [];
    return taken;
  }

  get hasUnplaced(): boolean {
    return this.unplaced.length > 0;
  }

  /** Gives the place if this is the first fault there. */
  add(kind: K, message: string, address: number, pc: number, late?: Unplaced<Kind>): Place<K> | undefined {
    const key =
      (this.symbols?.overlays.all.length ? this.symbols.code.linked(pc) : pc) * KINDS.length + KINDS.indexOf(kind);
    const sites = this.sites.get(key) ?? NO_SITES;
    const times = late?.times ?? 1;
    for (const site of sites) {
      if (!isSameGap(kind, site.message, message) || (site.caller !== undefined && site.caller !== this.caller))
        continue;
      if (site.place >= 0) this.counts[site.place] += times;
      return undefined;
    }
    const waiting = this.unplaced.findIndex(
      (other) => other.pc === pc && other.kind === kind && other.message === message,
    );
    if (waiting >= 0) {
      const first = this.unplaced[waiting];
      this.unplaced = this.unplaced.with(waiting, { ...first, times: first.times + 1 });
      return undefined;
    }
    const isFull = (this.placeCounts[kind] ?? 0) >= MAX_PLACES;
    if (isFull && this.siteCount >= MAX_SITES) return undefined;

    const { core } = this;
    // No line is to blame for the header, and most ROMs would load their debug information for it alone.
    const symbols = kind === 'bad-header' ? undefined : this.symbols;
    const own = symbols?.framesAt(pc) ?? [{ address: pc }];
    // DMA goes on long after the instruction that started it.
    const current = programRegisters(core, symbols)[architectureOf(core).programCounter];
    const isCurrent = !late && Math.abs(current - pc) <= MAX_PC_DISTANCE;
    const frame = late?.frame ?? core.frame + 1;
    if (!isCurrent && !late && symbols && this.unplaced.length < MAX_PLACES && !symbols.userLine(own)) {
      this.unplaced = [...this.unplaced, { kind, message, address, pc, times, frame, cycle: core.cycles }];
      return undefined;
    }
    const stack = isCurrent ? backtrace(core, symbols, pc) : (late?.stack?.() ?? own);
    const source = symbols?.blamedLine(stack);
    let place = this.places.findIndex(
      (other) =>
        other.kind === kind &&
        isSameGap(kind, other.message, message) &&
        (source ? other.source?.line === source.line && other.source.file === source.file : other.pc === pc),
    );
    const isNew = place < 0 && !isFull && !isIntended(kind, stack) && !isIgnored(this.ignored, kind, stack, source);
    if (isNew) {
      place = this.counts.push(0) - 1;
      this.countPlace(kind, 1);
      this.places = [
        ...this.places,
        { kind, message, address, frame, pc, ...(source && { source }), backtrace: stack },
      ];
    }
    if (place >= 0) this.counts[place] += times;
    const caller = isCurrent && source && !symbols?.userLine(own) ? this.caller : undefined;
    this.remember(key, [...sites, { message, caller, place }]);
    return isNew ? this.places[place] : undefined;
  }

  private countPlace(kind: Kind, change: number): void {
    this.placeCounts = { ...this.placeCounts, [kind]: (this.placeCounts[kind] ?? 0) + change };
  }

  private get caller(): number {
    return this.core.cpu.get(architectureOf(this.core).returnAddress);
  }

  private remember(key: number, sites: readonly Site[]): void {
    if (this.siteCount >= MAX_SITES) return;
    if (this.isShared) this.sites = new Map(this.sites);
    this.isShared = false;
    this.sites.set(key, sites);
    this.siteCount++;
  }
}

/** PSYQo's start-up code may wipe the kernel's memory, from address 0 on. */
const isIntended = (kind: Kind, stack: readonly StackFrame[]): boolean =>
  kind === 'null-access' && stack.some((frame) => frame.function?.includes('takeOverKernel'));

const NO_SITES: readonly Site[] = [];

/** One instruction may meet several things that are not emulated, and each must be named. */
const isSameGap = (kind: Kind, a: string, b: string): boolean => kind !== 'unsupported' || a === b;
