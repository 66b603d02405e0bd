import { readFileSync, statSync } from 'node:fs';
import { SANITIZER_KINDS } from '../../cores/core';
import { MIB } from '../base/files/read';
import { hex, printable } from '../base/format';
import { codeFrame } from '../base/libraries';
import type { Program } from '../session/program';
import type { Panic, StackFrame } from '../base/records';

type Located = Omit<Panic, 'kind'>;

const MAX_SOURCE_SIZE = 16 * MIB;
const MAX_FRAMES_SHOWN = 16;

export const describePlace = ({ file, line, column }: Pick<StackFrame, 'file' | 'line' | 'column'>): string =>
  [file, line, column].filter(Boolean).join(':');

export function describeStack(frames: readonly StackFrame[]): string {
  return frames
    .slice(0, MAX_FRAMES_SHOWN)
    .map((frame) => {
      const place = frame.file ? describePlace(frame) : hex(frame.address);
      return `    at ${frame.function ? `${frame.function} (${place})` : place}`;
    })
    .join('\n');
}

/** The file's name comes from the ROM, so only what looks like source code is ever read. */
const SOURCE_FILE = /\.(rs|c|cc|cpp|cxx|h|hh|hpp|inl|s|asm|nim|zig|d)$/i;

/** The text of the file in which the panic lies, if it is on this disk. */
function panicSource({ symbols }: Program, { file }: Located): string | undefined {
  if (!file || !SOURCE_FILE.test(file)) return undefined;
  const path = symbols?.sourcePath(file) ?? file;
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size < MAX_SOURCE_SIZE
      ? readFileSync(path, 'utf8').replace(/\r\n/g, '\n')
      : undefined;
  } catch {
    return undefined;
  }
}

function sourceExcerpt(program: Program, panic: Located): string | undefined {
  const source = panicSource(program, panic);
  const { line, column } = panic;
  if (source === undefined || !line || line > source.split('\n').length) return undefined;
  return codeFrame().codeFrameColumns(source, { start: { line, column } }, { linesAbove: 2, linesBelow: 1 });
}

/** `heading`, the source around the place, and the call stack. */
export function describeAt(program: Program, event: Located, heading: string): string {
  const placeInStack = event.backtrace.some(({ file, line }) => file === event.file && line === event.line);
  const place = event.file && !placeInStack ? `    at ${describePlace(event)}` : undefined;
  const where = [sourceExcerpt(program, event), place, describeStack(event.backtrace)].filter(Boolean).join('\n');
  return printable([heading, where, event.hint].filter(Boolean).join('\n\n'));
}

const VERBS: Partial<Record<Panic['kind'], string>> = {
  panic: 'panicked',
  assert: 'panicked',
  fault: 'panicked',
  deadlock: 'was deadlocked',
  hang: 'was frozen',
};

/** Their messages say it all. */
const SANITIZERS = new RegExp(`^(${SANITIZER_KINDS.join('|')}) at \\w+: (.*)`, 's');

export function describePanic(program: Program, panic: Panic): string {
  const [, kind, sentence] = (panic.kind === 'fault' && SANITIZERS.exec(panic.message)) || [];
  if (sentence) return describeAt(program, panic, `${sentence}, in frame ${panic.frame} (${kind})`);
  const verb = VERBS[panic.kind] ?? 'crashed';
  return describeAt(
    program,
    panic,
    `The ROM ${verb} in frame ${panic.frame}${panic.message ? `: ${panic.message}` : ''}`,
  );
}
