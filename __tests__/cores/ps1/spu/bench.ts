import { SPU_REGISTERS } from '../../../../cores/ps1/spu/registers';
import { CdAudio } from '../../../../cores/ps1/spu/cd-audio';
import { Spu } from '../../../../cores/ps1/spu/spu';
import { DeviceBoard } from '../device-board';

export const TICK = 768;
export const ON = 0xc000;
export const IRQ_ENABLE = 0x40;
export const REVERB = 0x80;
export const [LOOP_END, LOOP_REPEAT, LOOP_START] = [1, 2, 4];
export const LOOP = LOOP_START | LOOP_END | LOOP_REPEAT;

/** Where the tests put their samples, in bytes. */
export const SAMPLES = 0x1000;

/** An ADPCM block of 16 bytes. `codes` repeats. */
export function block(header: number, flags: number, codes: number[]): number[] {
  const code = (index: number) => codes[index % codes.length] & 15;
  return [header, flags, ...Array.from({ length: 14 }, (_, i) => code(2 * i) | (code(2 * i + 1) << 4))];
}

/** An SPU that is on, at half its main volume. */
export class SpuBench {
  readonly board = new DeviceBoard();
  readonly cd = new CdAudio();
  readonly spu = new Spu(this.board, this.cd);

  constructor() {
    this.set({ SPUCNT: ON, MAIN_VOL_L: 0x2000, MAIN_VOL_R: 0x2000 });
  }

  set(values: Record<string, number>): this {
    for (const [name, value] of Object.entries(values)) {
      const { address, width } = SPU_REGISTERS[name];
      this.spu.write(address, value & 0xffff);
      if (width === 32) this.spu.write(address + 2, value >>> 16);
    }
    return this;
  }

  get(name: string): number {
    const { address, width } = SPU_REGISTERS[name];
    return this.spu.read(address) | (width === 32 ? this.spu.read(address + 2) << 16 : 0);
  }

  load(address: number, bytes: number[], blockWords = 16): this {
    const words = new Int32Array(Uint8Array.from(bytes).buffer);
    this.set({ SPU_ADDR: address >> 3 });
    for (let at = 0; at < words.length; at += blockWords)
      this.spu.dmaWrite(words, at, Math.min(blockWords, words.length - at));
    return this;
  }

  halfwords(address: number, count: number): Int16Array {
    const words = new Int32Array(count / 2);
    this.set({ SPU_ADDR: address >> 3 }).spu.dmaRead(words, 0, words.length);
    return new Int16Array(words.buffer);
  }

  /** Keys a voice on at 44,100 Hz and half volume, with the fastest attack and a level that then stays near the top. */
  play(voice: number, values: Record<string, number> = {}): this {
    const all = {
      VOL_L: 0x2000,
      VOL_R: 0x2000,
      PITCH: 0x1000,
      START: SAMPLES >> 3,
      ADSR1: 0x00ff,
      ADSR2: 0x1fc0,
      ...values,
    };
    for (const [name, value] of Object.entries(all)) this.set({ [`VOICE${voice}_${name}`]: value });
    return this.set({ KON: 1 << voice });
  }

  wait(ticks: number): this {
    this.board.pass(ticks * TICK);
    this.spu.catchUp();
    return this;
  }

  listen(ticks: number): { left: number[]; right: number[] } {
    this.board.mixing = true;
    this.wait(ticks).board.mixing = false;
    const samples = this.board.samples.splice(0);
    return { left: samples.filter((_, at) => at % 2 === 0), right: samples.filter((_, at) => at % 2 === 1) };
  }
}
