/**
 * A site's context is the state of the bus there: the wait states, what the prefetcher holds, and whether the next
 * fetch is sequential. So the time of a block is known when it is compiled, from the interpreter's own `BusTiming`.
 * As in BX, bit 0 of a site's address selects Thumb; an address with that bit is called a place.
 */
import type { Arm7 } from '../../arm7/cpu';
import { Region } from '../bus/memory';
import { BusTiming, NO_HEAD, onGamePak, PREFETCH_STATE_BITS, STOPPED } from '../bus/timing';

const enum Context {
  PrefetchMask = (1 << PREFETCH_STATE_BITS) - 1,
  Nonsequential = 1 << PREFETCH_STATE_BITS,
  SettingShift = PREFETCH_STATE_BITS + 1,
  MaxSettings = 1 << (31 - SettingShift),
}

export const NO_CONTEXT = -1;

/** Far from the end of a burst. */
const SOME_ROM = (Region.Rom0 << 24) + 0x1000;

export const sizeAt = (place: number): number => (place & 1 ? 2 : 4);
/** What the CPU fetches while it executes the instruction at `place`. */
export const fetchAt = (place: number): number => ((place & ~1) + 2 * sizeAt(place)) | 0;
/** ARM code at an address with bit 1 set, which is left to the interpreter. */
export const isMisaligned = (place: number): boolean => (place & 3) === 2;
export const placeOf = (cpu: Arm7): number => (cpu.thumb ? cpu.next | 1 : cpu.next);

/** The context that a jump leads to in ROM, short of the very end of a burst; or elsewhere, with no prefetcher. */
export const afterJump = (context: number): number => context & -(1 << Context.SettingShift);

/** A bus of its own on which to try accesses out, under one setting of the wait states at a time. */
export class Forecast {
  cycles = 0;
  /** The prefetcher after a jump into ROM. Contexts hold the difference from it, so that `afterJump` holds anywhere. */
  refilled = 0;
  /** The most that the dispatcher charges for a computed jump. */
  longestJump = 0;
  private readonly timing = new BusTiming();
  private sequential = true;
  private setting = -1;

  /** `settings` are those of `BusTiming`, and `setting` is their number. */
  select(setting: number, settings: number): this {
    if (setting === this.setting) return this;
    this.setting = setting;
    this.startStopped().timing.settings = settings;
    this.jump(SOME_ROM | 1);
    this.refilled = this.timing.prefetchState;
    const toEwram = this.startStopped().jump(Region.Ewram << 24).cycles;
    this.longestJump = Math.max(toEwram, this.startStopped().jump(SOME_ROM).cycles);
    return this;
  }

  /** Starts the count of cycles, between two instructions. */
  start(place: number, context: number): this {
    this.sequential = unpack(this.timing, place, context, this.refilled, NO_HEAD);
    this.cycles = 0;
    return this;
  }

  /** Starts the count with an empty prefetcher. */
  startStopped(): this {
    this.timing.clear();
    this.cycles = 0;
    return this;
  }

  /** The fetch with which the instruction at `place` begins. */
  fetch(place: number): this {
    this.cycles += this.timing.fetch(fetchAt(place), sizeAt(place), this.sequential);
    this.sequential = true;
    return this;
  }

  /** `count` accesses of `unit` bytes, and after loads the cycle in which the last value reaches its register. */
  transfer(address: number, unit: number, count: number, isLoad: boolean): this {
    for (let i = 0; i < count; i++) this.cycles += this.timing.access((address + i * unit) | 0, unit === 4, i > 0);
    this.sequential = false;
    return isLoad ? this.idle(1) : this;
  }

  idle(cycles: number): this {
    this.cycles += this.timing.idle(cycles);
    this.sequential = false;
    return this;
  }

  jump(place: number): this {
    const size = sizeAt(place);
    this.cycles += this.timing.fetch(place & ~1, size, false);
    this.cycles += this.timing.fetch((place & ~1) + size, size, true);
    this.sequential = true;
    return this;
  }

  /** The cycles by which a jump to ROM would now take longer than with an empty prefetcher. Ends the forecast. */
  delayOfJump(): number {
    const far = this.timing.head === SOME_ROM ? SOME_ROM + 4 : SOME_ROM;
    const before = this.cycles;
    const delayed = this.jump(far).cycles - before;
    return delayed - this.startStopped().jump(far).cycles;
  }

  /** The context after a jump to `place`, outside the cartridge. Ends the forecast. */
  contextAfterJump(place: number): number {
    return this.jump(place).context(place);
  }

  /** What `BusTiming.head` will be once the CPU has left the ROM. Ends the forecast. */
  headAfterLeaving(): number {
    return this.jump(Region.Iwram << 24).timing.head;
  }

  get isPrefetching(): boolean {
    return this.timing.head !== STOPPED;
  }

  /** The context now, for an instruction at `place`. */
  context(place: number): number {
    return pack(this.timing, place, this.sequential, this.setting, this.refilled);
  }
}

function pack(timing: BusTiming, place: number, sequential: boolean, setting: number, refilled: number): number {
  const base = setting << Context.SettingShift;
  if (isMisaligned(place)) return NO_CONTEXT;
  if (!onGamePak(place >>> 24)) return base | timing.prefetchState;
  if (timing.head !== STOPPED && timing.head !== fetchAt(place)) return NO_CONTEXT;
  return base | (sequential ? 0 : Context.Nonsequential) | (timing.prefetchState ^ refilled);
}

/** Gives whether the next fetch is sequential. Outside the cartridge a context does not say where the `head` is. */
function unpack(timing: BusTiming, place: number, context: number, refilled: number, head: number): boolean {
  if (onGamePak(place >>> 24))
    timing.setPrefetchState((context & Context.PrefetchMask) ^ refilled, fetchAt(place), false);
  else timing.setPrefetchState(context & Context.PrefetchMask, head, true);
  return (context & Context.Nonsequential) === 0;
}

/** Numbers the settings of the wait states that a program uses. */
export class Contexts {
  private readonly trial = new Forecast();
  /** By number: each `BusTiming.settings`, and its `Forecast.refilled`. */
  private readonly known = new Int32Array(Context.MaxSettings);
  private readonly refilled = new Int32Array(Context.MaxSettings);
  private count = 0;
  private settings = -1;
  /** Their number, or -1 if there are too many. */
  private current = -1;

  constructor(
    private readonly cpu: Arm7,
    private readonly timing: BusTiming,
  ) {}

  /** Good until the next call. */
  forecast(context: number): Forecast {
    const setting = context >> Context.SettingShift;
    return this.trial.select(setting, this.known[setting]);
  }

  /** The machine's context, between two instructions. */
  capture(place: number): number {
    const { timing } = this;
    if (timing.settings !== this.settings) this.adoptSettings();
    const { current } = this;
    return current < 0 ? NO_CONTEXT : pack(timing, place, this.cpu.sequential, current, this.refilled[current]);
  }

  /** Puts the machine before the instruction at `place`, but for its pipeline. */
  restore(place: number, context: number, head: number): void {
    const { cpu } = this;
    cpu.thumb = (place & 1) !== 0;
    cpu.pc = cpu.next = place & ~1;
    cpu.sequential = unpack(this.timing, place, context, this.refilled[context >> Context.SettingShift], head);
  }

  private adoptSettings(): void {
    const { known } = this;
    const settings = (this.settings = this.timing.settings);
    let setting = 0;
    while (setting < this.count && known[setting] !== settings) setting++;
    this.current = setting < Context.MaxSettings ? setting : -1;
    if (this.current !== this.count) return;
    known[this.count++] = settings;
    this.refilled[setting] = this.trial.select(setting, settings).refilled;
  }
}
