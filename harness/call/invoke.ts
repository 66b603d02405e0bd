/** `call`, `invoke` and `swi` as tests see them: JavaScript values in, results or clear errors out. */
import { checkBits, checkChoice, checkFlag, checkInteger, checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { grouped, hex, printable } from '../base/format';
import { bytesOf, type RawArgument } from '../base/memory';
import { codeReader } from '../consoles/cpu';
import { debugInfo } from '../parts';
import { describePlace, describeStack } from '../messages/panic';
import { wordWhereabouts } from '../messages/whereabouts';
import { findSymbol, requireSymbols } from '../session/places';
import type { Session } from '../session/session';
import { type Call, type Outcome, runStartUp } from '../session/call';
import type { Word } from '../session/call-frame';
import type { Argument, InvokeOptions, InvokeResult, SwiOptions, SwiRegisters } from './types';

const BUDGET_SECONDS = 2;
const MAX_BUFFER_BYTES = 128 * 1024;
/** What a path to a pointer may have, and a function's name has not. */
const IN_PATH = /[.[]|->|^\*/;
const INTERRUPTS_WAIT =
  'Interrupts wait during a call. If it waits for one, use invoke(fn, args, { interrupts: true }).';

function toWords(args: readonly RawArgument[]): Word[] {
  const words: Word[] = [];
  let bufferBytes = 0;
  args.forEach((value, i) => {
    if (typeof value === 'number') words.push(checkBits(`Argument ${i + 1}`, value, 32));
    else if (typeof value === 'boolean') words.push(Number(value));
    else if (typeof value === 'bigint') {
      if (value < -(2n ** 63n) || value >= 2n ** 64n) throw new InputError(`Argument ${i + 1} does not fit in 64 bits`);
      // Both ABIs start a 64-bit value at an even word.
      if (words.length % 2 === 1) words.push(0);
      words.push(Number(BigInt.asUintN(32, value)), Number(BigInt.asUintN(32, value >> 32n)));
    } else if (typeof value === 'string' || ArrayBuffer.isView(value)) {
      const bytes = typeof value === 'string' ? Buffer.from(`${value}\0`) : bytesOf(value).slice();
      bufferBytes += bytes.length;
      if (bufferBytes > MAX_BUFFER_BYTES) throw new InputError('The buffers of one call are over the limit of 128 KiB');
      words.push(bytes);
    } else {
      throw new InputError(
        `Argument ${i + 1} must be a number, bigint, boolean, string or typed array, not ${shown(value)}`,
      );
    }
  });
  // The journal keeps it, and an array that grew has room to spare.
  return words.slice();
}

function failure(session: Session, what: string, { panic, cycles, whereabouts }: Outcome): Error {
  if (panic) {
    const place = panic.file ? ` at ${describePlace(panic)}` : '';
    const message = `${what} panicked${place}: ${panic.message}\n${describeStack(panic.backtrace)}`;
    return Object.assign(new Error(printable(message.trimEnd())), { panic });
  }
  if (!whereabouts) return new Error(`${what} did not return: the program exited with code ${session.exitCode}`);
  const heading = printable(`${what} did not return within its cycle budget (${grouped(cycles)} cycles)`);
  return new Error(`${heading}\n\n${wordWhereabouts(session.program, whereabouts)}`);
}

function startUp(session: Session): void {
  const outcome = runStartUp(session);
  if (outcome && outcome.end !== 'reached') throw failure(session, 'The start-up code, on its way to main,', outcome);
}

const mayAwaitInterrupt = ({ core, program }: Session, { end, panic, pc }: Outcome): boolean =>
  panic?.kind === 'deadlock' || (end === 'budget' && !program.platform.cpu.isEndlessLoop(codeReader(core), pc));

function perform(
  session: Session,
  what: string,
  call: Omit<Call, 'words' | 'maxCycles'>,
  args: readonly RawArgument[],
  budget: number | undefined,
): Required<Pick<Outcome, 'results' | 'passed' | 'cycles'>> {
  const maxCycles = checkInteger('maxCycles', budget ?? BUDGET_SECONDS * session.core.spec.cyclesPerSecond, 1);
  const words = toWords(args);
  if (session.exitCode !== undefined) {
    throw new Error(`Cannot make ${what}: the program has exited with code ${session.exitCode}`);
  }
  const { target, interrupts } = call;
  const outcome = session.perform({
    kind: 'call',
    call: { target, words, maxCycles, interrupts },
  }) as Required<Outcome>;
  session.standIns?.settle();
  if (outcome.end !== 'reached') {
    const error = failure(session, what.replace('the', 'The'), outcome);
    throw interrupts || !mayAwaitInterrupt(session, outcome)
      ? error
      : Object.assign(error, { message: `${error.message}\n\n${INTERRUPTS_WAIT}` });
  }
  let next = 0;
  for (const value of args) {
    if (typeof value === 'object') bytesOf(value).set(outcome.buffers[next]);
    if (typeof value === 'object' || typeof value === 'string') next++;
  }
  return outcome;
}

function functionAddress(session: Session, fn: string | number): number {
  if (typeof fn !== 'string') return checkBits('The address of a function', fn, 32);
  const { program } = session;
  const symbols = requireSymbols(program, fn);
  const symbol = symbols.find(fn);
  // A label in assembly has neither a type nor a size.
  if (symbol && (symbol.isFunction || symbol.size === 0)) return symbol.address;
  if (symbol || IN_PATH.test(fn)) return symbols.variables().functionIn(session, fn);
  return debugInfo().addressOfOnlyCopy(symbols, fn) ?? findSymbol(program, fn).address;
}

export function invoke(
  session: Session,
  fn: string | number,
  args: readonly Argument[],
  options?: InvokeOptions,
): InvokeResult<unknown> {
  const { maxCycles, interrupts = false } = checkOptions(options, ['maxCycles', 'interrupts']);
  checkFlag('interrupts', interrupts);
  if (!session.started) startUp(session);
  const target = functionAddress(session, fn);
  const what = `the call to ${typeof fn === 'string' ? fn : hex(fn)}`;
  const { symbols } = session.program;
  const signature = symbols && typeof fn === 'string' ? debugInfo().signatureAt(symbols, target) : undefined;
  const typed = symbols && signature && new (debugInfo().TypedCall)(symbols, session.core, signature, String(fn), args);
  const outcome = perform(session, what, { target, interrupts }, typed?.raw ?? (args as RawArgument[]), maxCycles);
  const { results, cycles } = outcome;
  return {
    value: typed ? typed.finish(outcome) : results[0],
    value64: (BigInt(results[1]) << 32n) | BigInt(results[0] >>> 0),
    cycles,
  };
}

export function swi(
  session: Session,
  number: number,
  registers?: Partial<SwiRegisters<number | ArrayBufferView>>,
  options?: SwiOptions,
): SwiRegisters & { cycles: number } {
  const { biosCall } = session.program.platform;
  if (!biosCall) throw new InputError('swi() makes GBA BIOS calls, and this is not a GBA');
  const given = checkOptions(registers, ['r0', 'r1', 'r2', 'r3']);
  const { from = 'thumb', maxCycles } = checkOptions(options, ['from', 'maxCycles']);
  const thumb = checkChoice('from', from, ['thumb', 'arm']) === 'thumb';
  const target = biosCall(checkInteger('The number of a BIOS call', number, 0, 0xff), thumb);
  const args = [given.r0 ?? 0, given.r1 ?? 0, given.r2 ?? 0, given.r3 ?? 0];
  const what = `the BIOS call ${hex(number, 2)}`;
  const { results, cycles } = perform(session, what, { target, interrupts: target.waits }, args, maxCycles);
  const [r0, r1, r2, r3] = results;
  return { r0, r1, r2, r3, cycles };
}
