import { asWords } from '../../arena';
import type { Coprocessor } from '../../r3000/coprocessor';
import { notState } from '../../state';
import type { Board } from '../board';
import { Command, commandCycles, commandOf } from './commands';
import { Datapath } from './datapath';
import { Flag, readRegister, Reg, withErrorBit, writeRegister } from './registers';

const SF = 1 << 19;
const LM = 1 << 10;

/** MVMVA's choices of matrix, vector and translation that are not simply the next in line. */
const GARBAGE_MATRIX = 3;
const IR_VECTOR = 3;
const FAR_COLOR = 2;
const NO_TRANSLATION = 3;
const MATRIX_STRIDE = Reg.LLM - Reg.RT;

/** What a lighting command does with the light that it found. */
const enum Finish {
  Plain,
  Tint,
  TintAndFade,
}

/** The geometry transformation engine. A command takes effect at once; the CPU keeps its time. */
export class Gte implements Coprocessor {
  /** In the arena, for compiled code: see `sourceOf` and `storageOf`. */
  readonly registers: Int32Array;
  private readonly halves: Int16Array;
  private readonly path: Datapath;

  constructor(private readonly board: Pick<Board, 'arena' | 'host' | 'pc'>) {
    const bytes = board.arena.state(4 * Reg.Count);
    this.registers = asWords(bytes);
    this.halves = new Int16Array(bytes.buffer, bytes.byteOffset, 2 * Reg.Count);
    this.path = notState(new Datapath(this.registers, this.halves));
    this.write(Reg.LZCS, 0);
  }

  read(register: number): number {
    return readRegister(this.registers, register);
  }

  write(register: number, value: number): void {
    writeRegister(this.registers, register, value);
  }

  execute(instruction: number): number {
    const { path } = this;
    path.begin((instruction & SF) !== 0, (instruction & LM) !== 0);
    this.dispatch(instruction);
    this.registers[Reg.FLAG] = withErrorBit(path.flags);
    return commandCycles(instruction);
  }

  private dispatch(instruction: number): void {
    const { registers } = this;
    switch (commandOf(instruction)) {
      case Command.RTPS:
        return this.transform(Reg.VXY0);
      case Command.RTPT:
        return this.transform(Reg.VXY2);
      case Command.NCLIP:
        return this.normalClip();
      case Command.AVSZ3:
        return this.averageZ(registers[Reg.ZSF3], 0);
      case Command.AVSZ4:
        return this.averageZ(registers[Reg.ZSF4], registers[Reg.SZ0]);
      case Command.MVMVA:
        return this.multiplyAndAdd(instruction);
      case Command.OP:
        return this.crossProduct();
      case Command.SQR:
        return this.square();
      case Command.NCS:
        return this.light(Reg.VXY0, Finish.Plain);
      case Command.NCT:
        return this.light(Reg.VXY2, Finish.Plain);
      case Command.NCCS:
        return this.light(Reg.VXY0, Finish.Tint);
      case Command.NCCT:
        return this.light(Reg.VXY2, Finish.Tint);
      case Command.NCDS:
        return this.light(Reg.VXY0, Finish.TintAndFade);
      case Command.NCDT:
        return this.light(Reg.VXY2, Finish.TintAndFade);
      case Command.CC:
        return this.colorLight(Finish.Tint);
      case Command.CDP:
        return this.colorLight(Finish.TintAndFade);
      case Command.DCPL:
        return this.finish(Finish.TintAndFade);
      case Command.DPCS:
        return this.fadeColor(Reg.RGBC, 1);
      case Command.DPCT:
        return this.fadeColor(Reg.RGB0, 3);
      case Command.INTPL:
        return this.fadeVector();
      case Command.GPF:
        return this.scale(false);
      case Command.GPL:
        return this.scale(true);
      default:
        this.board.host.fault('unsupported', 'An undocumented GTE command was run', this.board.pc, this.board.pc);
    }
  }

  /** Projects the vectors from V0 to `last`; depth cueing follows the last alone. */
  private transform(last: Reg): void {
    const { registers, path } = this;
    let scale = 0;
    for (let vector = Reg.VXY0; vector <= last; vector += 2) scale = path.project(vector);
    const fog = path.multiplyAdd(scale, registers[Reg.DQA], registers[Reg.DQB]);
    registers[Reg.IR0] = path.saturate(fog, 0, 0x1000, Flag.Ir0Saturated);
  }

  private normalClip(): void {
    const { halves } = this;
    const at = 2 * Reg.SXY0;
    const x = halves[at];
    const y = halves[at + 1];
    this.path.determinant(halves[at + 2] - x, halves[at + 5] - y, halves[at + 4] - x, halves[at + 3] - y);
  }

  private averageZ(factor: number, oldest: number): void {
    const { registers, path } = this;
    const total = oldest + registers[Reg.SZ1] + registers[Reg.SZ2] + registers[Reg.SZ3];
    registers[Reg.OTZ] = path.saturate(path.multiplyAdd(total, factor, 0), 0, 0xffff, Flag.ZSaturated);
  }

  private multiplyAndAdd(instruction: number): void {
    const { registers, halves, path } = this;
    const translation = (instruction >> 13) & 3;
    const vector = (instruction >> 15) & 3;
    const matrix = (instruction >> 17) & 3;
    const isIr = vector === IR_VECTOR;
    const x = isIr ? registers[Reg.IR1] : halves[4 * vector];
    const y = isIr ? registers[Reg.IR2] : halves[4 * vector + 1];
    const z = isIr ? registers[Reg.IR3] : halves[4 * vector + 2];
    for (let axis = 0; axis < 3; axis++) {
      let base = translation === NO_TRANSLATION ? 0 : registers[Reg.TR + MATRIX_STRIDE * translation + axis];
      let first = Math.imul(this.element(matrix, axis, 0), x);
      if (translation === FAR_COLOR) {
        // A flaw of the hardware: this part of the sum leaves its flags and is then lost.
        path.toSigned16(axis, path.sum(axis, base, first, 0, 0));
        base = first = 0;
      }
      const second = Math.imul(this.element(matrix, axis, 1), y);
      path.store(axis, path.sum(axis, base, first, second, Math.imul(this.element(matrix, axis, 2), z)));
    }
  }

  private element(matrix: number, row: number, column: number): number {
    const { registers, halves } = this;
    if (matrix !== GARBAGE_MATRIX) return halves[2 * (Reg.RT + MATRIX_STRIDE * matrix) + 3 * row + column];
    // Its lower rows are RT13 and RT22 throughout.
    if (row > 0) return halves[2 * (Reg.RT + row)];
    const red = (registers[Reg.RGBC] & 0xff) << 4;
    return column === 2 ? registers[Reg.IR0] : column === 1 ? red : 0 - red;
  }

  /** Of the rotation matrix's diagonal and IR. */
  private crossProduct(): void {
    const { registers, path } = this;
    const [d1, d2, d3] = [this.element(0, 0, 0), this.element(0, 1, 1), this.element(0, 2, 2)];
    const [x, y, z] = [registers[Reg.IR1], registers[Reg.IR2], registers[Reg.IR3]];
    path.store(0, path.sum(0, 0, Math.imul(z, d2), Math.imul(-y, d3), 0));
    path.store(1, path.sum(1, 0, Math.imul(x, d3), Math.imul(-z, d1), 0));
    path.store(2, path.sum(2, 0, Math.imul(y, d1), Math.imul(-x, d2), 0));
  }

  private square(): void {
    const { registers, path } = this;
    for (let axis = 0; axis < 3; axis++) {
      const value = registers[Reg.IR1 + axis];
      path.store(axis, path.sum(axis, 0, value * value, 0, 0));
    }
  }

  /** Lights the normals from V0 to `last`. */
  private light(last: Reg, finish: Finish): void {
    const { halves, path } = this;
    for (let at = 0; at <= 2 * last; at += 4) {
      for (let axis = 0; axis < 3; axis++) {
        path.store(axis, path.row(axis, Reg.LLM, 0, halves[at], halves[at + 1], halves[at + 2]));
      }
      this.colorLight(finish);
    }
  }

  /** From the strength of three lights, in IR, to a colour. */
  private colorLight(finish: Finish): void {
    const { registers, path } = this;
    const x = registers[Reg.IR1];
    const y = registers[Reg.IR2];
    const z = registers[Reg.IR3];
    for (let axis = 0; axis < 3; axis++) path.store(axis, path.row(axis, Reg.LCM, registers[Reg.BK + axis], x, y, z));
    this.finish(finish);
  }

  private finish(finish: Finish): void {
    const { registers, path } = this;
    for (let axis = 0; axis < 3 && finish !== Finish.Plain; axis++) {
      const color = Math.imul(this.channel(Reg.RGBC, axis), registers[Reg.IR1 + axis]) << 4;
      if (finish === Finish.Tint) path.store(axis, path.sum(axis, 0, color, 0, 0));
      else path.fade(axis, color);
    }
    path.pushColor();
  }

  private fadeColor(source: Reg, times: number): void {
    for (let i = 0; i < times; i++) {
      for (let axis = 0; axis < 3; axis++) this.path.fade(axis, this.channel(source, axis) << 16);
      this.path.pushColor();
    }
  }

  private fadeVector(): void {
    for (let axis = 0; axis < 3; axis++) this.path.fade(axis, this.registers[Reg.IR1 + axis] << 12);
    this.path.pushColor();
  }

  private scale(addsMac: boolean): void {
    for (let axis = 0; axis < 3; axis++) this.path.addScaled(axis, addsMac ? this.registers[Reg.MAC1 + axis] : 0);
    this.path.pushColor();
  }

  private channel(color: Reg, axis: number): number {
    return (this.registers[color] >> (8 * axis)) & 0xff;
  }
}
