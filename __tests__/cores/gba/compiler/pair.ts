import { createHash } from 'node:crypto';
import type { Engine, Host } from '../../../../cores/core';
import type { Thresholds } from '../../../../cores/compiler/thresholds';
import { Gba, type GbaProgram } from '../../../../cores/gba/gba';
import { Offset } from '../../../../cores/gba/bus/memory';

const CPSR = 25;
const REGISTERS = [...Array(16).keys(), CPSR];

/** A console, and all that it has told its host, with the time and the registers of each report. */
export class Witness {
  readonly gba: Gba;
  reports: unknown[][] = [];

  constructor(program: GbaProgram, engine: Engine, thresholds: Partial<Thresholds>) {
    const report =
      (name: string) =>
      (...given: unknown[]) =>
        void this.reports.push([name, JSON.stringify(given), ...this.moment()]);
    const host = new Proxy({} as Host, {
      get: (_, name: string) => (name === 'loadGuestCode' ? undefined : report(name)),
    });
    this.gba = new Gba(program, { host, engine, thresholds });
  }

  moment(): number[] {
    const { gba } = this;
    return [gba.cycles, gba.haltedCycles, ...REGISTERS.map((register) => gba.cpu.get(register))];
  }

  memory(): string {
    return createHash('md5').update(this.gba.board.memory.bytes.subarray(Offset.Ewram, Offset.End)).digest('hex');
  }
}

/** Compiles nearly all code that runs twice. */
export const EAGER = { first: 0, hot: 2, warm: 1, batch: 8, crossings: 20, tooFew: 0 };

/** One program on both engines. */
export class Pair {
  readonly reference: Witness;
  readonly compiled: Witness;

  constructor(program: GbaProgram, thresholds: Partial<Thresholds> = {}) {
    this.reference = new Witness(program, 'interpreter', thresholds);
    this.compiled = new Witness(program, 'compiled', thresholds);
  }

  both(action: (gba: Gba) => unknown): void {
    action(this.reference.gba);
    action(this.compiled.gba);
  }

  /** Runs both to the end of the frame or for `cycles`, and expects the same of both. */
  run(cycles: number): void {
    const [expected, actual] = [this.reference, this.compiled].map((witness) => {
      witness.reports = [];
      const stop = witness.gba.run(witness.gba.cycles + cycles);
      return [...witness.reports, [stop, ...witness.moment()]].map((report) => report.join(' '));
    });
    // Jest's own comparison is too slow to call so often.
    if (actual.join() !== expected.join()) expect(actual).toEqual(expected);
  }

  expectSameMemory(): void {
    expect(this.compiled.memory()).toBe(this.reference.memory());
  }

  /** The share of `body`'s instructions that the compiled engine had to interpret. */
  interpretedShare(body: () => void): number {
    const cpus = [this.reference, this.compiled].map(({ gba }) => gba.board.arm7);
    for (const cpu of cpus) cpu.steps = 0;
    body();
    return cpus[1].steps / cpus[0].steps;
  }
}
