import type { Width } from '../../core';
import {
  destinationOf,
  Funct,
  functOf,
  sourcesOf,
  isLoad,
  isStore,
  Opcode,
  opcodeOf,
  rsOf,
  rtOf,
  signedOf,
} from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { NULL_SIZE, physical } from '../bus/address';
import { Region } from '../bus/address-space';
import { lineOf } from '../bus/instruction-cache';
import type { Mainboard } from '../mainboard';
import { Drift, hasRegisterOperand } from './drift';
import { Form, Influence } from './influence';
import { FIRST_VARIABLE, PLACES, Use } from './places';
import { NO_POLL, Polls } from './polls';

/** PsyQ's wait for a read from the disc has about 250. */
export const MAX_INSTRUCTIONS = 320;
const NOTHING_POLLED = -1;
const NOP = 0;
/** In words: the count of places, and the gain and address of each. */
export const GUESS_SIZE = 1 + 2 * PLACES;

/** Watches the interpreter go once round a loop, and works out how many more rounds would be just like it. */
export class Round {
  readonly polls: Polls;
  readonly influence: Influence;
  /** The instructions so far. */
  length = 0;
  private readonly drift = new Drift();
  /** For each place: what it held at the top, and what it is taken to gain in each round. */
  private readonly before = new Int32Array(PLACES);
  private readonly gains = new Int32Array(PLACES);
  /** For each variable: physical, and in the first mirror. */
  private readonly addresses = new Int32Array(PLACES);
  private places = FIRST_VARIABLE;
  /** Where in RAM each instruction was, and the highest of them. */
  private readonly path = new Int32Array(MAX_INSTRUCTIONS);
  private highest = 0;
  /** The cache lines that missed, and the tags that they had at first. */
  private readonly missedLines = new Int32Array(MAX_INSTRUCTIONS);
  private readonly missedTags = new Int32Array(MAX_INSTRUCTIONS);
  private misses = 0;
  /** The register into which the instruction under way polls. */
  private polled = NOTHING_POLLED;

  constructor(private readonly board: Mainboard) {
    this.polls = new Polls(board);
    this.influence = new Influence(this.polls);
  }

  /** For another loop: its gains are not known yet. */
  forget(): void {
    for (let place = 0; place < this.places; place++) this.gains[place] = 0;
    this.places = FIRST_VARIABLE;
  }

  /** The places, and what each is taken to gain. */
  saveGuess(words: Int32Array, at: number): void {
    words[at] = this.places;
    for (let place = 0; place < this.places; place++) {
      words[at + 1 + 2 * place] = this.gains[place];
      words[at + 2 + 2 * place] = this.addresses[place];
    }
  }

  loadGuess(words: Int32Array, at: number): void {
    this.places = words[at];
    for (let place = 0; place < this.places; place++) {
      this.gains[place] = words[at + 1 + 2 * place];
      this.addresses[place] = words[at + 2 + 2 * place];
    }
  }

  begin(): void {
    const { drift } = this;
    for (let place = 0; place < this.places; place++) {
      this.before[place] = this.valueOf(place);
      drift.places[place] = this.gains[place];
    }
    drift.rounds = Infinity;
    this.polls.begin();
    this.influence.begin();
    this.length = this.highest = this.misses = 0;
  }

  /** Before the CPU executes an instruction. False if no loop that has it can be skipped. */
  follow(): boolean {
    const { r3000: cpu, space, bus } = this.board;
    const { pc } = cpu;
    const isFresh = space.ram.cache.isFresh(pc);
    if (!isFresh) this.noteMiss(lineOf(pc));
    this.path[this.length++] = pc & (RAM_SIZE - 1);
    this.highest = Math.max(this.highest, pc & (RAM_SIZE - 1));
    this.polled = NOTHING_POLLED;
    const word = isFresh ? space.ram.memory.read(pc, 32) : bus.peekInstruction(pc);
    if (word === NOP) return true;
    const opcode = opcodeOf(word);
    if (isLoad(opcode) || isStore(opcode)) return this.access(word, (cpu.r[rsOf(word)] + signedOf(word)) | 0);
    if (opcode > Opcode.Lui || (opcode === Opcode.Special && functOf(word) === Funct.Syscall)) return false;
    const sources = sourcesOf(word);
    const s = sources & (1 << rsOf(word)) ? rsOf(word) : Reg.Zero;
    const t = hasRegisterOperand(word) && sources & (1 << rtOf(word)) ? rtOf(word) : Reg.Zero;
    const into = destinationOf(word);
    const { drift } = this;
    drift.set(into, (drift.places[s] | drift.places[t]) === 0 ? 0 : drift.compute(word, s, t, cpu.r));
    this.influence.compute(word, s, t, into, cpu.r);
    return true;
  }

  /** After it has. */
  complete(): void {
    if (this.polled !== NOTHING_POLLED) this.polls.complete(this.board.r3000.r[this.polled]);
  }

  /** Back at the top. Gives the rounds that can be skipped, and takes what changed as the gains for the next round. */
  end(): number {
    const { drift, gains, influence } = this;
    const { tags } = this.board.space.ram.cache;
    let holds = true;
    influence.end();
    for (let place = 0; place < this.places; place++) {
      const isScratch = influence.uses[place] === Use.Written;
      const gain = isScratch ? 0 : (this.valueOf(place) - this.before[place]) | 0;
      if (gain !== gains[place] && !isScratch) holds = false;
      if (gain !== drift.places[place] && !isScratch) holds = false;
      if (place >= FIRST_VARIABLE && this.isOnPath(this.addresses[place])) holds = false;
      gains[place] = place === (Reg.Hi as number) || place === (Reg.Lo as number) ? 0 : gain;
    }
    for (let miss = 0; miss < this.misses; miss++)
      if (tags[this.missedLines[miss]] !== this.missedTags[miss]) holds = false;
    return holds ? drift.rounds : 0;
  }

  /** Moves every counter on. */
  repeat(rounds: number): void {
    const { space, r3000 } = this.board;
    for (let place = 0; place < this.places; place++) {
      if (this.gains[place] === 0) continue;
      const value = (this.valueOf(place) + Math.imul(rounds, this.gains[place])) | 0;
      if (place < FIRST_VARIABLE) r3000.r[place] = value;
      else space.write(this.addresses[place], 32, value);
    }
  }

  /** How often the round has executed the instruction at this address. */
  visitsTo(address: number): number {
    let visits = 0;
    for (let index = 0; index < this.length; index++) if (this.path[index] === (address & (RAM_SIZE - 1))) visits++;
    return visits;
  }

  private valueOf(place: number): number {
    return place < FIRST_VARIABLE ? this.board.r3000.r[place] : this.board.space.peek(this.addresses[place], 32);
  }

  private isOnPath(address: number): boolean {
    return address <= this.highest && this.visitsTo(address) > 0;
  }

  private noteMiss(line: number): void {
    for (let miss = 0; miss < this.misses; miss++) if (this.missedLines[miss] === line) return;
    this.missedLines[this.misses] = line;
    this.missedTags[this.misses++] = this.board.space.ram.cache.tags[line];
  }

  private access(word: number, address: number): boolean {
    const opcode = opcodeOf(word);
    const region = this.board.space.regionOf(address);
    const isPart = (opcode & 3) === 2;
    const width = (isPart ? 32 : 8 << Math.min(opcode & 3, 2)) as Width;
    this.requireSteady(rsOf(word));
    if (isPart || physical(address) < NULL_SIZE) return false;
    if (region === Region.Io && isLoad(opcode)) return this.poll(word, address, width);
    if (region !== Region.Ram && region !== Region.Scratchpad) return false;

    const at = physical(address) & (region === Region.Ram ? RAM_SIZE - 4 : ~3);
    let place = FIRST_VARIABLE;
    while (place < this.places && this.addresses[place] !== at) place++;
    if (isLoad(opcode)) {
      this.move(rtOf(word), place < this.places ? place : Reg.Zero, width);
      return true;
    }
    if (place === PLACES) return false;
    if (place === this.places) this.addVariable(at);
    if (width < 32) this.requireSteady(place);
    this.move(place, rtOf(word), width);
    return true;
  }

  private poll(word: number, address: number, width: Width): boolean {
    const poll = this.polls.add(address, width);
    if (poll === NO_POLL) return false;
    const extendsSign = opcodeOf(word) < Opcode.Lw;
    this.polled = rtOf(word);
    this.drift.set(this.polled, 0);
    this.influence.write(this.polled, 1 << poll, -1, extendsSign ? Form.Mixed : Form.Masked);
    return true;
  }

  /** The round may have read it already. */
  private addVariable(address: number): void {
    const place = this.places++;
    this.addresses[place] = address;
    this.before[place] = this.valueOf(place);
    this.gains[place] = this.drift.places[place] = 0;
    this.influence.read(place);
  }

  private move(into: number, from: number, width: Width): void {
    if (width < 32) this.requireSteady(from);
    this.drift.set(into, this.drift.places[from]);
    this.influence.copy(into, width < 32 ? Reg.Zero : from);
  }

  private requireSteady(place: number): void {
    this.drift.requireSteady(this.drift.places[place]);
    this.influence.decide(place, -1);
  }
}
