import type { Width } from '../../core';
import { Funct, functOf, isLoad, isStore, Opcode, opcodeOf, rsOf, rtOf, signedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { NULL_SIZE, physical } from '../bus/address';
import { Region } from '../bus/address-space';
import { lineOf } from '../bus/instruction-cache';
import type { Mainboard } from '../mainboard';
import { Drift } from './drift';
import { Polls } from './polls';

const MAX_VARIABLES = 16;

/** A word of RAM or the scratchpad that the loop stores to. */
interface Variable {
  /** Physical, and in the first mirror. */
  readonly address: number;
  before: number;
  /** What it is taken to gain in each round, and the drift of what it holds now. */
  gain: number;
  drift: number;
}

/** Watches the interpreter go once round a loop, and works out how many more rounds would be just like it. */
export class Round {
  readonly polls: Polls;
  private readonly drift = new Drift();
  private readonly before = new Int32Array(Reg.Count);
  private readonly gains = new Int32Array(Reg.Count);
  private variables: Variable[] = [];
  /** Where in RAM each instruction was. */
  private readonly path: number[] = [];
  /** Pairs of a cache line that missed and the tag that it had at first. */
  private readonly misses: number[] = [];

  constructor(private readonly board: Mainboard) {
    this.polls = new Polls(board);
  }

  /** For another loop: its gains are not known yet. */
  forget(): void {
    this.gains.fill(0);
    this.variables = [];
  }

  begin(): void {
    const { drift, board } = this;
    this.before.set(board.r3000.r);
    drift.registers.set(this.gains);
    drift.rounds = Infinity;
    this.polls.begin();
    this.path.length = this.misses.length = 0;
    for (const variable of this.variables) {
      variable.before = board.space.peek(variable.address, 32);
      variable.drift = variable.gain;
    }
  }

  /** Before the CPU executes an instruction. False if no loop that has it can be skipped. */
  follow(): boolean {
    const { r3000: cpu, space, bus } = this.board;
    const { pc } = cpu;
    const { cache } = space.ram;
    const isFresh = cache.isFresh(pc);
    if (!isFresh) this.noteMiss(lineOf(pc));
    this.path.push(pc & (RAM_SIZE - 1));
    const word = isFresh ? space.ram.memory.read(pc, 32) : bus.peekInstruction(pc);
    const opcode = opcodeOf(word);
    this.polls.use(word, cpu.r);
    if (isLoad(opcode) || isStore(opcode)) return this.access(word, (cpu.r[rsOf(word)] + signedOf(word)) | 0);
    if (opcode > Opcode.Lui || (opcode === Opcode.Special && functOf(word) === Funct.Syscall)) return false;
    this.drift.compute(word, cpu.r);
    return true;
  }

  /** Back at the top. Gives the rounds that can be skipped, and takes what changed as the gains for the next round. */
  end(): number {
    const { drift, gains, before, misses, board } = this;
    const { r } = board.r3000;
    let holds = true;
    for (let register = 0; register < r.length; register++) {
      const gain = (r[register] - before[register]) | 0;
      holds &&= gain === gains[register] && gain === drift.registers[register];
      gains[register] = register < Reg.Hi ? gain : 0;
    }
    for (const variable of this.variables) {
      const gain = (board.space.peek(variable.address, 32) - variable.before) | 0;
      holds &&= gain === variable.gain && gain === variable.drift && !this.path.includes(variable.address);
      variable.gain = gain;
    }
    for (let i = 0; i < misses.length; i += 2) holds &&= board.space.ram.cache.tags[misses[i]] === misses[i + 1];
    return holds ? drift.rounds : 0;
  }

  /** Moves every counter on. */
  repeat(rounds: number): void {
    const { space, r3000 } = this.board;
    for (let register = 0; register < Reg.Hi; register++) r3000.r[register] += Math.imul(rounds, this.gains[register]);
    for (const { address, gain } of this.variables) {
      if (gain !== 0) space.write(address, 32, (space.peek(address, 32) + Math.imul(rounds, gain)) | 0);
    }
  }

  private noteMiss(line: number): void {
    const { misses } = this;
    for (let i = 0; i < misses.length; i += 2) if (misses[i] === line) return;
    misses.push(line, this.board.space.ram.cache.tags[line]);
  }

  private access(word: number, address: number): boolean {
    const { drift } = this;
    const { space } = this.board;
    const opcode = opcodeOf(word);
    const rt = rtOf(word);
    const region = space.regionOf(address);
    const isPart = (opcode & 3) === 2;
    const width = (isPart ? 32 : 8 << Math.min(opcode & 3, 2)) as Width;
    drift.requireSteady(drift.registers[rsOf(word)]);
    if (isPart || physical(address) < NULL_SIZE) return false;
    if (region === Region.Io && isLoad(opcode)) {
      drift.set(rt, 0);
      return this.polls.read(rt, address, width);
    }
    if (region !== Region.Ram && region !== Region.Scratchpad) return false;

    const at = physical(address) & (region === Region.Ram ? RAM_SIZE - 4 : ~3);
    let variable = this.variables.find((known) => known.address === at);
    if (isLoad(opcode)) {
      if (width < 32) drift.requireSteady(variable?.drift ?? 0);
      drift.set(rt, variable?.drift ?? 0);
      return true;
    }
    if (!variable) {
      if (this.variables.length === MAX_VARIABLES) return false;
      this.variables.push((variable = { address: at, before: space.peek(at, 32), gain: 0, drift: 0 }));
    }
    if (width < 32) drift.requireSteady(variable.drift | drift.registers[rt]);
    variable.drift = drift.registers[rt];
    return true;
  }
}
