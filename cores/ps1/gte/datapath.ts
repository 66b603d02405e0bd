import { divide, MAX_QUOTIENT } from './divide';
import { Flag, push, Reg } from './registers';

const FRACTION = 12;
const FRACTION_MASK = (1 << FRACTION) - 1;
const IR_MIN = -0x8000;
const IR_MAX = 0x7fff;
/** Three products cannot carry a base of less than this out of the accumulator. */
const SAFE_BASE = 1 << 29;
const ACCUMULATOR_LIMIT = 2 ** 43;

/** The steps that the GTE's commands are made of. `axis` is 0 to 2, for MAC1 and IR1 to MAC3 and IR3. */
export class Datapath {
  flags = 0;
  /** The command's `sf` bit. */
  private shifts = false;
  /** The least value of IR1 to IR3, by the command's `lm` bit. */
  private floor = 0;
  /** The last sum without its fraction, whatever `sf` says. */
  private whole = 0;

  /** Two views of the same registers. */
  constructor(
    private readonly words: Int32Array,
    private readonly halves: Int16Array,
  ) {}

  begin(shifts: boolean, positiveOnly: boolean): void {
    this.flags = 0;
    this.shifts = shifts;
    this.floor = positiveOnly ? 0 : IR_MIN;
  }

  /** `base * 1000h + a + b + c` in a 44-bit accumulator, as MAC then holds it. It is kept as 32 bits and 12. */
  sum(axis: number, base: number, a: number, b: number, c: number): number {
    if (base >= SAFE_BASE || base <= -SAFE_BASE) this.flagOverflows(axis, base, a, b, c);
    const fraction = (a & FRACTION_MASK) + (b & FRACTION_MASK) + (c & FRACTION_MASK);
    const whole = (base + (a >> FRACTION) + (b >> FRACTION) + (c >> FRACTION) + (fraction >> FRACTION)) | 0;
    this.whole = whole;
    return this.shifts ? whole : (whole << FRACTION) | (fraction & FRACTION_MASK);
  }

  /** Sets MAC, and IR from it. */
  store(axis: number, value: number): void {
    this.words[Reg.MAC1 + axis] = value;
    this.words[Reg.IR1 + axis] = this.saturate(value, this.floor, IR_MAX, Flag.IrSaturated >> axis);
  }

  /** As IR would hold `value` with `lm` clear. */
  toSigned16(axis: number, value: number): number {
    return this.saturate(value, IR_MIN, IR_MAX, Flag.IrSaturated >> axis);
  }

  /** One row of the matrix at register `matrix`, times a vector, plus `base`. */
  row(axis: number, matrix: Reg, base: number, x: number, y: number, z: number): number {
    const { halves } = this;
    const at = 2 * matrix + 3 * axis;
    return this.sum(axis, base, Math.imul(halves[at], x), Math.imul(halves[at + 1], y), Math.imul(halves[at + 2], z));
  }

  /** Rotates, translates and projects the vector at register `vector`. Gives H / SZ3. */
  project(vector: Reg): number {
    const { words, halves } = this;
    const x = halves[2 * vector];
    const y = halves[2 * vector + 1];
    const z = halves[2 * vector + 2];
    this.store(0, this.row(0, Reg.RT, words[Reg.TR], x, y, z));
    this.store(1, this.row(1, Reg.RT, words[Reg.TR + 1], x, y, z));
    // Here IR3's flag takes no notice of `sf` and `lm`, though its value does.
    const depth = this.row(2, Reg.RT, words[Reg.TR + 2], x, y, z);
    words[Reg.MAC3] = depth;
    words[Reg.IR3] = this.saturate(depth, this.floor, IR_MAX, 0);
    this.toSigned16(2, this.whole);

    const screenZ = this.saturate(this.whole, 0, 0xffff, Flag.ZSaturated);
    words[Reg.SZ0] = words[Reg.SZ1];
    push(words, Reg.SZ1, screenZ);
    const h = words[Reg.H] & 0xffff;
    let scale = MAX_QUOTIENT;
    if (h < 2 * screenZ) scale = divide(h, screenZ);
    else this.flags |= Flag.DivideOverflow;

    const screenX = this.multiplyAdd(scale, words[Reg.IR1], words[Reg.OFX]) >> 4;
    const screenY = this.multiplyAdd(scale, words[Reg.IR2], words[Reg.OFY]) >> 4;
    const low = this.saturate(screenX, -0x400, 0x3ff, Flag.XSaturated) & 0xffff;
    push(words, Reg.SXY0, low | (this.saturate(screenY, -0x400, 0x3ff, Flag.YSaturated) << 16));
    return scale;
  }

  /** Sets MAC0 to `a * b + c`, and gives that without its fraction. */
  multiplyAdd(a: number, b: number, c: number): number {
    const fraction = Math.imul(a & FRACTION_MASK, b) + (c & FRACTION_MASK);
    const whole = Math.imul(a >> FRACTION, b) + (c >> FRACTION) + (fraction >> FRACTION);
    this.setMac0(whole, fraction);
    return whole;
  }

  /** Sets MAC0 to `a * b - c * d`, for factors of up to 17 bits. */
  determinant(a: number, b: number, c: number, d: number): void {
    const fraction = Math.imul(a & FRACTION_MASK, b) - Math.imul(c & FRACTION_MASK, d);
    this.setMac0(Math.imul(a >> FRACTION, b) - Math.imul(c >> FRACTION, d) + (fraction >> FRACTION), fraction);
  }

  /** Stores the point that lies IR0 of the way from `color` to the far colour. */
  fade(axis: number, color: number): void {
    const { words } = this;
    const distance = this.toSigned16(axis, this.sum(axis, words[Reg.FC + axis], 0 - color, 0, 0));
    this.store(axis, this.sum(axis, 0, color, Math.imul(distance, words[Reg.IR0]), 0));
  }

  /** Adds IR times IR0 to `mac`, which is first shifted back up. */
  addScaled(axis: number, mac: number): void {
    const product = Math.imul(this.words[Reg.IR1 + axis], this.words[Reg.IR0]);
    this.store(axis, this.shifts ? this.sum(axis, mac, product, 0, 0) : this.sum(axis, 0, mac, product, 0));
  }

  pushColor(): void {
    const { words } = this;
    const red = this.saturate(words[Reg.MAC1] >> 4, 0, 0xff, Flag.ColorSaturated);
    const green = this.saturate(words[Reg.MAC2] >> 4, 0, 0xff, Flag.ColorSaturated >> 1);
    const blue = this.saturate(words[Reg.MAC3] >> 4, 0, 0xff, Flag.ColorSaturated >> 2);
    push(words, Reg.RGB0, (words[Reg.RGBC] & ~0xffffff) | (blue << 16) | (green << 8) | red);
  }

  saturate(value: number, low: number, high: number, flag: number): number {
    if (value >= low && value <= high) return value;
    this.flags |= flag;
    return value < low ? low : high;
  }

  private setMac0(whole: number, fraction: number): void {
    this.words[Reg.MAC0] = (whole << FRACTION) | (fraction & FRACTION_MASK);
    if ((whole << FRACTION) >> FRACTION !== whole) this.flags |= whole < 0 ? Flag.Mac0Negative : Flag.Mac0Positive;
  }

  /** The accumulator is checked, and wraps, after each addition. */
  private flagOverflows(axis: number, base: number, ...terms: number[]): void {
    let total = base * (1 << FRACTION);
    for (const term of terms) {
      total += term;
      if (total >= ACCUMULATOR_LIMIT) {
        this.flags |= Flag.MacPositive >> axis;
        total -= 2 * ACCUMULATOR_LIMIT;
      } else if (total < -ACCUMULATOR_LIMIT) {
        this.flags |= Flag.MacNegative >> axis;
        total += 2 * ACCUMULATOR_LIMIT;
      }
    }
  }
}
