/** Notes the calls of one function, and what they return. */
import type { Undo } from '../base/emitter';
import { InputError } from '../base/errors';
import type { Session } from '../session/session';
import type { Callee, Reading, Readings } from '../symbols/variables/callee';
import type { SpyResult } from './types';

interface OpenCall {
  readonly returnAddress: number;
  readonly stackPointer: number;
  /** For a call that the test made itself: which one. */
  readonly action: number | undefined;
  readonly result: Reading;
  readonly record: { type: SpyResult['type']; value: unknown };
}

/** A value that is not known throws when it is looked at, so that no matcher can take it for another. */
function keep(holder: object, key: number | string, read: Reading, what: () => string): void {
  try {
    (holder as Record<number | string, unknown>)[key] = read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `Cannot read ${what()}: ${error.message}`;
    const get = (): never => {
      throw new InputError(message);
    };
    Object.defineProperty(holder, key, { get, enumerable: true });
  }
}

export function argumentsOf(name: string, readings: readonly Reading[]): unknown[] {
  const values = new Array<unknown>(readings.length);
  readings.forEach((read, index) => keep(values, index, read, () => `argument ${index + 1} of ${name}`));
  return values;
}

export class CallLog {
  calls: unknown[][] = [];
  results: SpyResult[] = [];
  contexts: unknown[] = [];
  private open: OpenCall[] = [];
  private readonly returnAddresses = new Set<number>();
  private readonly undo: Undo[];

  constructor(
    private readonly session: Session,
    private readonly name: string,
    callees: readonly Callee[],
  ) {
    this.undo = callees.map((callee) => {
      const readings = callee.argumentsOf(session.core);
      return session.breakAt([callee.address], () => this.enter(callee, readings));
    });
    this.undo.push(session.on('breakpoint', (pc) => this.returnAddresses.has(pc) && this.leave(pc)));
    // The core always breaks here.
    this.returnAddresses.add(session.core.cpu.callReturnAddress);
  }

  clear(): void {
    [this.calls, this.results, this.contexts] = [[], [], []];
  }

  close(): void {
    for (const undo of this.undo.splice(0)) undo();
  }

  private enter(callee: Callee, { self, others }: Readings): void {
    const { session, name } = this;
    const { core, program, journal } = session;
    const link = core.cpu.get(program.platform.cpu.returnAddress);
    const returnAddress = link - (link % 2);
    const stackPointer = core.cpu.get(program.platform.cpu.stackPointer);
    const action = returnAddress === core.cpu.callReturnAddress ? journal.length : undefined;
    const last = this.open.at(-1);
    // A loop may start at the function's first instruction.
    if (last?.returnAddress === returnAddress && last.stackPointer === stackPointer && last.action === action) return;
    const record = { type: 'incomplete' as const, value: undefined };
    if (self) keep(this.contexts, this.calls.length, self, () => `the object of ${name}`);
    else this.contexts.push(undefined);
    this.calls.push(argumentsOf(name, others));
    this.results.push(record);
    this.open.push({ returnAddress, stackPointer, action, result: callee.resultOf(core), record });
    if (this.returnAddresses.has(returnAddress)) return;
    // It stays, since each new one makes the core compile that code again. The core takes it up when it goes on.
    this.returnAddresses.add(returnAddress);
    this.undo.push(session.breakAt([returnAddress], () => undefined));
    core.stop();
  }

  private leave(pc: number): void {
    const { core, program } = this.session;
    const stackPointer = core.cpu.get(program.platform.cpu.stackPointer);
    const index = this.open.findLastIndex((call) => call.returnAddress === pc && call.stackPointer === stackPointer);
    if (index < 0) return;
    const [{ record, result }] = this.open.splice(index, 1);
    record.type = 'return';
    keep(record, 'value', result, () => `the result of ${this.name}`);
  }
}
