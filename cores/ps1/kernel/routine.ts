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
}

export interface Stub {
  readonly name: string;
  readonly run: AnyRoutine | AnyStep;
  readonly isStep: boolean;
}

const STUBS_START = ROM_START + Rom.Stubs;

/** Gives each routine and step a trap number, and with it an address in the ROM. */
export class Stubs {
  readonly all: Stub[] = [];
  private readonly numbers = new Map<string | Stub['run'], number>();

  constructor(services: readonly Service[]) {
    for (const { routines, steps = [] } of services) {
      for (const [name, run] of Object.entries(routines)) this.add({ name, run, isStep: false });
      for (const run of steps) this.add({ name: '', run, isStep: true });
    }
  }

  numberOf(routine: string | Stub['run']): number {
    const number = this.numbers.get(routine);
    if (number === undefined) throw new Error(`The kernel has no stub for ${String(routine)}`);
    return number;
  }

  addressOf(routine: string | Stub['run']): number {
    return STUBS_START + 4 * this.numberOf(routine);
  }

  at(address: number): Stub | undefined {
    const offset = (address | 0) - STUBS_START;
    return offset >= 0 && offset % 4 === 0 ? this.all.at(offset / 4) : undefined;
  }

  private add(stub: Stub): void {
    this.numbers.set(stub.name, this.all.length).set(stub.run, this.all.length);
    this.all.push(stub);
  }
}
