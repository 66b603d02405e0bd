import { Channel, Control } from './channel';

const enum Mode {
  TwoBanks = 1 << 5,
  BankShift = 6,
  Enable = 1 << 7,
}

const BANK_DIGITS = 32;
const BANK_HALFWORDS = 8;
const CYCLES_PER_UNIT = 8;
/** In quarters, by the top three bits of SOUND3CNT_H. */
const VOLUMES = [0, 4, 2, 1, 3, 3, 3, 3];

/**
 * Channel 3: plays four-bit digits from one bank of wave RAM, or both, while the program has the other.
 * A bank is a shift register, so that where playing stopped is where it next begins.
 */
export class Wave extends Channel {
  frequency = 0;
  /** SOUND3CNT_H. */
  volume = 0;
  private mode = 0;
  private readonly ram = new Uint16Array(2 * BANK_HALFWORDS);

  constructor() {
    super(256, 2 * BANK_DIGITS);
  }

  get level(): number {
    const step = this.mode & Mode.TwoBanks ? this.position : this.position % BANK_DIGITS;
    const index = (this.bank * BANK_DIGITS + step) % (2 * BANK_DIGITS);
    // The high digit of each byte comes first.
    const digit = (this.ram[index >> 2] >> (4 * ((index & 3) ^ 1))) & 15;
    return ((2 * digit - 15) * VOLUMES[this.volume >> 13]) / 4;
  }

  protected get period(): number {
    return (Control.Frequency + 1 - this.frequency) * CYCLES_PER_UNIT;
  }

  private get bank(): number {
    return (this.mode >> Mode.BankShift) & 1;
  }

  setMode(mode: number): void {
    if ((mode ^ this.mode) & (Mode.TwoBanks | (1 << Mode.BankShift))) this.rotateToPosition();
    this.mode = mode;
    if (!(mode & Mode.Enable)) this.playing = false;
  }

  readRam(halfword: number): number {
    return this.ram[(1 - this.bank) * BANK_HALFWORDS + halfword];
  }

  writeRam(halfword: number, value: number): void {
    this.ram[(1 - this.bank) * BANK_HALFWORDS + halfword] = value;
  }

  protected restart(): boolean {
    this.rotateToPosition();
    return (this.mode & Mode.Enable) !== 0;
  }

  /** Makes the digit that is sounding the first of its bank. The other bank has gone round whole, or not at all. */
  private rotateToPosition(): void {
    const { ram, position } = this;
    const bank = this.mode & Mode.TwoBanks && position >= BANK_DIGITS ? 1 - this.bank : this.bank;
    const start = bank * BANK_HALFWORDS;
    for (let left = position % BANK_DIGITS; left > 0; left--) {
      let carry = inOrder(ram[start]) >> 12;
      for (let at = start + BANK_HALFWORDS - 1; at >= start; at--) {
        const digits = (inOrder(ram[at]) << 4) | carry;
        ram[at] = inOrder(digits);
        carry = digits >> 16;
      }
    }
    this.position = 0;
  }
}

/** Swaps a halfword's bytes, so that its first digit is its highest. */
const inOrder = (halfword: number): number => ((halfword & 0xff) << 8) | ((halfword >> 8) & 0xff);
