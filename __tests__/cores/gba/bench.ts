import { type Engine, type Host, Stop, type Width } from '../../../cores/core';
import { Gba } from '../../../cores/gba/gba';
import { GBA_REGISTERS } from '../../../cores/gba/registers';

export const EWRAM = 0x02000000;
export const IWRAM = 0x03000000;
export const PALETTE = 0x05000000;
export const VRAM = 0x06000000;
export const OAM = 0x07000000;
export const ROM = 0x08000000;
export const SRAM = 0x0e000000;
export const LINE = 1232;
export const FRAME = 228 * LINE;

/** `b .` */
export const SPIN = 0xeafffffe;

type Name = keyof typeof GBA_REGISTERS;

interface Options {
  /** Where the code is put and started; bit 0 selects Thumb. */
  at?: number;
  romSize?: number;
  bios?: Uint8Array;
  engine?: Engine;
  host?: Partial<Host>;
}

export function bytesOf(code: readonly number[], size = 4): Buffer {
  const bytes = Buffer.alloc(code.length * size);
  code.forEach((opcode, i) => bytes.writeUIntLE(opcode >>> 0, i * size, size));
  return bytes;
}

/**
 * A GBA whose bus a test can use in the CPU's place, an access at a time. Beyond the code, each halfword of the ROM
 * holds its own offset, inverted.
 */
export class Bench {
  readonly gba: Gba;
  readonly faults: { kind: string; address: number; pc: number }[] = [];
  readonly crashes: { kind: string; message: string; pc: number }[] = [];

  constructor(code: readonly number[] = [SPIN], options: Options = {}) {
    const { at = ROM, romSize = 0x400, bios, engine = 'interpreter' } = options;
    const rom = new Uint8Array(new Uint16Array(romSize / 2).map((_, i) => ~(2 * i)).buffer);
    const bytes = bytesOf(code, at & 1 ? 2 : 4);
    const address = at & ~1;
    if (address >= ROM) rom.set(bytes, address - ROM);
    const ignore = (): void => undefined;
    const host: Host = {
      ...{ write: ignore, writeBurst: ignore, log: ignore, print: ignore },
      ...{ mark: ignore, exit: ignore, breakpoint: ignore, sample: ignore },
      fault: (kind, _, address, pc) => this.faults.push({ kind, address, pc }),
      crash: (kind, message, pc) => this.crashes.push({ kind, message, pc }),
      ...options.host,
    };
    this.gba = new Gba({ rom, segments: address < ROM ? [{ address, bytes }] : [], entry: at }, { host, engine, bios });
  }

  /** A register takes one cycle, and acts at its end. */
  read(where: Name | number, width = widthOf(where)): number {
    return this.gba.board.bus[`read${width}`](addressOf(where), false) >>> 0;
  }

  write(where: Name | number, value: number, width = widthOf(where)): this {
    this.gba.board.bus[`write${width}`](addressOf(where), value | 0, false);
    return this;
  }

  wait(cycles: number): this {
    this.gba.board.bus.idle(cycles);
    return this;
  }

  /** Waits so that a register access made next acts `dot` cycles into `line`. */
  before(line: number, dot: number): this {
    const { cycles, videoOrigin } = this.gba.board;
    const distance = line * LINE + dot - 1 - (cycles - videoOrigin);
    return this.wait(((distance % FRAME) + FRAME) % FRAME);
  }

  /** The cycles that `action` takes. */
  time(action: () => unknown): number {
    const start = this.gba.cycles;
    action();
    return this.gba.cycles - start;
  }

  registers(values: Record<number, number>): this {
    for (const [register, value] of Object.entries(values)) this.gba.cpu.set(Number(register), value);
    return this;
  }

  /** Executes whole instructions until that many cycles have passed. */
  run(cycles: number): this {
    const end = this.gba.cycles + cycles;
    while (this.gba.run(end) === Stop.Frame);
    return this;
  }

  frames(count: number): this {
    for (let i = 0; i < count; i++) this.gba.run(Infinity);
    return this;
  }
}

const addressOf = (where: Name | number): number =>
  typeof where === 'number' ? where | 0 : GBA_REGISTERS[where].address;
const widthOf = (where: Name | number): Width => (typeof where === 'number' ? 32 : GBA_REGISTERS[where].width);
