import { Control, Port, type Ports } from './ports';
import { clamp16, RAM_HALFWORDS, RIGHT, scale, Track } from './sample';
import { HALF_BAND } from './tables';

/** The resampling filters have 39 taps; each side keeps its input and output in rings of this size. */
const RING = 64;
const RING_MASK = RING - 1;
const CENTRE = 19;

/** The places in the work area that one side uses. */
const enum Tap {
  SameSource,
  Same,
  DiffSource,
  Diff,
  Comb1,
  Comb2,
  Comb3,
  Comb4,
  Apf1Source,
  Apf1,
  Apf2Source,
  Apf2,
  SameBefore,
  DiffBefore,
  Count,
}

const COMBS = [Port.mCOMB1, Port.mCOMB2, Port.mCOMB3, Port.mCOMB4];

const modulo = (value: number, divisor: number): number => ((value % divisor) + divisor) % divisor;

/** The reverb unit. It works on the left side in even ticks and on the right in odd ones. */
export class Reverb {
  /** Ticks since the work area's start was set, going round with the area. */
  private clock = 0;
  private ringPosition = 0;
  private ringsEmpty = true;
  private size = RAM_HALFWORDS;
  /** Each side's taps, as distances from the current position. */
  private readonly taps = new Int32Array(2 * Tap.Count);
  private readonly rings = new Int16Array(4 * RING);

  constructor(
    private readonly ram: Int16Array,
    private readonly ports: Ports,
  ) {}

  get start(): number {
    return RAM_HALFWORDS - this.size;
  }

  get writes(): boolean {
    return (this.ports.signed[Port.Control] & Control.Reverb) !== 0;
  }

  /** Whether it does anything that can be seen or heard, now or later. */
  get isActive(): boolean {
    return this.writes || this.ports.pair(Port.ReverbVolume) !== 0;
  }

  /** After a write to the start of the work area. */
  restart(): void {
    this.size = RAM_HALFWORDS - this.ports.address(Port.ReverbBase);
    this.clock &= 1;
    this.placeTaps();
  }

  /** After a write to one of its addresses. */
  placeTaps(): void {
    for (let side = 0; side < 2; side++) {
      const { ports } = this;
      const same = ports.address(Port.mSAME + side);
      const diff = ports.address(Port.mDIFF + side);
      const apf1 = ports.address(Port.mAPF1 + side);
      const apf2 = ports.address(Port.mAPF2 + side);
      this.place(side, Tap.SameSource, ports.address(Port.dSAME + side));
      this.place(side, Tap.Same, same);
      this.place(side, Tap.SameBefore, same - 1);
      this.place(side, Tap.DiffSource, ports.address(Port.dDIFF + 1 - side));
      this.place(side, Tap.Diff, diff);
      this.place(side, Tap.DiffBefore, diff - 1);
      for (let comb = 0; comb < COMBS.length; comb++)
        this.place(side, Tap.Comb1 + comb, ports.address(COMBS[comb] + side));
      this.place(side, Tap.Apf1Source, apf1 - ports.address(Port.dAPF1));
      this.place(side, Tap.Apf1, apf1);
      this.place(side, Tap.Apf2Source, apf2 - ports.address(Port.dAPF2));
      this.place(side, Tap.Apf2, apf2);
    }
  }

  /** Ticks before the one in which a tap is at `address`, or `limit` if that is less. */
  ticksBeforeAccess(address: number, limit: number): number {
    if (!this.writes || address < this.start) return limit;
    for (let tap = 0; tap < 2 * Tap.Count; tap++) {
      const clock = 2 * (address - this.start - this.taps[tap]) + (tap < Tap.Count ? 0 : 1);
      limit = Math.min(limit, modulo(clock - this.clock, 2 * this.size));
    }
    return limit;
  }

  /** While it is not active. */
  skip(ticks: number): void {
    this.clock = (this.clock + ticks) % (2 * this.size);
    if (!this.ringsEmpty) this.rings.fill(0);
    this.ringsEmpty = true;
  }

  /** Takes `Track.Wet`, and adds its sound to `Track.Dry` if that `isHeard`. */
  run(ticks: number, tracks: Int32Array, isHeard: boolean): void {
    const { rings } = this;
    const { signed } = this.ports;
    this.ringsEmpty = false;
    for (let tick = 0; tick < ticks; tick++) {
      const now = (this.ringPosition = (this.ringPosition + 1) & RING_MASK);
      const side = this.clock & 1;
      rings[now] = clamp16(tracks[Track.Wet + tick]);
      rings[RING + now] = clamp16(tracks[Track.Wet + RIGHT + tick]);
      rings[(2 + side) * RING + now] = this.echo(side, clamp16(this.filter(side * RING) >> 15));
      rings[(3 - side) * RING + now] = 0;
      if (++this.clock === 2 * this.size) this.clock = 0;
      if (!isHeard) continue;
      // Every other sample in an output ring is 0, which the filter makes up for with a gain of two.
      tracks[Track.Dry + tick] += scale(clamp16(this.filter(2 * RING) >> 14), signed[Port.ReverbVolume]);
      tracks[Track.Dry + RIGHT + tick] += scale(clamp16(this.filter(3 * RING) >> 14), signed[Port.ReverbVolume + 1]);
    }
  }

  private place(side: number, tap: Tap, distance: number): void {
    this.taps[side * Tap.Count + tap] = modulo(distance, this.size);
  }

  private filter(ring: number): number {
    const { rings, ringPosition } = this;
    let sum = rings[ring + ((ringPosition - CENTRE) & RING_MASK)] << 14;
    for (let tap = 0; tap < HALF_BAND.length; tap++) {
      const newer = rings[ring + ((ringPosition - 2 * tap) & RING_MASK)];
      const older = rings[ring + ((ringPosition - 2 * (CENTRE - tap)) & RING_MASK)];
      sum = (sum + Math.imul(newer + older, HALF_BAND[tap])) | 0;
    }
    return sum;
  }

  private echo(side: number, sample: number): number {
    const { signed } = this.ports;
    const taps = side * Tap.Count;
    if (this.writes) {
      const input = scale(sample, signed[Port.vIN + side]);
      this.reflect(input, taps + Tap.SameSource, taps + Tap.SameBefore, taps + Tap.Same);
      this.reflect(input, taps + Tap.DiffSource, taps + Tap.DiffBefore, taps + Tap.Diff);
    }
    let comb = 0;
    for (let i = 0; i < COMBS.length; i++)
      comb += scale(this.ram[this.address(taps + Tap.Comb1 + i)], signed[Port.vCOMB1 + i]);
    const first = this.allPass(clamp16(comb), taps + Tap.Apf1Source, taps + Tap.Apf1, signed[Port.vAPF1]);
    return this.allPass(first, taps + Tap.Apf2Source, taps + Tap.Apf2, signed[Port.vAPF2]);
  }

  private reflect(input: number, source: number, before: number, target: number): void {
    const { ram } = this;
    const { signed } = this.ports;
    const last = ram[this.address(before)];
    const incoming = clamp16(input + scale(ram[this.address(source)], signed[Port.vWALL]));
    const result = scale(incoming - last, signed[Port.vIIR]) + last;
    // The hardware negates the whole result at the least volume.
    ram[this.address(target)] = clamp16(signed[Port.vIIR] === -0x8000 ? 0 - result : result);
  }

  private allPass(input: number, source: number, target: number, volume: number): number {
    const delayed = this.ram[this.address(source)];
    const stored = clamp16(input - scale(delayed, volume));
    if (this.writes) this.ram[this.address(target)] = stored;
    return clamp16(scale(stored, volume) + delayed);
  }

  private address(tap: number): number {
    const { size } = this;
    const offset = (this.clock >> 1) + this.taps[tap];
    return RAM_HALFWORDS + offset - (offset < size ? size : 2 * size);
  }
}
