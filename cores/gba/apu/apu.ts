import { NO_ANSWER, type Board, type SoundDevice } from '../board';
import { GBA_SPEC } from '../spec';
import { Fifo } from './fifo';
import { Psg } from './psg';
import { BIAS_LEVEL, MASTER_ENABLE, Mix, READABLE, Sound } from './registers';

const SAMPLE_CYCLES = GBA_SPEC.cyclesPerSecond / GBA_SPEC.sampleRate;
/** The mixer has ten bits, and the host takes sixteen. */
const MAX_LEVEL = 0x3ff;
const TO_HOST = 64;
const FIFOS = 2;

const enum Side {
  Right,
  Left,
}

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));

/** The sound circuit. It catches up when it is written to and when a frame ends, and mixes only if someone listens. */
export class Apu implements SoundDevice {
  private readonly psg = new Psg();
  private readonly fifos = [new Fifo(), new Fifo()];
  /** By offset. Unlike `Memory.io`, it has no write that came while sound was off. */
  private readonly registers = new Uint16Array(Sound.Unused);
  private nextSampleAt = 0;

  constructor(private readonly board: Board) {}

  private get enabled(): boolean {
    return (this.registers[Sound.SOUNDCNT_X] & MASTER_ENABLE) !== 0;
  }

  read(offset: number): number {
    if (offset >= Sound.WAVE_RAM && offset < Sound.FIFO_A) return this.psg.wave.readRam((offset - Sound.WAVE_RAM) >> 1);
    if (offset >= Sound.Unused) return NO_ANSWER;
    const value = this.registers[offset] & READABLE[offset];
    return offset === Sound.SOUNDCNT_X ? value | this.psg.playingAt(this.board.scheduler.now) : value;
  }

  write(offset: number, value: number, mask: number): void {
    if (offset >= Sound.FIFO_A) return this.writeFifo(offset, value, mask);
    const { registers, psg } = this;
    const { now } = this.board.scheduler;
    this.runTo(now);
    if (offset >= Sound.WAVE_RAM) {
      const halfword = (offset - Sound.WAVE_RAM) >> 1;
      return psg.wave.writeRam(halfword, (psg.wave.readRam(halfword) & ~mask) | (value & mask));
    }
    if (offset >= Sound.Unused || (offset < Sound.SOUNDCNT_H && !this.enabled)) return;
    registers[offset] = (registers[offset] & ~mask) | (value & mask);
    if (offset < Sound.SOUNDCNT_L) psg.write(offset, registers[offset], mask, now);
    else if (offset === Sound.SOUNDCNT_X && !this.enabled) this.powerOff(now);
    else if (offset === Sound.SOUNDCNT_H) {
      for (let fifo = 0; fifo < FIFOS; fifo++) if (value & mask & (Mix.Reset << (4 * fifo))) this.fifos[fifo].clear();
    }
  }

  listensTo(timer: number): boolean {
    return this.enabled && (this.timerOf(0) === timer || this.timerOf(1) === timer);
  }

  overflowsToRequest(timer: number): number {
    let overflows = Infinity;
    for (let fifo = 0; fifo < FIFOS; fifo++) {
      const steps = this.timerOf(fifo) === timer ? this.fifos[fifo].stepsToRequest : Infinity;
      if (steps < overflows) overflows = steps;
    }
    return overflows;
  }

  setFed(fifo: number, fed: boolean): void {
    this.fifos[fifo].fed = fed;
  }

  timerOverflow(timer: number, cycle: number, skipped: number): void {
    const { board, fifos } = this;
    if (board.mixing) this.mixTo(cycle);
    for (let fifo = 0; fifo < FIFOS; fifo++) {
      if (this.timerOf(fifo) !== timer) continue;
      fifos[fifo].step(skipped);
      if (fifos[fifo].wantsData) board.requestFifo(fifo);
      fifos[fifo].step();
    }
  }

  endFrame(cycle: number): void {
    this.runTo(cycle);
  }

  private timerOf(fifo: number): number {
    return this.registers[Sound.SOUNDCNT_H] & (Mix.Timer << (4 * fifo)) ? 1 : 0;
  }

  /** A word is queued when its last byte comes. */
  private writeFifo(offset: number, value: number, mask: number): void {
    if (offset >= Sound.End || !(offset & 2) || mask <= 0xff || !this.enabled) return;
    this.fifos[offset < Sound.FIFO_B ? 0 : 1].push(this.board.memory.io[(offset - 2) >> 1] | (value << 16));
  }

  private powerOff(cycle: number): void {
    for (let offset = Sound.SOUND1CNT_L; offset < Sound.SOUNDCNT_H; offset += 2) {
      this.registers[offset] = 0;
      this.psg.write(offset, 0, 0xffff, cycle);
    }
    for (const fifo of this.fifos) fifo.silence();
  }

  private runTo(cycle: number): void {
    if (this.board.mixing) this.mixTo(cycle);
    else this.nextSampleAt = Math.ceil(cycle / SAMPLE_CYCLES) * SAMPLE_CYCLES;
    this.psg.runTo(cycle);
  }

  private mixTo(cycle: number): void {
    for (; this.nextSampleAt < cycle; this.nextSampleAt += SAMPLE_CYCLES) {
      this.psg.runTo(this.nextSampleAt);
      this.board.host.sample(this.mix(Side.Left), this.mix(Side.Right));
    }
  }

  /** Clips as the console does, around the bias; the bias itself is taken out again, so that silence is zero. */
  private mix(side: Side): number {
    const { registers, fifos } = this;
    const { channels } = this.psg;
    const psgMix = registers[Sound.SOUNDCNT_L] >> (4 * side);
    const mix = registers[Sound.SOUNDCNT_H];
    let sum = 0;
    for (let index = 0; index < channels.length; index++) {
      if (channels[index].playing && psgMix & (0x100 << index)) sum += channels[index].level;
    }
    sum = (sum * ((psgMix & 7) + 1)) >> Math.max(2 - (mix & Mix.PsgVolume), 0);
    for (let fifo = 0; fifo < FIFOS; fifo++) {
      if (mix & (Mix.Right << (4 * fifo + side))) sum += fifos[fifo].sample * (mix & (Mix.FullVolume << fifo) ? 4 : 2);
    }
    const bias = registers[Sound.SOUNDBIAS] & BIAS_LEVEL;
    return clamp((clamp(sum + bias, 0, MAX_LEVEL) - bias) * TO_HOST, -0x8000, 0x7fff);
  }
}
