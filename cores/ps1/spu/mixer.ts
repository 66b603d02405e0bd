import { notState } from '../../state';
import type { Board } from '../board';
import { capture, CAPTURE_END, CAPTURE_LENGTH, CAPTURE_SIGNALS, Ring } from './capture';
import type { CdAudio } from './cd-audio';
import { Volume } from './envelope';
import { Noise } from './noise';
import { Control, noiseFrequency, Port, VOICE_COUNT, VoicePort, type Ports } from './ports';
import { Reverb } from './reverb';
import { clamp16, CYCLES_PER_TICK, MAX_TICKS, RAM_HALFWORDS, scale, Stereo } from './sample';
import { signedHalfwords, type SoundRam } from './sound-ram';
import { BLOCK_HALFWORDS, Voice, VOICE_SAMPLES } from './voice';

const CAPTURED_VOICES = 0b1010;
const ALL_VOICES = (1 << VOICE_COUNT) - 1;
const AUDIBLE = Control.Enable | Control.Unmute;

/** The most ticks of silence that are passed in one go. */
export const MAX_SILENT_TICKS = 1 << 16;

class Scratch {
  /** A voice's samples; voices 1 and 3 keep theirs until all voices have read RAM. */
  readonly voice = new Int32Array(MAX_TICKS);
  readonly voice1 = new Int32Array(MAX_TICKS);
  readonly voice3 = new Int32Array(MAX_TICKS);
  readonly noise = new Int32Array(MAX_TICKS);
  readonly cd = new Stereo();
  readonly dry = new Stereo();
  readonly wet = new Stereo();
}

/** Adds samples to one or two sums, and moves the volume on. */
function addScaled(samples: Int32Array, ticks: number, volume: Volume, first: Int32Array, second?: Int32Array): void {
  const { isStill } = volume;
  if (isStill && volume.level === 0) return;
  for (let tick = 0, { level } = volume; tick < ticks; tick++) {
    const sample = scale(samples[tick], level);
    first[tick] += sample;
    if (second) second[tick] += sample;
    if (isStill) continue;
    volume.tick();
    level = volume.level;
  }
}

/**
 * Moves the SPU on through time, many ticks and one voice at a time. A voice's samples are worked out only
 * where they reach the host, sound RAM or another voice's pitch; the state afterwards is the same either way.
 */
export class Mixer {
  readonly voices: readonly Voice[];
  readonly mainVolumes = [new Volume(), new Volume()] as const;
  readonly reverb: Reverb;
  /** Voices to key at the next tick. */
  keyOns = 0;
  keyOffs = 0;
  /** Ticks done. */
  clock = 0;
  private readonly noise = new Noise();
  private readonly scratch = notState(new Scratch());

  constructor(
    private readonly board: Board,
    private readonly ram: SoundRam,
    private readonly ports: Ports,
    private readonly cdAudio: CdAudio,
  ) {
    this.voices = Array.from({ length: VOICE_COUNT }, () => new Voice(ram, signedHalfwords(board, VOICE_SAMPLES)));
    this.reverb = new Reverb(ram.halfwords, ports);
  }

  /** Whether no sample has to be worked out before a register is written or the CD plays. */
  get isSilent(): boolean {
    const hasWork = this.board.mixing || this.keyOns !== 0 || this.modulated !== 0 || this.ports.pair(Port.Noise) !== 0;
    const isIdle = !this.reverb.isActive && !this.ram.isWatched && this.cdAudio.isEmpty;
    return !hasWork && isIdle && this.voices.every((voice) => voice.adsr.isOff);
  }

  catchUp(): void {
    const end = Math.floor(this.board.scheduler.now / CYCLES_PER_TICK);
    while (this.clock < end) {
      if (this.keyOns | this.keyOffs) this.key();
      const most = end - this.clock > MAX_TICKS && this.isSilent ? MAX_SILENT_TICKS : MAX_TICKS;
      this.run(Math.max(1, this.ticksBeforeFeedback(Math.min(end - this.clock, most) | 0)));
    }
  }

  /** At least this many ticks pass before the one that raises the interrupt, if no register is written. */
  ticksBeforeIrq(): number {
    if (this.keyOns) return 0;
    const foreseeable = this.ticksBeforeFeedback(Math.min(this.ticksBeforeOwnAccess(), MAX_TICKS));
    return this.ticksBeforeFetch(this.ram.irqAddress, 1, foreseeable);
  }

  private key(): void {
    this.voices.forEach((voice, index) => {
      if (this.keyOffs & (1 << index)) voice.adsr.keyOff();
      if (this.keyOns & (1 << index)) voice.keyOn(this.ports.address(index * VoicePort.Count + VoicePort.Start));
    });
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
    for (let index = 0; index < VOICE_COUNT; index++) {
      limit = voices[index].ticksBeforeFetch(start - reach, length + reach, limit, (modulated & (1 << index)) !== 0);
    }
    return limit;
  }

  /** Ticks before capturing or the reverb reaches the interrupt's address. */
  private ticksBeforeOwnAccess(): number {
    const { irqAddress } = this.ram;
    const captured = irqAddress < CAPTURE_END && this.ports.signed[Port.TransferControl] & CAPTURE_SIGNALS;
    const ticks = captured ? (irqAddress - this.clock) & (CAPTURE_LENGTH - 1) : Infinity;
    return Math.min(ticks, this.reverb.ticksBeforeAccess(irqAddress));
  }

  private run(ticks: number): void {
    const { board, reverb, ram } = this;
    const { dry, wet } = this.scratch;
    if (ram.isWatched && this.ticksBeforeOwnAccess() < ticks) ram.interrupt();
    if (board.mixing) dry.clear(ticks);
    if (reverb.isActive) wet.clear(ticks);
    this.runVoices(ticks);
    this.runCd(ticks);
    if (reverb.isActive) reverb.run(ticks, wet, board.mixing ? dry : undefined);
    else reverb.skip(ticks);
    this.output(ticks);
    this.clock += ticks;
  }

  private runVoices(ticks: number): void {
    const { ports, voices, modulated, scratch } = this;
    const control = ports.signed[Port.Control];
    const audible = (control & AUDIBLE) === AUDIBLE;
    const toDry = audible && this.board.mixing ? ALL_VOICES : 0;
    const toWet = audible && this.reverb.isActive ? ports.pair(Port.Echo) : 0;
    const wanted = toDry | toWet | (modulated >> 1) | CAPTURED_VOICES;
    const noisy = ports.pair(Port.Noise);
    this.noise.advance(ticks, noiseFrequency(control), noisy & wanted ? scratch.noise : undefined);

    let sounding = 0;
    let previous = scratch.voice;
    for (let index = 0; index < VOICE_COUNT; index++) {
      const voice = voices[index];
      const bit = 1 << index;
      const samples = index === 1 ? scratch.voice1 : index === 3 ? scratch.voice3 : scratch.voice;
      if (modulated & bit || (wanted & bit && !voice.adsr.isOff)) {
        voice.render(ticks, samples, modulated & bit ? previous : undefined, noisy & bit ? scratch.noise : undefined);
        sounding |= bit;
      } else {
        voice.skip(ticks);
        if ((modulated >> 1) & bit) samples.fill(0, 0, ticks);
      }
      if (sounding & (toDry | toWet) & bit) {
        this.pan(voice, samples, ticks, (toDry & bit) !== 0, (toWet & bit) !== 0);
      } else {
        voice.left.advance(ticks);
        voice.right.advance(ticks);
      }
      previous = samples;
    }
    capture(this.ram.halfwords, Ring.Voice1, this.clock, ticks, sounding & (1 << 1) ? scratch.voice1 : undefined);
    capture(this.ram.halfwords, Ring.Voice3, this.clock, ticks, sounding & (1 << 3) ? scratch.voice3 : undefined);
  }

  private pan({ left, right }: Voice, samples: Int32Array, ticks: number, toDry: boolean, toWet: boolean): void {
    const { dry, wet } = this.scratch;
    addScaled(samples, ticks, left, toDry ? dry.left : wet.left, toDry && toWet ? wet.left : undefined);
    addScaled(samples, ticks, right, toDry ? dry.right : wet.right, toDry && toWet ? wet.right : undefined);
  }

  private runCd(ticks: number): void {
    const { cd, dry, wet } = this.scratch;
    const { signed } = this.ports;
    const playing = this.cdAudio.take(ticks, cd);
    capture(this.ram.halfwords, Ring.CdLeft, this.clock, ticks, playing ? cd.left : undefined);
    capture(this.ram.halfwords, Ring.CdRight, this.clock, ticks, playing ? cd.right : undefined);
    if (!playing || !(signed[Port.Control] & Control.CdEnable)) return;
    const toDry = this.board.mixing;
    const toWet = this.reverb.isActive && (signed[Port.Control] & Control.CdReverb) !== 0;
    for (let tick = 0; tick < ticks && (toDry || toWet); tick++) {
      const left = scale(cd.left[tick], signed[Port.CdVolume]);
      const right = scale(cd.right[tick], signed[Port.CdVolume + 1]);
      if (toDry) dry.add(tick, left, right);
      if (toWet) wet.add(tick, left, right);
    }
  }

  private output(ticks: number): void {
    const [left, right] = this.mainVolumes;
    const { dry } = this.scratch;
    const { host, mixing } = this.board;
    if (!mixing) {
      left.advance(ticks);
      return right.advance(ticks);
    }
    for (let tick = 0; tick < ticks; tick++) {
      host.sample(
        clamp16(scale(clamp16(dry.left[tick]), left.level)),
        clamp16(scale(clamp16(dry.right[tick]), right.level)),
      );
      left.tick();
      right.tick();
    }
  }
}
