import type { EventId } from '../../scheduler';

/** Offsets within a channel's registers. */
export const enum DmaRegister {
  Destination = 4,
  Count = 8,
  Control = 10,
  End = 12,
}

export const enum DmaControl {
  Unused = 0x1f,
  DestinationShift = 5,
  SourceShift = 7,
  Repeat = 1 << 9,
  Words = 1 << 10,
  GamePakDrq = 1 << 11,
  TimingShift = 12,
  Irq = 1 << 14,
  Enable = 1 << 15,
}

export const enum AddressControl {
  Increment,
  Decrement,
  Fixed,
  Reload,
}

/** What starts a channel. The control register's fourth setting means one of the last three, by channel. */
export const enum Timing {
  Immediate,
  VBlank,
  HBlank,
  Prohibited,
  Fifo,
  Capture,
}

const SPECIAL_TIMINGS = [Timing.Prohibited, Timing.Fifo, Timing.Fifo, Timing.Capture];
const DIRECTIONS = [1, -1, 0, 1];
const INTERNAL_MEMORY = 0x07ffffff;
const ANY_MEMORY = 0x0fffffff;
const FIFO_WORDS = 4;

export class DmaChannel {
  /** The registers, as written. */
  sourceRegister = 0;
  destinationRegister = 0;
  countRegister = 0;
  control = 0;

  /** The transfer under way. */
  source = 0;
  destination = 0;
  remaining = 0;
  /** The last value read, which stands in for memory that the channel cannot read. */
  latch = 0;
  /** Where that came from, and whether it waits for the next start to be written: see `Dma.finish`. */
  readFrom = 0;
  hasReadAhead = false;
  /** The cycle in which it last asked for the bus. */
  askedAt = -Infinity;
  /** The instruction that enabled the channel. */
  pc = 0;
  /** Whether it has met its start condition since then. */
  hasStarted = false;
  /** The address registers as they were then. */
  givenSource = 0;
  givenDestination = 0;

  readonly sourceMask: number;
  readonly destinationMask: number;

  constructor(
    readonly index: number,
    readonly event: EventId,
  ) {
    this.sourceMask = index === 0 ? INTERNAL_MEMORY : ANY_MEMORY;
    this.destinationMask = index === 3 ? ANY_MEMORY : INTERNAL_MEMORY;
  }

  get enabled(): boolean {
    return (this.control & DmaControl.Enable) !== 0;
  }

  get timing(): Timing {
    const timing: Timing = (this.control >> DmaControl.TimingShift) & 3;
    return timing === Timing.Prohibited ? SPECIAL_TIMINGS[this.index] : timing;
  }

  get maxCount(): number {
    return this.index === 3 ? 0x10000 : 0x4000;
  }

  /** In bytes. */
  get unit(): number {
    return this.control & DmaControl.Words || this.timing === Timing.Fifo ? 4 : 2;
  }

  get sourceControl(): AddressControl {
    return (this.control >> DmaControl.SourceShift) & 3;
  }

  get destinationControl(): AddressControl {
    return this.timing === Timing.Fifo ? AddressControl.Fixed : (this.control >> DmaControl.DestinationShift) & 3;
  }

  get sourceStep(): number {
    return DIRECTIONS[this.sourceControl] * this.unit;
  }

  get destinationStep(): number {
    return DIRECTIONS[this.destinationControl] * this.unit;
  }

  /** When the channel is enabled. */
  load(pc: number): void {
    this.pc = pc | 0;
    this.hasStarted = this.hasReadAhead = false;
    this.givenSource = this.sourceRegister;
    this.givenDestination = this.destinationRegister;
    this.source = this.sourceRegister & this.sourceMask & -this.unit;
    this.loadDestination();
    this.loadCount();
  }

  /** After the last unit: gets ready for the next start, or turns itself off. */
  finish(): void {
    if (!(this.control & DmaControl.Repeat) || this.timing === Timing.Immediate) {
      this.control &= ~DmaControl.Enable;
      return;
    }
    if (this.destinationControl === AddressControl.Reload) this.loadDestination();
    this.loadCount();
  }

  private loadDestination(): void {
    this.destination = this.destinationRegister & this.destinationMask & -this.unit;
  }

  private loadCount(): void {
    const { maxCount } = this;
    this.remaining = this.timing === Timing.Fifo ? FIFO_WORDS : this.countRegister & (maxCount - 1) || maxCount;
  }
}
