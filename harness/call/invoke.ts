/** `call`, `invoke` and `swi` as tests see them: JavaScript values in, results or clear errors out. */
import { checkBits, checkChoice, checkFlag, checkInteger, checkOptions, shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { grouped, hex, printable } from '../base/format';
import { bytesOf } from '../base/memory';
import { describePlace, describeStack } from '../messages/panic';
import { findSymbol } from '../session/places';
import type { Session } from '../session/session';
import type { Call, Outcome } from '../session/call';
import type { Word } from '../session/call-frame';
import type { Argument, InvokeOptions, InvokeResult, SwiOptions, SwiRegisters } from './types';

const BUDGET_SECONDS = 2;
const START_UP_SECONDS = 10;
const MAX_BUFFER_BYTES = 128 * 1024;

function toWords(args: readonly Argument[]): Word[] {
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

function failure(session: Session, what: string, { end, panic, cycles, pc }: Outcome): Error {
  if (panic) {
    const place = panic.file ? ` at ${describePlace(panic)}` : '';
    const message = `${what} panicked${place}: ${panic.message}\n${describeStack(panic.backtrace)}`;
    return Object.assign(new Error(printable(message.trimEnd())), { panic });
  }
  if (end === 'exit') return new Error(`${what} did not return: the program exited with code ${session.exitCode}`);
  const frames = session.program.symbols?.framesAt(pc) ?? [];
  const stack = describeStack(frames.length > 0 ? frames : [{ address: pc }]);
  return new Error(printable(`${what} did not return within its cycle budget (${grouped(cycles)} cycles)\n${stack}`));
}

/** Start-up code sets up the variables and the stack that functions rely on. */
function runStartUp(session: Session): void {
  const main = session.program.symbols?.find('main');
  if (!main) return void session.perform({ kind: 'run', frames: 1 });
  const maxCycles = START_UP_SECONDS * session.core.spec.cyclesPerSecond;
  const outcome = session.perform({ kind: 'run-to', address: main.address - (main.address % 2), maxCycles });
  if (outcome && outcome.end !== 'reached') throw failure(session, 'The start-up code, on its way to main,', outcome);
}

function perform(
  session: Session,
  what: string,
  call: Omit<Call, 'words' | 'maxCycles'>,
  args: readonly Argument[],
  budget: number | undefined,
): Required<Pick<Outcome, 'results' | 'cycles'>> {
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
  if (outcome.end !== 'reached') throw failure(session, what.replace('the', 'The'), outcome);
  let next = 0;
  for (const value of args) {
    if (typeof value === 'object') bytesOf(value).set(outcome.buffers[next]);
    if (typeof value === 'object' || typeof value === 'string') next++;
  }
  return outcome;
}

function functionAddress(session: Session, fn: string | number): number {
  if (typeof fn !== 'string') return checkBits('The address of a function', fn, 32);
  const { address, isFunction, size } = findSymbol(session.program, fn);
  // A label in assembly has neither a type nor a size.
  if (!isFunction && size > 0) throw new InputError(`Cannot call ${shown(fn)}: it is a variable, not a function`);
  return address;
}

export function invoke(
  session: Session,
  fn: string | number,
  args: readonly Argument[],
  options?: InvokeOptions,
): InvokeResult {
  const { maxCycles, interrupts = false } = checkOptions(options, ['maxCycles', 'interrupts']);
  checkFlag('interrupts', interrupts);
  const target = functionAddress(session, fn);
  if (!session.started) runStartUp(session);
  const what = `the call to ${typeof fn === 'string' ? fn : hex(fn)}`;
  const { results, cycles } = perform(session, what, { target, interrupts }, args, maxCycles);
  return { value: results[0], value64: (BigInt(results[1]) << 32n) | BigInt(results[0] >>> 0), cycles };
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
