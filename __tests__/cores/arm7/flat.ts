import type { Arm7Bus, Arm7Hooks } from '../../../cores/arm7/bus';
import { Arm7 } from '../../../cores/arm7/cpu';

export const CODE = 0x1000;
/** The bytes from here on are 0x80, 0x81, 0x82 and so on. */
export const DATA = 0x2000;
export const SYSTEM = 0x1f;

/** An ARM7 on 64 KiB of flat memory that notes each cycle as N, S or I. */
export class FlatMachine implements Arm7Bus, Arm7Hooks {
  readonly memory = Buffer.alloc(0x10000);
  readonly cpu = new Arm7(this, this);
  readonly overflows: number[] = [];
  cycles = '';
  locked = false;

  constructor(thumb: boolean, code: readonly number[], registers: Record<string, number> = {}) {
    const size = thumb ? 2 : 4;
    code.forEach((opcode, i) => this.memory.writeUIntLE(opcode, CODE + i * size, size));
    for (let i = 0; i < 0x40; i++) this.memory[DATA + i] = 0x80 + i;
    this.cpu.cpsr = registers.cpsr ?? SYSTEM;
    for (let i = 0; i < 15; i++) this.cpu.r[i] = registers[`r${i}`] ?? 0;
    this.cpu.jump(CODE | Number(thumb));
  }

  step(count = 1): this {
    for (let i = 0; i < count; i++) this.cpu.stepCarefully();
    return this;
  }

  /** Registers by name, unsigned; `flags` as in 'NZCV'; `[address]` for a word of memory. */
  get state(): Record<string, number | string> {
    const { r, next, cpsr, spsr } = this.cpu;
    const words = [-8, -4, 0, 4, 8].map((offset) => [`[${offset}]`, this.memory.readUInt32LE(DATA + offset)]);
    return {
      ...Object.fromEntries([...r].map((value, i) => [`r${i}`, value >>> 0])),
      ...Object.fromEntries(words),
      next,
      cpsr: cpsr >>> 0,
      spsr: spsr >>> 0,
      flags: [...'NZCV'].filter((_, i) => cpsr & (1 << (31 - i))).join(''),
    };
  }

  fetch16 = (address: number, sequential: boolean) => this.read(address, 2, sequential);
  fetch32 = (address: number, sequential: boolean) => this.read(address, 4, sequential);
  read8 = (address: number, sequential: boolean) => this.read(address, 1, sequential);
  read16 = this.fetch16;
  read32 = this.fetch32;
  write8 = (address: number, value: number, sequential: boolean) => this.write(address, 1, value, sequential);
  write16 = (address: number, value: number, sequential: boolean) => this.write(address, 2, value, sequential);
  write32 = (address: number, value: number, sequential: boolean) => this.write(address, 4, value, sequential);
  idle = (cycles: number) => void (this.cycles += 'I'.repeat(cycles));
  peekOpcode = (address: number, thumb: boolean) => this.memory.readUIntLE(address, thumb ? 2 : 4) | 0;

  softwareInterrupt = () => false;
  undefinedInstruction = () => undefined;
  stackOverflow = (sp: number) => void this.overflows.push(sp);
  debugMarker = () => undefined;
  needsAttention = () => undefined;

  private read(address: number, size: number, sequential: boolean): number {
    this.cycles += sequential ? 'S' : 'N';
    return this.memory.readUIntLE(address & 0xffff & -size, size) | 0;
  }

  private write(address: number, size: number, value: number, sequential: boolean): void {
    this.cycles += sequential ? 'S' : 'N';
    this.memory.writeUIntLE(value >>> 0, address & 0xffff & -size, size);
  }
}
