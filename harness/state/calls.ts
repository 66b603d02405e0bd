/** Notes the calls of one function, and what they return. */
import type { Undo } from '../base/emitter';
import { InputError } from '../base/errors';
import { codeReader } from '../consoles/cpu';
import type { Session } from '../session/session';
import { cached } from '../symbols/lazy';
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

const lostResult: Reading = () => {
  throw new InputError('the machine was linked while the call was under way');
};

/** Whether the function that is at its first instruction has a jump back to it. */
function loopsToStart({ core, program }: Session): boolean {
  const span = program.symbols?.functionAt(core.cpu.pc);
  if (!span) return false;
  const { address } = span.symbol;
  const step = address % 2 === 1 ? 2 : 4;
  for (let offset = 0; offset < span.end - span.start; offset += step) {
    const { kind, target = 0 } = program.platform.cpu.flowAt(codeReader(core), address + offset);
    if (kind === 'jump' && target >>> 1 === address >>> 1) return true;
  }
  return false;
}

export class CallLog {
  calls: unknown[][] = [];
  results: SpyResult[] = [];
  contexts: unknown[] = [];
  private open: OpenCall[] = [];
  private readonly returnAddresses = new Set<number>();
  private readonly loops = new Map<Callee, boolean>();
  private readonly undo: Undo[] = [];

  constructor(
    private readonly name: string,
    private readonly callees: readonly Callee[],
  ) {}

  /** One session at a time. The calls that were under way in the last go on only if this one has moved from there. */
  watch(session: Session): Undo {
    const { undo, returnAddresses } = this;
    const { core } = session;
    this.open = session.started ? this.open.map((call) => ({ ...call, result: lostResult })) : [];
    for (const address of returnAddresses) undo.push(session.breakAt([address], () => undefined));
    for (const callee of this.callees) {
      const readings = callee.argumentsOf(core);
      undo.push(session.breakAt([callee.address], () => this.enter(session, callee, readings)));
    }
    // The core always breaks here.
    const { callReturnAddress } = core.cpu;
    undo.push(
      session.on(
        'breakpoint',
        (pc) => (pc === callReturnAddress || returnAddresses.has(pc)) && this.leave(session, pc),
      ),
    );
    return () => undo.splice(0).forEach((each) => each());
  }

  clear(): void {
    [this.calls, this.results, this.contexts] = [[], [], []];
  }

  private enter(session: Session, callee: Callee, { self, others }: Readings): void {
    const { name } = this;
    const { core, program, journal } = session;
    const link = core.cpu.get(program.platform.cpu.returnAddress);
    const returnAddress = link - (link % 2);
    const stackPointer = core.cpu.get(program.platform.cpu.stackPointer);
    const action = returnAddress === core.cpu.callReturnAddress ? journal.length : undefined;
    const last = this.open.at(-1);
    if (last?.returnAddress === returnAddress && last.stackPointer === stackPointer && last.action === action) {
      if (cached(this.loops, callee, () => loopsToStart(session))) return;
      // The last call was left by `longjmp` or a reset.
      this.open.pop();
    }
    const record = { type: 'incomplete' as const, value: undefined };
    if (self) keep(this.contexts, this.calls.length, self, () => `the object of ${name}`);
    else this.contexts.push(undefined);
    this.calls.push(argumentsOf(name, others));
    this.results.push(record);
    this.open.push({ returnAddress, stackPointer, action, result: callee.resultOf(core), record });
    if (action !== undefined || this.returnAddresses.has(returnAddress)) return;
    // It stays, since each new one makes the core compile that code again. The core takes it up when it goes on.
    this.returnAddresses.add(returnAddress);
    this.undo.push(session.breakAt([returnAddress], () => undefined));
    core.stop();
  }

  private leave({ core, program }: Session, pc: number): void {
    const stackPointer = core.cpu.get(program.platform.cpu.stackPointer);
    const index = this.open.findLastIndex((call) => call.returnAddress === pc && call.stackPointer === stackPointer);
    if (index < 0) return;
    const [{ record, result }] = this.open.splice(index, 1);
    record.type = 'return';
    keep(record, 'value', result, () => `the result of ${this.name}`);
  }
}
