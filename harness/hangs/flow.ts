/**
 * Follows where each value of a running program comes from: which registers and variables, as they were at the start,
 * and which hardware registers. If all that the program's choices come from is later as it was, it makes them again.
 */
import type { Core, Width } from '../../cores/core';
import { architectureOf } from '../consoles/cpu';
import type { Effects, Waits } from '../consoles/waits';

/** A bit for each `Source`. */
export type Sources = bigint;

export interface Location {
  readonly address: number;
  readonly width: Width;
}

/** A register of the CPU's has no width, and its number for an address. */
interface Source {
  readonly address: number;
  readonly width?: Width;
  readonly isHardware: boolean;
  readonly value: number;
}

/** More than either CPU has, with its flags. */
const REGISTERS = 36;
/** A program that reads more places than this is at work. */
const MAX_SOURCES = 1024;

/** The registers of the main program or of a handler, and what its choices have come from. */
export class Level {
  choices: Sources = 0n;
  readonly registers = new Array<Sources>(REGISTERS).fill(0n);

  /** What both operands came from, of the instruction that last wrote each register. */
  readonly shared = new Array<Sources>(REGISTERS).fill(0n);

  sourcesOf(registers: readonly number[]): Sources {
    let sources = 0n;
    for (const register of registers) sources |= this.registers[register];
    return sources;
  }
}

export class Flow {
  /** The level that was running at the start. */
  readonly first = new Level();
  private readonly sources: Source[] = [];
  /** By the canonical address of each byte. */
  private readonly memory = new Map<number, Sources>();
  private readonly programCounter: number;
  private hardware: Sources = 0n;
  private level = this.first;
  private effects: Effects | undefined;
  private accesses = 0;
  /** What last kept choices from repeating, and most likely still does. */
  private changed: { readonly source: Source; readonly among: Sources } | undefined;

  constructor(
    private readonly core: Core,
    private readonly waits: Waits,
  ) {
    this.programCounter = architectureOf(core).programCounter;
    for (let register = 0; register < REGISTERS; register++) {
      this.first.registers[register] = this.add({
        address: register,
        isHardware: false,
        value: core.cpu.get(register),
      });
    }
  }

  get isFull(): boolean {
    return this.sources.length >= MAX_SOURCES;
  }

  /** Before an instruction executes. */
  execute(level: Level, effects: Effects): void {
    this.level = level;
    this.effects = effects;
    this.accesses = 0;
    if (effects.steers.length > 0) level.choices |= level.sourcesOf(effects.steers);
    const result = level.sourcesOf(effects.reads);
    const { reads } = effects;
    const shared = reads.length === 2 ? level.registers[reads[0]] & level.registers[reads[1]] : 0n;
    for (const register of effects.writes) this.assign(register, result, shared);
  }

  /** After each of that instruction's loads and stores. */
  access(address: number, width: Width, isWrite: boolean): void {
    const { effects, memory } = this;
    const register = effects?.moves?.[this.accesses++];
    if (register === undefined) return;
    const size = width / 8;
    const start = this.waits.canonical(address - (address % size));
    if (!isWrite) return this.assign(register, effects?.isLiteral ? 0n : this.load(start, width));
    if (this.waits.isRegister(start)) return;
    for (let byte = 0; byte < size; byte++) memory.set(start + byte, this.level.registers[register]);
  }

  /** With all that the places among `sources` have been given since, and so on. */
  withTheirSources(sources: Sources): Sources {
    for (let before = 0n; before !== sources;) {
      before = sources;
      for (const source of this.list(sources)) sources |= this.heldBy(source);
    }
    return sources;
  }

  /** Back where it started: whether choices that come from `sources` will go as they have gone. */
  repeats(sources: Sources): boolean {
    const { changed } = this;
    if (changed && (changed.among & ~sources) === 0n && this.differs(changed.source)) return false;
    const source = this.list(this.withTheirSources(sources)).find((each) => this.differs(each));
    this.changed = source && { source, among: sources };
    return !source;
  }

  readsHardware(sources: Sources): boolean {
    return (sources & this.hardware) !== 0n;
  }

  /** What was merely read from the hardware, such as the scanline, is no state of the program's. */
  isOnlyHardware(sources: Sources): boolean {
    return sources !== 0n && (sources & ~this.hardware) === 0n;
  }

  locations(sources: Sources, isHardware: boolean): Location[] {
    return this.list(sources).flatMap((source) =>
      source.width && source.isHardware === isHardware ? [{ address: source.address, width: source.width }] : [],
    );
  }

  private differs(source: Source): boolean {
    if (source.isHardware) return this.waits.mayChange(this.core, source.address);
    return this.valueOf(source) !== source.value && !this.isOnlyHardware(this.heldBy(source));
  }

  private assign(register: number, sources: Sources, shared: Sources = 0n): void {
    this.level.shared[register] = shared;
    if (register === this.programCounter) this.level.choices |= sources;
    else this.level.registers[register] = sources;
  }

  private load(address: number, width: Width): Sources {
    let sources = 0n;
    let fresh: Sources | undefined;
    for (let byte = 0; byte < width / 8; byte++) {
      let held = this.memory.get(address + byte);
      if (held === undefined) this.memory.set(address + byte, (held = fresh ??= this.addLocation(address, width)));
      sources |= held;
    }
    return sources;
  }

  private addLocation(address: number, width: Width): Sources {
    const isHardware = this.waits.isRegister(address);
    const bit = this.add({ address, width, isHardware, value: this.core.peek(address, width) });
    if (isHardware) this.hardware |= bit;
    return bit;
  }

  private add(source: Source): Sources {
    return 1n << BigInt(this.sources.push(source) - 1);
  }

  private list(sources: Sources): Source[] {
    return this.sources.filter((_, index) => (sources >> BigInt(index)) & 1n);
  }

  private heldBy({ address, width }: Source): Sources {
    return width ? this.load(address, width) : this.first.registers[address];
  }

  private valueOf({ address, width }: Source): number {
    return width ? this.core.peek(address, width) : this.core.cpu.get(address);
  }
}
