import { Control, type Channel } from './channel';
import { Noise } from './noise';
import { Sound } from './registers';
import { Tone } from './tone';
import { Wave } from './wave';

/** The sequencer steps 512 times a second; lengths, the sweep and envelopes each tick on some of its steps. */
const STEP_CYCLES = 1 << 15;
const LENGTH_STEPS = 2;
const SWEEP_STEPS = 4;
const ENVELOPE_STEPS = 8;

/** The four channels that the Game Boy had. */
export class Psg {
  readonly wave = new Wave();
  private readonly tone1 = new Tone();
  private readonly tone2 = new Tone();
  private readonly noise = new Noise();
  readonly channels: readonly Channel[] = [this.tone1, this.tone2, this.wave, this.noise];
  private stepsDone = 0;

  /** SOUNDCNT_X's low bits as they are in `cycle`, which may lie ahead. Changes nothing. */
  playingAt(cycle: number): number {
    const step = Math.floor(cycle / STEP_CYCLES);
    let bits = 0;
    for (let index = 0; index < this.channels.length; index++) {
      if (this.channels[index].outlasts(this.ticksUntil(step, LENGTH_STEPS))) bits |= 1 << index;
    }
    return bits & 1 && !this.tone1.outsweeps(this.ticksUntil(step, SWEEP_STEPS)) ? bits & ~1 : bits;
  }

  runTo(cycle: number): void {
    while ((this.stepsDone + 1) * STEP_CYCLES <= cycle) this.step(++this.stepsDone);
    for (const channel of this.channels) channel.runTo(cycle);
  }

  /** `value` is the whole register, and `mask` the bits of it that were written. */
  write(offset: number, value: number, mask: number, cycle: number): void {
    const { tone1, tone2, wave, noise } = this;
    const control = value & (mask | ~Control.Restart);
    switch (offset) {
      case Sound.SOUND1CNT_L:
        tone1.sweep = value;
        return;
      case Sound.SOUND1CNT_H:
        return setEnvelope(tone1, value, mask);
      case Sound.SOUND1CNT_X:
        return setFrequency(tone1, control, mask, cycle);
      case Sound.SOUND2CNT_L:
        return setEnvelope(tone2, value, mask);
      case Sound.SOUND2CNT_H:
        return setFrequency(tone2, control, mask, cycle);
      case Sound.SOUND3CNT_L:
        return wave.setMode(value);
      case Sound.SOUND3CNT_H:
        if (mask & 1) wave.setLength(value);
        wave.volume = value;
        return;
      case Sound.SOUND3CNT_X:
        return setFrequency(wave, control, mask, cycle);
      case Sound.SOUND4CNT_L:
        return setEnvelope(noise, value, mask);
      case Sound.SOUND4CNT_H:
        noise.rate = value & 0xff;
        return noise.setControl(control, cycle);
    }
  }

  private ticksUntil(step: number, every: number): number {
    return (Math.floor(step / every) - Math.floor(this.stepsDone / every)) | 0;
  }

  private step(step: number): void {
    const { tone1, tone2, noise } = this;
    if (step % LENGTH_STEPS !== 0) return;
    for (const channel of this.channels) channel.tickLength();
    if (step % SWEEP_STEPS !== 0) return;
    tone1.runTo(step * STEP_CYCLES);
    tone1.tickSweep();
    if (step % ENVELOPE_STEPS !== 0) return;
    tone1.envelope.tick();
    tone2.envelope.tick();
    noise.envelope.tick();
  }
}

function setEnvelope(channel: Tone | Noise, value: number, mask: number): void {
  if (mask & 1) channel.setLength(value);
  channel.envelope.setting = value;
  if (channel.envelope.isOff) channel.playing = false;
}

/** A byte written alone joins what the sweep has made of the other. */
function setFrequency(channel: Tone | Wave, value: number, mask: number, cycle: number): void {
  channel.frequency = ((channel.frequency & ~mask) | (value & mask)) & Control.Frequency;
  channel.setControl(value, cycle);
}
