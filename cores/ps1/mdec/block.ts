import { notState } from '../../state';

export const BLOCK_SIZE = 64;
const PADDING = 0xfe00;

/** Where each coefficient lies in the block, in the order in which they are sent. */
const ZIGZAG = Uint8Array.from({ length: BLOCK_SIZE }, (_, position) => position).sort((a, b) => rank(a) - rank(b));

function rank(position: number): number {
  const row = position >> 3;
  const diagonal = row + (position & 7);
  return diagonal * 8 + (diagonal & 1 ? row : 7 - row);
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/**
 * From run-length codes to an 8 x 8 block. The widths and roundings are those that reproduce, bit for bit,
 * the pictures that JaCzekanski/ps1-tests took from a console.
 */
export class BlockDecoder {
  /** Luminance, then colour. */
  readonly quantTables = new Uint8Array(2 * BLOCK_SIZE);
  readonly scaleTable = new Int16Array(BLOCK_SIZE);
  /** With one fraction bit. */
  private readonly coefficients = new Int16Array(BLOCK_SIZE);
  private readonly firstPass = notState(new Int32Array(BLOCK_SIZE));
  private readonly secondPass = notState(new Int32Array(BLOCK_SIZE));
  /** The last coefficient's number; -1 between blocks. */
  private index = -1;
  private scale = 0;

  reset(): void {
    this.index = -1;
  }

  /** True if this code ends the block. */
  accept(code: number, isColor: boolean): boolean {
    if (this.index >= 0) {
      this.index += (code >> 10) + 1;
    } else {
      if (code === PADDING) return false;
      this.coefficients.fill(0);
      this.index = 0;
      this.scale = code >> 10;
    }
    if (this.index < BLOCK_SIZE) this.dequantize((code << 22) >> 22, isColor);
    if (this.index < BLOCK_SIZE - 1) return false;
    this.index = -1;
    return true;
  }

  /** The inverse cosine transform of the block that just ended. */
  transform(block: Int8Array): void {
    const { firstPass, secondPass } = this;
    this.pass(this.coefficients, 0, firstPass, 3);
    this.pass(firstPass, 4, secondPass, 4);
    // Nine bits are kept, and then saturated.
    for (let i = 0; i < BLOCK_SIZE; i++) block[i] = clamp(((secondPass[i] + 0x80) << 15) >> 23, -128, 127);
  }

  private dequantize(level: number, isColor: boolean): void {
    const { index, scale } = this;
    if (scale === 0) {
      this.coefficients[index] = level << 2;
      return;
    }
    const product = Math.imul(level, this.quantTables[isColor ? BLOCK_SIZE + index : index]);
    const value = Math.imul(product, index === 0 ? 8 : scale) >> 2;
    // As in MPEG-1, an even value moves one step toward zero.
    this.coefficients[ZIGZAG[index]] = clamp(value & 1 ? value : value - Math.sign(value), -0x800, 0x7ff);
  }

  /** Transforms the columns, and writes them as rows. */
  private pass(from: Int16Array | Int32Array, inputShift: number, to: Int32Array, tableShift: number): void {
    const { scaleTable } = this;
    to.fill(0);
    for (let at = 0; at < BLOCK_SIZE; at++) {
      const value = from[at] >> inputShift;
      if (value === 0) continue;
      const row = (at & 7) << 3;
      for (let x = 0; x < 8; x++) to[row + x] += Math.imul(value, scaleTable[(at & ~7) + x] >> tableShift) >> 7;
    }
  }
}
