import type { Scheduler } from '../../scheduler';
import type { SaveAccess } from './save-access';

export const BLANK = 0xff;

/** A change to `length` bytes: they are erased in order, and then `bytes` are programmed in order. */
export interface Change {
  readonly offset: number;
  readonly length: number;
  /** 0 if they are not erased. */
  readonly eraseCycles: number;
  readonly bytes: readonly number[];
  readonly programCycles: number;
}

/** The bytes of a flash chip or an EEPROM, which take time to change. */
export class Cells {
  /** The change that is under way, the cycle in which it began, and how many of its bytes are done. */
  private change: Change | undefined = undefined;
  private beganAt = 0;
  private erased = 0;
  private programmed = 0;

  constructor(
    private readonly data: Uint8Array,
    private readonly scheduler: Scheduler,
    private readonly access: SaveAccess,
  ) {}

  /** As a power cut would leave them now. */
  get bytes(): Uint8Array {
    this.advance(this.scheduler.now - this.beganAt);
    return this.data;
  }

  /** Undefined if the chip is ready. */
  get underWay(): Change | undefined {
    return this.cyclesLeft > 0 ? this.change : undefined;
  }

  get cyclesLeft(): number {
    const { change } = this;
    return change ? Math.max(this.beganAt + change.eraseCycles + change.programCycles - this.scheduler.now, 0) : 0;
  }

  begin(change: Change): void {
    this.finish();
    this.change = Object.freeze(change);
    this.beganAt = this.scheduler.now;
    this.erased = this.programmed = 0;
  }

  /** Ends the change at once. */
  finish(): void {
    this.advance(Infinity);
  }

  private advance(elapsed: number): void {
    const { change, data } = this;
    if (!change) return;
    const { offset, length, eraseCycles, bytes, programCycles } = change;
    if (eraseCycles > 0) {
      const erased = share(length, elapsed, eraseCycles);
      data.fill(BLANK, offset + this.erased, offset + erased);
      this.tell(offset + this.erased, offset + erased);
      this.erased = erased;
    }
    const programmed = share(bytes.length, elapsed - eraseCycles, programCycles);
    // Programming can only clear bits.
    for (let i = this.programmed; i < programmed; i++) data[offset + i] &= bytes[i];
    this.tell(offset + this.programmed, offset + programmed);
    this.programmed = programmed;
    if (elapsed >= eraseCycles + programCycles) this.change = undefined;
  }

  private tell(start: number, end: number): void {
    if (end > start) this.access.changed(start, this.data.subarray(start, end));
  }
}

/** How many of `count` even steps are done, `elapsed` cycles into `cycles`. */
const share = (count: number, elapsed: number, cycles: number): number =>
  elapsed >= cycles ? count : Math.max(Math.floor((count * elapsed) / cycles), 0);
