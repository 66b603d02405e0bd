import { BLOCK_SAMPLES, decodeBlock } from './adpcm';
import { Adsr, Volume } from './envelope';
import { RAM_MASK, scale } from './sample';
import type { SoundRam } from './sound-ram';
import { GAUSS } from './tables';

export const BLOCK_HALFWORDS = 8;
/** Samples of the previous block that interpolation still needs. */
const HISTORY = 3;
export const VOICE_SAMPLES = HISTORY + BLOCK_SAMPLES;

const PITCH_SHIFT = 12;
const BLOCK_END = BLOCK_SAMPLES << PITCH_SHIFT;
const MAX_STEP = 0x4000;

/** In a block's first halfword. */
const enum Loop {
  End = 1 << 8,
  Repeat = 1 << 9,
  Start = 1 << 10,
}

function interpolate(samples: Int16Array, counter: number): number {
  const at = counter >> PITCH_SHIFT;
  const phase = (counter >> 4) & 0xff;
  return (
    scale(samples[at], GAUSS[0xff - phase]) +
    scale(samples[at + 1], GAUSS[0x1ff - phase]) +
    scale(samples[at + 2], GAUSS[0x100 + phase]) +
    scale(samples[at + 3], GAUSS[phase])
  );
}

/** One of the 24 voices. It never stops reading blocks, even when silent. Addresses are in halfwords. */
export class Voice {
  readonly adsr = new Adsr();
  readonly left = new Volume();
  readonly right = new Volume();
  pitch = 0;
  repeat = 0;
  /** Its bit of ENDX. */
  ended = false;
  private address = 0;
  private header = 0;
  /** The position in the block, in samples with 12 fraction bits. */
  private counter = 0;

  constructor(
    private readonly ram: SoundRam,
    private readonly samples: Int16Array,
  ) {}

  keyOn(address: number): void {
    this.address = address;
    this.counter = 0;
    this.ended = false;
    this.adsr.keyOn();
    this.samples.fill(0);
    this.fetch();
  }

  /** Plays into `output`. `modulator` may be the same array; `noise` replaces the samples. */
  render(ticks: number, output: Int32Array, modulator: Int32Array | undefined, noise: Int32Array | undefined): void {
    const { adsr, pitch, samples } = this;
    let { counter } = this;
    for (let tick = 0; tick < ticks; tick++) {
      const step = modulator ? (Math.imul((pitch << 16) >> 16, modulator[tick] + 0x8000) >> 15) & 0xffff : pitch;
      output[tick] = scale(noise ? noise[tick] : interpolate(samples, counter), adsr.level);
      adsr.tick();
      counter += Math.min(step, MAX_STEP);
      if (counter < BLOCK_END) continue;
      counter -= BLOCK_END;
      this.nextBlock();
    }
    this.counter = counter;
  }

  /** Leaves the voice as `render` would without a modulator, a block at a time. */
  skip(ticks: number): void {
    const { adsr } = this;
    const step = Math.min(this.pitch, MAX_STEP);
    while (this.counter + ticks * step >= BLOCK_END) {
      const inBlock = ((BLOCK_END - this.counter + step - 1) / step) | 0;
      const { address, header } = this;
      adsr.advance(inBlock);
      this.counter += inBlock * step - BLOCK_END;
      ticks -= inBlock;
      this.nextBlock();
      if (adsr.isOff && this.address === address && this.header === header) {
        // Where unused voices are parked: a silent block that loops to itself.
        this.counter = (this.counter + ticks * step) % BLOCK_END;
        return;
      }
    }
    adsr.advance(ticks);
    this.counter += ticks * step;
  }

  /**
   * How many ticks, up to `limit`, will pass before the one that reads a block which starts less than `length`
   * after `start`, going round the end of RAM. For a modulated voice this is a lower bound.
   */
  ticksBeforeFetch(start: number, length: number, limit: number, modulated: boolean): number {
    const step = modulated ? MAX_STEP : Math.min(this.pitch, MAX_STEP);
    let { address, repeat, header } = this;
    for (let distance = BLOCK_END - this.counter; distance <= limit * step; distance += BLOCK_END) {
      const next = header & Loop.End ? repeat : (address + BLOCK_HALFWORDS) & RAM_MASK;
      if (((next - start) & RAM_MASK) < length) return ((distance - 1) / step) | 0;
      const nextHeader = this.ram.halfwords[next];
      if (next === address && nextHeader === header) break;
      address = next;
      header = nextHeader;
      if (header & Loop.Start) repeat = address;
    }
    return limit;
  }

  private nextBlock(): void {
    if (this.header & Loop.End) {
      this.ended = true;
      this.address = this.repeat;
      if (!(this.header & Loop.Repeat)) this.adsr.silence();
    } else {
      this.address = (this.address + BLOCK_HALFWORDS) & RAM_MASK;
    }
    this.fetch();
  }

  private fetch(): void {
    const { ram, address, samples } = this;
    const { halfwords } = ram;
    ram.touch(address, BLOCK_HALFWORDS);
    this.header = halfwords[address];
    if (this.header & Loop.Start) this.repeat = address;
    if (this.adsr.isOff) return;
    for (let i = 0; i < HISTORY; i++) samples[i] = samples[BLOCK_SAMPLES + i];
    for (let i = 1, at = HISTORY; i < BLOCK_HALFWORDS; i++) {
      const codes = halfwords[(address + i) & RAM_MASK];
      samples[at++] = codes << 12;
      samples[at++] = (codes << 8) & 0xf000;
      samples[at++] = (codes << 4) & 0xf000;
      samples[at++] = codes & 0xf000;
    }
    decodeBlock(samples, HISTORY, this.header);
  }
}
