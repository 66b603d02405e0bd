import { BLOCK_SAMPLES, decodeBlock } from './adpcm';
import { Adsrs } from './envelopes';
import { VOICE_COUNT } from './ports';
import { RAM_MASK, scale, Track } from './sample';
import type { SoundRam } from './sound-ram';
import { GAUSS } from './tables';

export const BLOCK_HALFWORDS = 8;
/** Samples of the previous block that interpolation still needs. */
const HISTORY = 3;
const VOICE_SAMPLES = HISTORY + BLOCK_SAMPLES;

const PITCH_SHIFT = 12;
const BLOCK_END = BLOCK_SAMPLES << PITCH_SHIFT;
const MAX_STEP = 0x4000;

/** In a block's first halfword. */
const enum Loop {
  End = 1 << 8,
  Repeat = 1 << 9,
  Start = 1 << 10,
}

const modulate = (pitch: number, sample: number): number =>
  (Math.imul((pitch << 16) >> 16, sample + 0x8000) >> 15) & 0xffff;

function interpolate(samples: Int16Array, first: number, counter: number): number {
  const at = first + (counter >> PITCH_SHIFT);
  const phase = (counter >> 4) & 0xff;
  return (
    scale(samples[at], GAUSS[0xff - phase]) +
    scale(samples[at + 1], GAUSS[0x1ff - phase]) +
    scale(samples[at + 2], GAUSS[0x100 + phase]) +
    scale(samples[at + 3], GAUSS[phase])
  );
}

/**
 * The 24 voices, each known by its index: as objects they would each be compiled apart. A voice never stops reading
 * blocks, even when silent. Addresses are in halfwords.
 */
export class Voices {
  readonly adsrs = new Adsrs();
  readonly pitches = new Int32Array(VOICE_COUNT);
  readonly repeats = new Int32Array(VOICE_COUNT);
  /** ENDX. */
  ended = 0;
  private readonly addresses = new Int32Array(VOICE_COUNT);
  private readonly headers = new Int32Array(VOICE_COUNT);
  /** The position in the block, in samples with 12 fraction bits. */
  private readonly counters = new Int32Array(VOICE_COUNT);
  private readonly samples = new Int16Array(VOICE_COUNT * VOICE_SAMPLES);

  constructor(
    private readonly ram: SoundRam,
    private readonly tracks: Int32Array,
  ) {}

  keyOn(voice: number, address: number): void {
    this.addresses[voice] = address;
    this.counters[voice] = 0;
    this.ended &= ~(1 << voice);
    this.adsrs.keyOn(voice);
    this.samples.fill(0, voice * VOICE_SAMPLES, (voice + 1) * VOICE_SAMPLES);
    this.fetch(voice);
  }

  /** Plays into `output`. `modulator` may be the same track; with `isNoisy`, `Track.Noise` replaces the samples. */
  render(voice: number, ticks: number, output: Track, modulator: Track, isNoisy: boolean): void {
    const { adsrs, samples, tracks } = this;
    const pitch = this.pitches[voice];
    const first = voice * VOICE_SAMPLES;
    let counter = this.counters[voice];
    for (let tick = 0; tick < ticks; tick++) {
      const step = modulator === Track.None ? pitch : modulate(pitch, tracks[modulator + tick]);
      const sample = isNoisy ? tracks[Track.Noise + tick] : interpolate(samples, first, counter);
      tracks[output + tick] = scale(sample, adsrs.levels[voice]);
      adsrs.tick(voice);
      counter += Math.min(step, MAX_STEP);
      if (counter < BLOCK_END) continue;
      counter -= BLOCK_END;
      this.nextBlock(voice);
    }
    this.counters[voice] = counter;
  }

  /** Leaves the voice as `render` would without a modulator, a block at a time. */
  skip(voice: number, ticks: number): void {
    const { adsrs, addresses, headers, counters } = this;
    const step = Math.min(this.pitches[voice], MAX_STEP);
    while (counters[voice] + ticks * step >= BLOCK_END) {
      const inBlock = ((BLOCK_END - counters[voice] + step - 1) / step) | 0;
      const address = addresses[voice];
      const header = headers[voice];
      adsrs.advance(voice, inBlock);
      counters[voice] += inBlock * step - BLOCK_END;
      ticks -= inBlock;
      this.nextBlock(voice);
      if (adsrs.isOff(voice) && addresses[voice] === address && headers[voice] === header) {
        // Where unused voices are parked: a silent block that loops to itself.
        counters[voice] = (counters[voice] + ticks * step) % BLOCK_END;
        return;
      }
    }
    adsrs.advance(voice, ticks);
    counters[voice] += ticks * step;
  }

  /**
   * How many ticks, up to `limit`, will pass before the one that reads a block which starts less than `length`
   * after `start`, going round the end of RAM. For a modulated voice this is a lower bound.
   */
  ticksBeforeFetch(voice: number, start: number, length: number, limit: number, isModulated: boolean): number {
    const step = isModulated ? MAX_STEP : Math.min(this.pitches[voice], MAX_STEP);
    let address = this.addresses[voice];
    let repeat = this.repeats[voice];
    let header = this.headers[voice];
    for (let distance = BLOCK_END - this.counters[voice]; distance <= limit * step; distance += BLOCK_END) {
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

  private nextBlock(voice: number): void {
    const { addresses } = this;
    const header = this.headers[voice];
    if (header & Loop.End) {
      this.ended |= 1 << voice;
      addresses[voice] = this.repeats[voice];
      if (!(header & Loop.Repeat)) this.adsrs.silence(voice);
    } else {
      addresses[voice] = (addresses[voice] + BLOCK_HALFWORDS) & RAM_MASK;
    }
    this.fetch(voice);
  }

  private fetch(voice: number): void {
    const { ram } = this;
    const address = this.addresses[voice];
    ram.touch(address, BLOCK_HALFWORDS);
    const header = (this.headers[voice] = ram.halfwords[address]);
    if (header & Loop.Start) this.repeats[voice] = address;
    if (!this.adsrs.isOff(voice)) this.decode(voice * VOICE_SAMPLES, address, header);
  }

  private decode(first: number, address: number, header: number): void {
    const { samples } = this;
    for (let at = first; at < first + HISTORY; at++) samples[at] = samples[at + BLOCK_SAMPLES];
    for (let i = 1, at = first + HISTORY; i < BLOCK_HALFWORDS; i++, at += 4) {
      const codes = this.ram.halfwords[(address + i) & RAM_MASK];
      samples[at] = codes << 12;
      samples[at + 1] = (codes << 8) & 0xf000;
      samples[at + 2] = (codes << 4) & 0xf000;
      samples[at + 3] = codes & 0xf000;
    }
    decodeBlock(samples, first + HISTORY, header);
  }
}
