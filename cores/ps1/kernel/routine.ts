import type { Context } from './context';
import { Rom, ROM_START } from './layout';

/** A kernel function. It gets a0 to a3 and may give v0; then it returns to `ra`, unless it asked to go elsewhere. */
export type Routine = (k: Context, a0: number, a1: number, a2: number, a3: number) => number | undefined;

/** The rest of a routine, after a function that it called: see `Context.then`. */
export type Step = (k: Context, result: number, ...locals: number[]) => number | undefined;

/** Stands in for a procedure where a result is optional. */
type Procedure<F extends Routine | Step> = (...parameters: Parameters<F>) => void;
export type AnyRoutine = Routine | Procedure<Routine>;
export type AnyStep = Step | Procedure<Step>;

/** One part of the kernel. A routine whose key is in a call table serves that call. */
export interface Service {
  readonly routines: Readonly<Record<string, AnyRoutine>>;
  readonly steps?: readonly AnyStep[];
  /**
   * Those of both that run in most frames, and so are compiled ahead of time. Each gives a number always or never (see
   * `Context.give`), and a step has at most three locals.
   */
  readonly frequent?: readonly (AnyRoutine | AnyStep)[];
}

export interface Stub {
  readonly name: string;
  readonly run: AnyRoutine | AnyStep;
  readonly isStep: boolean;
  readonly number: number;
}

const STUBS_START = ROM_START + Rom.Stubs;

export const NO_STUB = -1;

/** Gives each routine and step a trap number, and with it an address in the ROM. It never changes. */
export class Stubs {
  readonly all: readonly Stub[];
  readonly frequent: readonly Stub[];
  /** For each trap number, the stub's place in `frequent`, or NO_STUB. */
  readonly frequentPlaces: Int8Array;
  private readonly stepFlags: Uint8Array;
  private readonly numbers = new Map<string | Stub['run'], number>();

  constructor(services: readonly Service[]) {
    const all: Stub[] = [];
    const frequent: Stub[] = [];
    for (const { routines, steps = [], frequent: runs = [] } of services) {
      const add = (name: string, run: Stub['run']): void => {
        const stub = Object.freeze({ name, run, isStep: name === '', number: all.length });
        this.numbers.set(name, stub.number).set(run, stub.number);
        all.push(stub);
        if (runs.includes(run)) frequent.push(stub);
      };
      for (const name in routines) add(name, routines[name]);
      for (const step of steps) add('', step);
    }
    this.all = Object.freeze(all);
    // Not frozen, since JavaScript is slow to go through such an array.
    this.frequent = frequent;
    this.frequentPlaces = new Int8Array(all.length).fill(NO_STUB);
    frequent.forEach(({ number }, place) => (this.frequentPlaces[number] = place));
    this.stepFlags = Uint8Array.from(all, ({ isStep }) => Number(isStep));
    Object.freeze(this);
  }

  numberOf(routine: string | Stub['run']): number {
    const number = this.numbers.get(routine);
    if (number === undefined) throw new Error(`The kernel has no stub for ${String(routine)}`);
    return number;
  }

  addressOfNamed(name: string): number {
    return STUBS_START + 4 * this.numberOf(name);
  }

  addressOf(routine: Stub['run']): number {
    for (const { run, number } of this.frequent) if (run === routine) return STUBS_START + 4 * number;
    return STUBS_START + 4 * this.numberOf(routine);
  }

  /** The number of the stub at an address, or NO_STUB. */
  numberAt(address: number): number {
    const offset = (address - STUBS_START) | 0;
    return offset >>> 0 < 4 * this.all.length && (offset & 3) === 0 ? offset >> 2 : NO_STUB;
  }

  isStepAt(address: number): boolean {
    const number = this.numberAt(address);
    return number !== NO_STUB && this.stepFlags[number] !== 0;
  }
}
