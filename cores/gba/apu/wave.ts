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

/** Channel 3: plays four-bit digits from one bank of wave RAM, or both, while the program has the other. */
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
    return (this.mode & Mode.Enable) !== 0;
  }
}
