import { RAW_SECTOR_SIZE } from '../../disc';
import { clamp16, clearStereo, RIGHT, Track } from './sample';
import { isStereo, XaChannel } from './xa';

/** In stereo samples; the longest XA sector has 9,408. */
const CAPACITY = 1 << 14;
const FULL_VOLUME = 0x80;

/** Sound on its way from the CD-ROM drive, which sends it by the sector, to the SPU, which takes it by the tick. */
export class CdAudio {
  /** Brought up to date before every change. */
  listener: { catchUp(): void } | undefined = undefined;
  /** Left in the low half of each word. */
  private readonly queue = new Int32Array(CAPACITY);
  private first = 0;
  private count = 0;
  private readonly xaLeft = new XaChannel();
  private readonly xaRight = new XaChannel();
  private muted = false;
  private leftToLeft = FULL_VOLUME;
  private leftToRight = 0;
  private rightToRight = FULL_VOLUME;
  private rightToLeft = 0;

  get isEmpty(): boolean {
    return this.count === 0;
  }

  playCdda(sector: Uint8Array): void {
    if (!this.hasRoom(RAW_SECTOR_SIZE / 4)) return;
    for (let at = 0; at < RAW_SECTOR_SIZE; at += 4) {
      this.push(sector[at] | (sector[at + 1] << 8), sector[at + 2] | (sector[at + 3] << 8));
    }
  }

  playXa(sector: Uint8Array): void {
    const { xaLeft } = this;
    const xaRight = isStereo(sector) ? this.xaRight : xaLeft;
    const count = xaLeft.play(sector, 0);
    if (xaRight !== xaLeft) xaRight.play(sector, 1);
    if (this.hasRoom(count)) for (let i = 0; i < count; i++) this.push(xaLeft.output[i], xaRight.output[i]);
  }

  /** 0x80 leaves the level as it is. */
  setVolume(leftToLeft: number, leftToRight: number, rightToRight: number, rightToLeft: number): void {
    this.listener?.catchUp();
    this.leftToLeft = leftToLeft;
    this.leftToRight = leftToRight;
    this.rightToRight = rightToRight;
    this.rightToLeft = rightToLeft;
  }

  setMuted(muted: boolean): void {
    this.listener?.catchUp();
    this.muted = muted;
  }

  /** Drops what has not been heard yet. */
  reset(): void {
    this.listener?.catchUp();
    this.count = 0;
    this.xaLeft.reset();
    this.xaRight.reset();
  }

  /** Puts the next `ticks` samples in `Track.Cd`. False, with that left alone, if they are all silent. */
  take(ticks: number, tracks: Int32Array): boolean {
    const { queue, first } = this;
    const count = Math.min(ticks, this.count);
    this.first = (first + count) % CAPACITY;
    this.count -= count;
    if (count === 0 || this.muted) return false;
    if (count < ticks) clearStereo(tracks, Track.Cd, ticks);
    for (let tick = 0; tick < count; tick++) {
      const both = queue[(first + tick) % CAPACITY];
      const left = (both << 16) >> 16;
      const right = both >> 16;
      const at = Track.Cd + tick;
      tracks[at] = clamp16((Math.imul(left, this.leftToLeft) + Math.imul(right, this.rightToLeft)) >> 7);
      tracks[at + RIGHT] = clamp16((Math.imul(right, this.rightToRight) + Math.imul(left, this.leftToRight)) >> 7);
    }
    return true;
  }

  /** A sector that comes faster than it can be played is lost. */
  private hasRoom(count: number): boolean {
    this.listener?.catchUp();
    return this.count + count <= CAPACITY;
  }

  private push(left: number, right: number): void {
    this.queue[(this.first + this.count++) % CAPACITY] = (left & 0xffff) | (right << 16);
  }
}
