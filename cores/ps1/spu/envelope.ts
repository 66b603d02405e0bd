import { clamp16 } from './sample';

const STEP_DUE = 0x8000;
const MAX_LEVEL = 0x7fff;
/** An exponential increase is a linear one that slows down above this. */
const KNEE = 0x6000;

/** The layout of a volume register in sweep mode. ADSR phases are put into the same form. */
const enum Slope {
  Step = 3,
  ShiftPosition = 2,
  Rate = 0x7f,
  Negative = 1 << 12,
  Decrease = 1 << 13,
  Exponential = 1 << 14,
  Sweep = 1 << 15,
  /** With every bit of the rate set, the level never moves. */
  Still = Rate,
}

/** A level that moves in steps. */
abstract class Envelope {
  level = 0;
  private slope: number = Slope.Still;
  private counter = 0;
  /** What each tick adds to `counter`: 0 or a power of two. */
  private increment = 0;

  get isStill(): boolean {
    return this.increment === 0;
  }

  tick(): void {
    if ((this.counter += this.increment) >= STEP_DUE) this.step();
  }

  /** The same as that many ticks, at the cost of their steps. */
  advance(ticks: number): void {
    while (this.counter + ticks * this.increment >= STEP_DUE) {
      const { increment } = this;
      ticks -= ((STEP_DUE - this.counter + increment - 1) / increment) | 0;
      this.step();
    }
    this.counter += ticks * this.increment;
  }

  setLevel(level: number): void {
    this.level = level;
    this.setSlope(this.slope);
  }

  protected restart(level: number, slope: number): void {
    this.level = level;
    this.counter = 0;
    this.setSlope(slope);
  }

  protected setSlope(slope: number): void {
    this.slope = slope;
    const slowdown = Math.max(0, this.shift - 11) + this.kneeSlowdown;
    this.increment = (slope & Slope.Rate) === Slope.Still ? 0 : Math.max(STEP_DUE >> slowdown, 1);
  }

  protected step(): void {
    const { slope, level, shift } = this;
    const decreasing = (slope & Slope.Decrease) !== 0;
    const proportional = decreasing && (slope & Slope.Exponential) !== 0;
    const negative = !proportional && (slope & Slope.Negative) !== 0;
    const size = 7 - (slope & Slope.Step);
    let change = (decreasing === negative ? size : ~size) << Math.max(0, 11 - shift);
    if (proportional) change = Math.imul(change, level) >> 15;
    else if (this.isPastKnee) change >>= 2 - this.kneeSlowdown;
    const next = clamp16(level + change);
    this.restart(!decreasing ? next : negative ? Math.min(next, 0) : Math.max(next, 0), slope);
    // At its limit it rests, until it is given another slope.
    if (this.level === level) this.increment = 0;
  }

  private get shift(): number {
    return (this.slope & Slope.Rate) >> Slope.ShiftPosition;
  }

  private get isPastKnee(): boolean {
    return (this.slope & (Slope.Exponential | Slope.Decrease)) === Slope.Exponential && this.level > KNEE;
  }

  /** Past the knee the speed is halved twice: this many times by waiting longer, the rest by smaller steps. */
  private get kneeSlowdown(): number {
    return this.isPastKnee ? Math.max(0, Math.min(2, this.shift - 9)) : 0;
  }
}

/** A volume: fixed, or sweeping from where it was. */
export class Volume extends Envelope {
  write(value: number): void {
    if (value & Slope.Sweep) this.restart(this.level, value);
    else this.restart((value << 17) >> 16, Slope.Still);
  }
}

const enum Phase {
  Attack,
  Decay,
  Sustain,
  Release,
  Off,
}

export class Adsr extends Envelope {
  private phase = Phase.Off;
  /** The two ADSR registers, as one word. */
  private settings = 0;

  get isOff(): boolean {
    return this.phase === Phase.Off;
  }

  configure(settings: number): void {
    this.settings = settings;
    this.setSlope(this.slopeOfPhase());
  }

  keyOn(): void {
    this.enter(Phase.Attack, 0);
  }

  keyOff(): void {
    if (this.phase < Phase.Release) this.enter(Phase.Release, this.level);
  }

  silence(): void {
    this.enter(Phase.Off, 0);
  }

  override setLevel(level: number): void {
    if (this.isOff) this.enter(Phase.Release, level);
    else super.setLevel(level);
  }

  protected override step(): void {
    super.step();
    const { phase, level } = this;
    const sustainLevel = ((this.settings & 15) + 1) << 11;
    const done =
      phase === Phase.Attack
        ? level === MAX_LEVEL
        : phase === Phase.Decay
          ? level <= sustainLevel
          : phase === Phase.Release && level === 0;
    if (done) this.enter(phase + 1, level);
  }

  private enter(phase: Phase, level: number): void {
    this.phase = phase;
    this.restart(level, this.slopeOfPhase());
  }

  private slopeOfPhase(): number {
    const bits = (shift: number, count: number): number => (this.settings >> shift) & ((1 << count) - 1);
    switch (this.phase) {
      case Phase.Attack:
        return bits(8, 7) | (bits(15, 1) * Slope.Exponential);
      case Phase.Decay:
        return (bits(4, 4) << Slope.ShiftPosition) | Slope.Decrease | Slope.Exponential;
      case Phase.Sustain:
        return bits(22, 7) | (bits(30, 1) * Slope.Decrease) | (bits(31, 1) * Slope.Exponential);
      case Phase.Release:
        if (bits(16, 5) === 31) return Slope.Still;
        return (bits(16, 5) << Slope.ShiftPosition) | Slope.Decrease | (bits(21, 1) * Slope.Exponential);
      default:
        return Slope.Still;
    }
  }
}
