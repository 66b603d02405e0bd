import { asWords } from '../../arena';
import type { Coprocessor } from '../../r3000/coprocessor';
import { notState } from '../../state';
import type { Board } from '../board';
import { commandCycles } from './commands';
import { gapAfter, gapBefore, gapBeforeRead } from './inputs';
import { Program } from './program';
import { readRegister, Reg, writeRegister } from './registers';

/** The geometry transformation engine. A command takes effect at once; the CPU keeps its time. */
export class Gte implements Coprocessor {
  /** In the arena, for compiled code: see `sourceOf` and `storageOf`. */
  readonly registers: Int32Array;
  readonly program: Program;
  /** The registers as the interpreter's last command found them. */
  private readonly inputs = new Int32Array(Reg.Count);

  constructor(
    private readonly board: Pick<Board, 'arena' | 'host' | 'pc'>,
    prebuilt?: WebAssembly.Module,
  ) {
    this.registers = asWords(board.arena.state(4 * Reg.Count));
    this.program = notState(new Program(board.arena, this.registers, prebuilt));
    this.write(Reg.LZCS, 0);
  }

  read(register: number): number {
    return readRegister(this.registers, register);
  }

  write(register: number, value: number): void {
    writeRegister(this.registers, register, value);
  }

  gapBeforeRead(written: number, read: number): number {
    return gapBeforeRead(written, read);
  }

  gapBefore(instruction: number, written: number): number {
    return gapBefore(instruction, written);
  }

  gapAfter(instruction: number, written: number): number {
    return gapAfter(instruction, written);
  }

  /** Gentler than a console, where an average takes the old scale for some of its terms and the new one for the rest. */
  canMiss(register: Reg): boolean {
    return register !== Reg.ZSF3 && register !== Reg.ZSF4;
  }

  start(instruction: number): number {
    this.inputs.set(this.registers);
    return this.execute(instruction);
  }

  restartWith(instruction: number, register: number, value: number): void {
    this.registers.set(this.inputs);
    this.write(register, value);
    this.start(instruction);
  }

  execute(instruction: number): number {
    const cycles = commandCycles(instruction);
    if (cycles === 0) this.refuse();
    else this.program.run(instruction);
    return cycles;
  }

  private refuse(): void {
    'use javascript';
    const { board } = this;
    board.host.fault('unsupported', 'An undocumented GTE command was run', board.pc, board.pc);
  }
}
