/** Bits of a channel's last register. */
export const enum Control {
  Frequency = 0x7ff,
  UseLength = 1 << 14,
  Restart = 1 << 15,
}

/**
 * What the four Game Boy channels share: a length counter, and a waveform that moves on a step each period. The
 * position follows from the clock, so it is the same whether or not anyone listened meanwhile.
 */
export abstract class Channel {
  playing = false;
  protected position = 0;
  private length = 0;
  private usesLength = false;
  private nextStepAt = 0;

  /** `positions` is a number of steps after which every waveform of the channel repeats. */
  constructor(
    private readonly maxLength: number,
    private readonly positions: number,
  ) {}

  /** From -15 to 15. */
  abstract get level(): number;
  protected abstract get period(): number;
  /** False if the channel is set so that it cannot start. */
  protected abstract restart(): boolean;

  runTo(cycle: number): void {
    if (!this.playing || cycle < this.nextStepAt) return;
    const { period } = this;
    const steps = Math.floor((cycle - this.nextStepAt) / period) + 1;
    this.nextStepAt += steps * period;
    this.position = ((this.position + steps) % this.positions) | 0;
  }

  setLength(register: number): void {
    this.length = this.maxLength - (register & (this.maxLength - 1));
  }

  /** `value` has `Restart` only if this write set it. */
  setControl(value: number, cycle: number): void {
    this.usesLength = (value & Control.UseLength) !== 0;
    if (!(value & Control.Restart)) return;
    this.length ||= this.maxLength;
    this.playing = this.restart();
    this.position = 0;
    this.nextStepAt = cycle + this.period;
  }

  /** 256 times a second. */
  tickLength(): void {
    if (this.usesLength && this.length > 0 && --this.length === 0) this.playing = false;
  }

  outlasts(lengthTicks: number): boolean {
    return this.playing && !(this.usesLength && lengthTicks >= this.length);
  }
}

const enum Setting {
  Increase = 1 << 11,
  VolumeShift = 12,
}

const MAX_VOLUME = 15;

export class Envelope {
  volume = 0;
  /** The register; it is read when the channel restarts. */
  setting = 0;
  private direction = 0;
  private interval = 0;
  private ticksLeft = 0;

  /** No volume and no rise turn the channel's converter off. */
  get isOff(): boolean {
    return this.setting < Setting.Increase;
  }

  restart(): void {
    this.volume = this.setting >> Setting.VolumeShift;
    this.direction = this.setting & Setting.Increase ? 1 : -1;
    this.interval = this.ticksLeft = (this.setting >> 8) & 7;
  }

  /** 64 times a second. */
  tick(): void {
    if (this.interval === 0 || --this.ticksLeft > 0) return;
    this.ticksLeft = this.interval;
    this.volume = Math.max(0, Math.min(this.volume + this.direction, MAX_VOLUME));
  }
}
