import { notState } from '../../state';
import { BLOCK_SAMPLES, decodeBlock } from './adpcm';
import { clamp16 } from './sample';
import { ZIGZAG } from './tables';

/** Offsets in a raw sector. */
const CODING = 19;
const DATA = 24;

const enum Coding {
  Stereo = 1 << 0,
  HalfRate = 1 << 2,
  EightBit = 1 << 4,
  Emphasis = 1 << 6,
}

export const hasEmphasis = (sector: Uint8Array): boolean => (sector[CODING] & Coding.Emphasis) !== 0;

const GROUPS = 18;
const GROUP_SIZE = 128;
/** Offsets in a sound group. */
const HEADERS = 4;
const CODES = 16;
/** XA has no fifth filter. */
const HEADER_MASK = 0x3f;

const STEP_IN = 6;
const STEP_OUT = ZIGZAG.length;
const HISTORY = ZIGZAG[0].length;
const MAX_SAMPLES = GROUPS * 8 * BLOCK_SAMPLES;

/** One side of XA-ADPCM sound. */
export class XaChannel {
  /** The last sector's sound at 44,100 Hz. */
  readonly output = notState(new Int16Array((2 * MAX_SAMPLES * STEP_OUT) / STEP_IN));
  private readonly history = new Int16Array(HISTORY);
  private readonly decoded = notState(new Int16Array(HISTORY + MAX_SAMPLES));

  /** `side` is 0 for left or mono. Gives the number of samples in `output`. */
  play(sector: Uint8Array, side: number): number {
    const { decoded, history } = this;
    decoded.set(history);
    const count = this.decode(sector, side);
    history.set(decoded.subarray(count, count + HISTORY));
    return this.resample(count, sector[CODING] & Coding.HalfRate ? 1 : 0);
  }

  reset(): void {
    this.history.fill(0);
  }

  private decode(sector: Uint8Array, side: number): number {
    const { decoded } = this;
    const eightBit = (sector[CODING] & Coding.EightBit) !== 0;
    let end = HISTORY;
    for (let group = DATA; group < DATA + GROUPS * GROUP_SIZE; group += GROUP_SIZE) {
      for (let block = side; block < (eightBit ? 4 : 8); block += isStereo(sector) ? 2 : 1) {
        for (let i = 0; i < BLOCK_SAMPLES; i++) {
          const byte = sector[group + CODES + 4 * i + (eightBit ? block : block >> 1)];
          decoded[end + i] = eightBit ? byte << 8 : (byte >> ((block & 1) << 2)) << 12;
        }
        decodeBlock(decoded, end, sector[group + HEADERS + block] & HEADER_MASK);
        end += BLOCK_SAMPLES;
      }
    }
    return end - HISTORY;
  }

  /** At half the rate, `doubling` is 1 and each sample goes in twice. */
  private resample(count: number, doubling: number): number {
    const { decoded, output } = this;
    let length = 0;
    for (let taken = STEP_IN; taken <= count << doubling; taken += STEP_IN) {
      for (const taps of ZIGZAG) {
        let sum = 0;
        for (let i = 0; i < HISTORY; i++)
          sum += Math.imul(decoded[HISTORY + ((taken - 1 - i) >> doubling)], taps[i]) >> 15;
        output[length++] = clamp16(sum);
      }
    }
    return length;
  }
}

export const isStereo = (sector: Uint8Array): boolean => (sector[CODING] & Coding.Stereo) !== 0;
