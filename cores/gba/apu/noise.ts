import { Channel, Envelope } from './channel';

const NARROW = 1 << 3;
/** The shift register's two widths, each as the number of steps after which it repeats. */
const WIDE_STEPS = 0x7fff;
const NARROW_STEPS = 0x7f;
const CYCLES_PER_HALF_RATIO = 32;

/** Channel 4: a shift register with feedback, of 15 bits or 7. */
export class Noise extends Channel {
  readonly envelope = new Envelope();
  /** The low byte of SOUND4CNT_H. */
  rate = 0;
  /** The register as it is after `shifts` of its `steps`; it catches up only when it is heard. */
  private bits = 0;
  private shifts = 0;
  private steps = 0;

  constructor() {
    super(64, WIDE_STEPS * NARROW_STEPS);
  }

  get level(): number {
    const steps = this.rate & NARROW ? NARROW_STEPS : WIDE_STEPS;
    const top = (steps + 1) >> 1;
    const wanted = this.position % steps;
    if (steps !== this.steps || wanted < this.shifts) {
      this.steps = steps;
      this.bits = top;
      this.shifts = 0;
    }
    for (; this.shifts < wanted; this.shifts++) this.bits = (this.bits >> 1) ^ (this.bits & 1 ? top | (top >> 1) : 0);
    // Only feedback sets the top bit, so it shows the last bit that was shifted out.
    return this.bits & top ? this.envelope.volume : -this.envelope.volume;
  }

  protected get period(): number {
    return ((2 * (this.rate & 7) || 1) * CYCLES_PER_HALF_RATIO) << (this.rate >> 4);
  }

  protected restart(): boolean {
    this.envelope.restart();
    return !this.envelope.isOff;
  }
}
