import { type Engine, type Host, Stop } from '../../../../cores/core';
import { Ps1, type Ps1Program } from '../../../../cores/ps1/ps1';
import { assemble, REGISTERS } from '../../r3000/assemble';

// These programs are too short to be worth compiling otherwise.
const thresholds = { first: 0, hot: 2, warm: 1, batch: 20, crossings: 20 };

export const CODE = 0x80010000;
export const DATA = 0x80100000;
const MAX_CYCLES = 2_000_000;

/** A BIOS that only enables the GTE and starts its shell, so that a program has the bare machine to itself. */
function bareBios(): Uint8Array {
  const rom = new Uint8Array(0x80000);
  rom.set(assemble('lui k0, 0x4000; mtc0 k0, 12; lui k0, 0x8003; jr k0; nop', 0xbfc00000).bytes);
  return rom;
}
const BIOS = bareBios();

/** Acknowledges an interrupt and counts it in `gp`; skips the instruction of any other exception, with its code in `k1`. */
const HANDLER = `
  mfc0 k1, 13; mfc0 k0, 14; andi k1, k1, 0x7c; bnez k1, skip; srl k1, k1, 2
  lui k1, 0x1f80; sw zero, 0x1070(k1); addiu gp, gp, 1; jr k0; rfe
  skip: addiu k0, k0, 4; jr k0; rfe`;

export interface RigOptions {
  readonly engine?: Engine;
  /** With our own kernel in place of the bare BIOS and handler. */
  readonly kernel?: boolean;
  readonly disc?: Ps1Program['disc'];
  /** Writes to registers go to `batched`, and not to `reports`. */
  readonly batches?: boolean;
  readonly mixing?: boolean;
}

/** A console with a program in assembly, which starts with `s7` at the I/O base and `s6` at `DATA`. */
export class Rig {
  readonly core: Ps1;
  readonly labels: Readonly<Record<string, number>>;
  /** All that the host was told, in order, each with its cycle last. */
  readonly reports: (string | number | boolean)[][] = [];
  readonly batched: number[] = [];
  readonly samples: number[] = [];
  onBreakpoint: (pc: number) => void = () => this.core.stop();

  constructor(
    source: string,
    { engine = 'interpreter', kernel = false, disc, batches = false, mixing = false }: RigOptions = {},
  ) {
    const program = assemble(`lui s7, 0x1f80; lui s6, 0x8010; nop; nop; ${source}; end: b end; nop`, CODE);
    this.labels = program.labels;
    const note = (...report: (string | number | boolean)[]): void =>
      void this.reports.push([...report, this.core.cycles]);
    const host: Host = {
      write: (...write) => note('write', ...write),
      writeBurst: (_, words, start, count) => note('burst', ...words.subarray(start, start + Math.min(count, 16))),
      writeBatch: (entries, size) => void this.batched.push(...entries.subarray(0, size)),
      log: (_, text) => note('log', Buffer.from(text).toString()),
      print: (byte) => note('print', byte),
      mark: () => note('mark'),
      fault: (kind, _, address, pc) => note('fault', kind, address, pc),
      crash: (kind) => note('crash', kind),
      exit: (code) => note('exit', code),
      breakpoint: (pc) => this.onBreakpoint(pc),
      access: (access) => note('access', ...Object.values(access)),
      sample: (left, right) => void this.samples.push(left, right),
    };
    const segments = kernel ? [program] : [program, assemble(HANDLER, 0x80000080)];
    const executable = { segments, entry: CODE, gp: 0, sp: 0x801ff000 };
    this.core = new Ps1({ executable, disc }, { host, engine, thresholds, bios: kernel ? undefined : BIOS });
    this.core.batchesWrites = batches;
    this.core.mixing = mixing;
  }

  /** Runs until the instruction at a label is next. */
  runTo(label = 'end'): this {
    this.core.setBreakpoints([this.labels[label]]);
    for (let stop; (stop = this.core.run(MAX_CYCLES)) !== Stop.Asked;) {
      if (stop === Stop.Limit) throw new Error(`The program never reached ${label}`);
    }
    return this;
  }

  get(name: string): number {
    return this.core.cpu.get(REGISTERS.indexOf(name));
  }

  words(address: number, count: number): number[] {
    return Array.from({ length: count }, (_, index) => this.core.peek(address + 4 * index, 32));
  }

  /** Without the kind and the cycle. */
  reported(kind: string): (string | number | boolean)[][] {
    return this.reports.filter((report) => report[0] === kind).map((report) => report.slice(1, -1));
  }

  get faults(): unknown[] {
    return this.reported('fault').map(([kind]) => kind);
  }
}

export const run = (source: string, options?: RigOptions): Rig => new Rig(source, options).runTo();

/** Stores a word to the register at an offset from 0x1F800000. */
export const set = (offset: number, value: number | string): string => `li at, ${value}; sw at, ${offset}(s7);`;

/**
 * What timer 0 counts across some code that is already in the cache, less what it counts across none. This is how
 * RobertPeip's tests measure a console, and the figures that ours expect are the ones that those recorded.
 */
export function cyclesOf(body: string, setUp = ''): number {
  const read = 'lhu v0, 0x1100(s7); nop';
  const rig = run(`
    ${setUp}; addiu s5, zero, 1
    again: addiu t9, zero, 200; settle: bnez t9, settle; addiu t9, t9, -1
    sh zero, 0x1104(s7); nop; nop; nop; ${body}; ${read}
    bnez s5, again; addiu s5, s5, -1`);
  return rig.get('v0') - 2;
}
