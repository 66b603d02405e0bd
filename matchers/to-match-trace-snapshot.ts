import { checkFlag, checkInteger, checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { hex, printable } from '../harness/base/format';
import type { Program } from '../harness/session/program';
import { readableName } from '../harness/symbols/demangle';
import { describeWrite, isPacketBody } from '../harness/trace/describe';
import { TraceReader } from '../harness/writes/reader';
import type { RegisterWrite } from '../harness/trace/register-write';
import { defineMatcher } from './support/define';
import { TextSnapshot } from './support/text-snapshot';
import type { TraceOptions } from './options';

/** Below this a value is more likely a number than an address. */
const LOWEST_POINTER = 0x10000;

/** A rebuild moves variables, so a pointer to one, such as a DMA source, is told by its name. */
function pointerNames({ symbols }: Program): (write: RegisterWrite) => string | undefined {
  const variables =
    symbols
      ?.table()
      .all.filter(({ isFunction, size, address }) => !isFunction && size > 0 && address >= LOWEST_POINTER) ?? [];
  return ({ value, width, register }) => {
    if (width < 32 || register?.fields || register?.decodePacket) return undefined;
    const variable = variables.find(({ address, size }) => value >= address && value < address + size);
    if (!variable) return undefined;
    return `&${printable(readableName(variable.name))}${value > variable.address ? `+${value - variable.address}` : ''}`;
  };
}

export const toMatchTraceSnapshot = defineMatcher('toMatchTraceSnapshot', (subject, given?: TraceOptions) => {
  subject.refuseNot();
  const { session, driver } = subject;
  const options = checkOptions(given, ['registers', 'from', 'to', 'pc', 'cycles']);
  if (options.registers !== undefined && (!Array.isArray(options.registers) || options.registers.length === 0)) {
    throw new InputError(`registers must be a list of names, not ${shown(options.registers)}`);
  }
  const registers = options.registers && [
    ...new Set(options.registers.map((name) => session.program.registers.named(name))),
  ];
  // A range that reaches past the present would store less than it says.
  const to = options.to === undefined ? Infinity : checkInteger('to', options.to, 1, driver.frame);
  const from = checkInteger('from', options.from ?? 0, 0, Math.min(to, driver.frame));
  const [withPc, withCycles] = [checkFlag('pc', options.pc ?? false), checkFlag('cycles', options.cycles ?? false)];

  const snapshot = new TextSnapshot('Narrow it with registers, from and to.');
  const nameOf = pointerNames(session.program);
  let lastFrame = 0;
  new TraceReader(session, registers).readAll((write) => {
    const { frame, pc, cycle, scanline } = write.raw;
    if (frame < from || frame > to || isPacketBody(write)) return;
    if (frame !== lastFrame) snapshot.add(`frame ${(lastFrame = frame)}`);
    const extras = `${withPc ? `  pc=${hex(pc)}` : ''}${withCycles ? `  cycle=${cycle} scanline=${scanline}` : ''}`;
    snapshot.add(`  ${describeWrite(write, nameOf(write))}${extras}`);
  });
  return snapshot.judge(subject);
});
