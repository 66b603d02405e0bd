import { VOICE_COUNT } from './ports';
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

const shiftOf = (slope: number): number => (slope & Slope.Rate) >> Slope.ShiftPosition;

const isPastKnee = (slope: number, level: number): boolean =>
  (slope & (Slope.Exponential | Slope.Decrease)) === Slope.Exponential && level > KNEE;

/** Past the knee the speed is halved twice: this many times by waiting longer, the rest by smaller steps. */
const kneeSlowdown = (slope: number, level: number): number =>
  isPastKnee(slope, level) ? Math.max(0, Math.min(2, shiftOf(slope) - 9)) : 0;

function levelAfterStep(slope: number, level: number): number {
  const decreasing = (slope & Slope.Decrease) !== 0;
  const proportional = decreasing && (slope & Slope.Exponential) !== 0;
  const negative = !proportional && (slope & Slope.Negative) !== 0;
  const size = 7 - (slope & Slope.Step);
  let change = (decreasing === negative ? size : ~size) << Math.max(0, 11 - shiftOf(slope));
  if (proportional) change = Math.imul(change, level) >> 15;
  else if (isPastKnee(slope, level)) change >>= 2 - kneeSlowdown(slope, level);
  const next = clamp16(level + change);
  return !decreasing ? next : negative ? Math.min(next, 0) : Math.max(next, 0);
}

/** Levels that move in steps, each known by its index. */
abstract class Envelopes {
  readonly levels: Int32Array;
  protected readonly slopes: Int32Array;
  private readonly counters: Int32Array;
  /** What each tick adds to the counter: 0 or a power of two. */
  private readonly increments: Int32Array;

  constructor(count: number) {
    this.levels = new Int32Array(count);
    this.slopes = new Int32Array(count).fill(Slope.Still);
    this.counters = new Int32Array(count);
    this.increments = new Int32Array(count);
  }

  isStill(index: number): boolean {
    return this.increments[index] === 0;
  }

  tick(index: number): void {
    if ((this.counters[index] += this.increments[index]) >= STEP_DUE) this.step(index);
  }

  /** The same as that many ticks, at the cost of their steps. */
  advance(index: number, ticks: number): void {
    const { counters, increments } = this;
    while (counters[index] + ticks * increments[index] >= STEP_DUE) {
      ticks -= ((STEP_DUE - counters[index] + increments[index] - 1) / increments[index]) | 0;
      this.step(index);
    }
    counters[index] += ticks * increments[index];
  }

  protected abstract step(index: number): void;

  protected restart(index: number, level: number, slope: number): void {
    this.levels[index] = level;
    this.counters[index] = 0;
    this.setSlope(index, slope);
  }

  protected setSlope(index: number, slope: number): void {
    const slowdown = Math.max(0, shiftOf(slope) - 11) + kneeSlowdown(slope, this.levels[index]);
    this.slopes[index] = slope;
    this.increments[index] = (slope & Slope.Rate) === Slope.Still ? 0 : Math.max(STEP_DUE >> slowdown, 1);
  }

  protected move(index: number): void {
    const level = this.levels[index];
    this.restart(index, levelAfterStep(this.slopes[index], level), this.slopes[index]);
    // At its limit it rests, until it is given another slope.
    if (this.levels[index] === level) this.increments[index] = 0;
  }
}

/** A volume is fixed, or sweeps from where it was. */
export class Volumes extends Envelopes {
  write(index: number, value: number): void {
    if (value & Slope.Sweep) this.restart(index, this.levels[index], value);
    else this.restart(index, (value << 17) >> 16, Slope.Still);
  }

  protected step(index: number): void {
    this.move(index);
  }
}

const enum Phase {
  Attack,
  Decay,
  Sustain,
  Release,
  Off,
}

const bitsOf = (word: number, shift: number, count: number): number => (word >> shift) & ((1 << count) - 1);

/** `settings` are the two ADSR registers, as one word. */
function slopeOf(phase: Phase, settings: number): number {
  switch (phase) {
    case Phase.Attack:
      return bitsOf(settings, 8, 7) | (bitsOf(settings, 15, 1) * Slope.Exponential);
    case Phase.Decay:
      return (bitsOf(settings, 4, 4) << Slope.ShiftPosition) | Slope.Decrease | Slope.Exponential;
    case Phase.Sustain: {
      const direction = bitsOf(settings, 30, 1) * Slope.Decrease;
      return bitsOf(settings, 22, 7) | direction | (bitsOf(settings, 31, 1) * Slope.Exponential);
    }
    case Phase.Release: {
      const shift = bitsOf(settings, 16, 5);
      if (shift === 31) return Slope.Still;
      return (shift << Slope.ShiftPosition) | Slope.Decrease | (bitsOf(settings, 21, 1) * Slope.Exponential);
    }
    default:
      return Slope.Still;
  }
}

/** By voice. */
export class Adsrs extends Envelopes {
  private readonly phases = new Uint8Array(VOICE_COUNT).fill(Phase.Off);
  private readonly settings = new Int32Array(VOICE_COUNT);

  constructor() {
    super(VOICE_COUNT);
  }

  get areAllOff(): boolean {
    for (let voice = 0; voice < VOICE_COUNT; voice++) if (!this.isOff(voice)) return false;
    return true;
  }

  isOff(voice: number): boolean {
    return this.phaseOf(voice) === Phase.Off;
  }

  configure(voice: number, settings: number): void {
    this.settings[voice] = settings;
    this.setSlope(voice, slopeOf(this.phaseOf(voice), settings));
  }

  keyOn(voice: number): void {
    this.enter(voice, Phase.Attack, 0);
  }

  keyOff(voice: number): void {
    if (this.phaseOf(voice) < Phase.Release) this.enter(voice, Phase.Release, this.levels[voice]);
  }

  silence(voice: number): void {
    this.enter(voice, Phase.Off, 0);
  }

  setLevel(voice: number, level: number): void {
    if (this.isOff(voice)) return this.enter(voice, Phase.Release, level);
    this.levels[voice] = level;
    this.setSlope(voice, this.slopes[voice]);
  }

  protected step(voice: number): void {
    this.move(voice);
    const phase = this.phaseOf(voice);
    const level = this.levels[voice];
    const sustainLevel = (bitsOf(this.settings[voice], 0, 4) + 1) << 11;
    const done =
      phase === Phase.Attack
        ? level === MAX_LEVEL
        : phase === Phase.Decay
          ? level <= sustainLevel
          : phase === Phase.Release && level === 0;
    if (done) this.enter(voice, phase + 1, level);
  }

  private phaseOf(voice: number): Phase {
    return this.phases[voice];
  }

  private enter(voice: number, phase: Phase, level: number): void {
    this.phases[voice] = phase;
    this.restart(voice, level, slopeOf(phase, this.settings[voice]));
  }
}
