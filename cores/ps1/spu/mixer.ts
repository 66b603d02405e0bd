import { notState } from '../../state';
import type { Board } from '../board';
import { capture, CAPTURE_END, CAPTURE_LENGTH, CAPTURE_SIGNALS, Ring } from './capture';
import type { CdAudio } from './cd-audio';
import { Volumes } from './envelopes';
import { Noise } from './noise';
import { Control, noiseFrequency, Port, VOICE_COUNT, VoicePort, type Ports } from './ports';
import { Reverb } from './reverb';
import { clamp16, clearStereo, CYCLES_PER_TICK, MAX_TICKS, RAM_HALFWORDS, RIGHT, scale, Track } from './sample';
import type { SoundRam } from './sound-ram';
import { BLOCK_HALFWORDS, Voices } from './voices';

const CAPTURED_VOICES = 0b1010;
const ALL_VOICES = (1 << VOICE_COUNT) - 1;
const AUDIBLE = Control.Enable | Control.Unmute;

/** The most ticks of silence that are passed in one go. */
export const MAX_SILENT_TICKS = 1 << 15;
/** In `volumes` each voice has its left and its right, and then comes this pair. */
export const MAIN_VOLUME = 2 * VOICE_COUNT;

/**
 * Moves the SPU on through time, many ticks and one voice at a time. A voice's samples are worked out only
 * where they reach the host, sound RAM or another voice's pitch; the state afterwards is the same either way.
 */
export class Mixer {
  readonly voices: Voices;
  readonly volumes = new Volumes(MAIN_VOLUME + 2);
  readonly reverb: Reverb;
  /** Voices to key at the next tick. */
  keyOns = 0;
  keyOffs = 0;
  ticksDone = 0;
  private readonly noise = new Noise();
  private readonly tracks = notState(new Int32Array(Track.End));

  constructor(
    private readonly board: Board,
    private readonly ram: SoundRam,
    private readonly ports: Ports,
    private readonly cdAudio: CdAudio,
  ) {
    this.voices = new Voices(ram, this.tracks);
    this.reverb = new Reverb(ram.halfwords, ports);
  }

  /** Whether no sample has to be worked out before a register is written or the CD plays. */
  get isSilent(): boolean {
    const hasWork = this.board.mixing || this.keyOns !== 0 || this.modulated !== 0 || this.ports.pair(Port.Noise) !== 0;
    const isIdle = !this.reverb.isActive && !this.ram.isWatched && this.cdAudio.isEmpty;
    return !hasWork && isIdle && this.voices.adsrs.areAllOff;
  }

  catchUp(): void {
    const end = Math.floor(this.board.scheduler.now / CYCLES_PER_TICK);
    while (this.ticksDone < end) {
      if (this.keyOns | this.keyOffs) this.key();
      const most = end - this.ticksDone > MAX_TICKS && this.isSilent ? MAX_SILENT_TICKS : MAX_TICKS;
      this.run(Math.max(1, this.ticksBeforeFeedback(Math.min(end - this.ticksDone, most) | 0)));
    }
  }

  /** At least this many ticks pass before the one that raises the interrupt, if no register is written. */
  ticksBeforeIrq(): number {
    if (this.keyOns) return 0;
    const foreseeable = this.ticksBeforeFeedback(this.ticksBeforeOwnAccess(MAX_TICKS));
    return this.ticksBeforeFetch(this.ram.irqAddress, 1, foreseeable);
  }

  private key(): void {
    const { voices, ports } = this;
    for (let voice = 0; voice < VOICE_COUNT; voice++) {
      if (this.keyOffs & (1 << voice)) voices.adsrs.keyOff(voice);
      if (this.keyOns & (1 << voice)) voices.keyOn(voice, ports.address(voice * VoicePort.Count + VoicePort.Start));
    }
    this.keyOns = this.keyOffs = 0;
  }

  private get modulated(): number {
    return this.ports.pair(Port.PitchModulation) & ALL_VOICES & ~1;
  }

  /** Ticks before a voice reads from where the SPU itself writes, which must be up to date by then. */
  private ticksBeforeFeedback(limit: number): number {
    const start = this.reverb.writes ? this.reverb.start : RAM_HALFWORDS;
    return this.ticksBeforeFetch(start, RAM_HALFWORDS - start + CAPTURE_END, limit);
  }

  /** Ticks before any voice reads a block that overlaps these halfwords. */
  private ticksBeforeFetch(start: number, length: number, limit: number): number {
    const { voices, modulated } = this;
    const reach = BLOCK_HALFWORDS - 1;
    for (let voice = 0; voice < VOICE_COUNT; voice++) {
      limit = voices.ticksBeforeFetch(voice, start - reach, length + reach, limit, (modulated & (1 << voice)) !== 0);
    }
    return limit;
  }

  /** Ticks, up to `limit`, before capturing or the reverb reaches the interrupt's address. */
  private ticksBeforeOwnAccess(limit: number): number {
    const { irqAddress } = this.ram;
    if (irqAddress < CAPTURE_END && this.ports.signed[Port.TransferControl] & CAPTURE_SIGNALS) {
      limit = Math.min(limit, (irqAddress - this.ticksDone) & (CAPTURE_LENGTH - 1));
    }
    return this.reverb.ticksBeforeAccess(irqAddress, limit);
  }

  private run(ticks: number): void {
    const { board, reverb, ram, tracks } = this;
    if (ram.isWatched && this.ticksBeforeOwnAccess(ticks) < ticks) ram.interrupt();
    if (board.mixing) clearStereo(tracks, Track.Dry, ticks);
    if (reverb.isActive) clearStereo(tracks, Track.Wet, ticks);
    this.runVoices(ticks);
    this.runCd(ticks);
    if (reverb.isActive) reverb.run(ticks, tracks, board.mixing);
    else reverb.skip(ticks);
    this.output(ticks);
    this.ticksDone += ticks;
  }

  private runVoices(ticks: number): void {
    const { ports, voices, modulated, tracks } = this;
    const control = ports.signed[Port.Control];
    const audible = (control & AUDIBLE) === AUDIBLE;
    const toDry = audible && this.board.mixing ? ALL_VOICES : 0;
    const toWet = audible && this.reverb.isActive ? ports.pair(Port.Echo) : 0;
    const wanted = toDry | toWet | (modulated >> 1) | CAPTURED_VOICES;
    const noisy = ports.pair(Port.Noise);
    this.noise.advance(ticks, noiseFrequency(control), tracks, (noisy & wanted) !== 0);

    let sounding = 0;
    let previous = Track.Voice;
    for (let voice = 0; voice < VOICE_COUNT; voice++) {
      const bit = 1 << voice;
      const track = voice === 1 ? Track.Voice1 : voice === 3 ? Track.Voice3 : Track.Voice;
      if (modulated & bit || (wanted & bit && !voices.adsrs.isOff(voice))) {
        voices.render(voice, ticks, track, modulated & bit ? previous : Track.None, (noisy & bit) !== 0);
        sounding |= bit;
      } else {
        voices.skip(voice, ticks);
        if ((modulated >> 1) & bit) tracks.fill(0, track, track + ticks);
      }
      const isDry = (sounding & toDry & bit) !== 0;
      const isWet = (sounding & toWet & bit) !== 0;
      for (let side = 0; side < 2; side++) {
        if (isDry || isWet) this.pan(voice, side, track, ticks, isDry, isWet);
        else this.volumes.advance(2 * voice + side, ticks);
      }
      previous = track;
    }
    this.capture(Ring.Voice1, ticks, sounding & (1 << 1) ? Track.Voice1 : Track.None);
    this.capture(Ring.Voice3, ticks, sounding & (1 << 3) ? Track.Voice3 : Track.None);
  }

  /** Adds a voice's samples to one side of the sums, and moves that volume on. */
  private pan(voice: number, side: number, track: Track, ticks: number, isDry: boolean, isWet: boolean): void {
    const { volumes, tracks } = this;
    const volume = 2 * voice + side;
    const isStill = volumes.isStill(volume);
    if (isStill && volumes.levels[volume] === 0) return;
    for (let tick = 0, at = side * RIGHT; tick < ticks; tick++, at++) {
      const sample = scale(tracks[track + tick], volumes.levels[volume]);
      if (isDry) tracks[Track.Dry + at] += sample;
      if (isWet) tracks[Track.Wet + at] += sample;
      if (!isStill) volumes.tick(volume);
    }
  }

  private capture(ring: Ring, ticks: number, track: Track): void {
    capture(this.ram.halfwords, ring, this.ticksDone & (CAPTURE_LENGTH - 1), ticks, this.tracks, track);
  }

  private runCd(ticks: number): void {
    const { tracks } = this;
    const { signed } = this.ports;
    const playing = this.cdAudio.take(ticks, tracks);
    this.capture(Ring.CdLeft, ticks, playing ? Track.Cd : Track.None);
    this.capture(Ring.CdRight, ticks, playing ? Track.Cd + RIGHT : Track.None);
    if (!playing || !(signed[Port.Control] & Control.CdEnable)) return;
    const isDry = this.board.mixing;
    const isWet = this.reverb.isActive && (signed[Port.Control] & Control.CdReverb) !== 0;
    for (let side = 0; side < 2 && (isDry || isWet); side++) {
      for (let at = side * RIGHT; at < side * RIGHT + ticks; at++) {
        const sample = scale(tracks[Track.Cd + at], signed[Port.CdVolume + side]);
        if (isDry) tracks[Track.Dry + at] += sample;
        if (isWet) tracks[Track.Wet + at] += sample;
      }
    }
  }

  private output(ticks: number): void {
    const { volumes, tracks } = this;
    const { mixing } = this.board;
    for (let side = 0; side < 2; side++) {
      const volume = MAIN_VOLUME + side;
      if (!mixing) volumes.advance(volume, ticks);
      for (let tick = 0, at = Track.Dry + side * RIGHT; mixing && tick < ticks; tick++, at++) {
        tracks[at] = clamp16(scale(clamp16(tracks[at]), volumes.levels[volume]));
        volumes.tick(volume);
      }
    }
    if (mixing) this.deliver(ticks);
  }

  private deliver(ticks: number): void {
    'use javascript';
    const { tracks, board } = this;
    for (let at = Track.Dry; at < Track.Dry + ticks; at++) board.host.sample(tracks[at], tracks[at + RIGHT]);
  }
}
