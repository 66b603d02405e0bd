import { Channel, Control, Envelope } from './channel';

/** Of a wave's eight steps, how many are high. */
const DUTIES = [1, 2, 4, 6];
const CYCLES_PER_UNIT = 16;
const SWEEP_DECREASE = 1 << 3;

/** Channels 1 and 2: square waves. Only the first has a register for the sweep. */
export class Tone extends Channel {
  readonly envelope = new Envelope();
  frequency = 0;
  sweep = 0;
  private sweepFrequency = 0;
  private sweepTicksLeft = 0;

  constructor() {
    super(64, 8);
  }

  get level(): number {
    const { volume, setting } = this.envelope;
    return this.position < DUTIES[(setting >> 6) & 3] ? volume : -volume;
  }

  protected get period(): number {
    return (Control.Frequency + 1 - this.frequency) * CYCLES_PER_UNIT;
  }

  private get sweepInterval(): number {
    return (this.sweep >> 4) & 7;
  }

  private get sweepShift(): number {
    return this.sweep & 7;
  }

  /** 128 times a second. */
  tickSweep(): void {
    if (!this.playing || this.sweepInterval === 0 || --this.sweepTicksLeft > 0) return;
    this.sweepTicksLeft = this.sweepInterval;
    const next = this.swept(this.sweepFrequency);
    if (next <= Control.Frequency && this.sweepShift !== 0) this.frequency = this.sweepFrequency = next;
    // The step after is checked at once.
    if (this.swept(this.sweepFrequency) > Control.Frequency) this.playing = false;
  }

  /** Whether the sweep stays in range for so many more ticks. */
  outsweeps(ticks: number): boolean {
    const { playing, frequency, sweepFrequency, sweepTicksLeft } = this;
    while (ticks-- > 0) this.tickSweep();
    const lasts = this.playing;
    this.playing = playing;
    this.frequency = frequency;
    this.sweepFrequency = sweepFrequency;
    this.sweepTicksLeft = sweepTicksLeft;
    return lasts;
  }

  protected restart(): boolean {
    this.envelope.restart();
    this.sweepFrequency = this.frequency;
    this.sweepTicksLeft = this.sweepInterval;
    return !this.envelope.isOff && (this.sweepShift === 0 || this.swept(this.frequency) <= Control.Frequency);
  }

  private swept(frequency: number): number {
    const change = frequency >> this.sweepShift;
    return this.sweep & SWEEP_DECREASE ? frequency - change : frequency + change;
  }
}
