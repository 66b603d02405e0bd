import { InputError } from '../../base/errors';
import { unknownName } from '../../base/suggest';
import { cached } from '../lazy';
import { withSlashes } from '../sources';
import type { Symbols } from '../symbols';

const MAX_LISTED = 3;

/** Where the statements of a line start. `file` is the end of its path. */
export function startsOfLine(symbols: Symbols, file: string, line: number): number[] {
  const wanted = `/${withSlashes(file).replace(/^(\.?\/)+/, '')}`;
  const files = new Map<string, string>();
  const matching = new Set<string>();
  const starts = new Map<number, number[]>();
  for (const unit of symbols.dwarf().units()) {
    const table = unit.lines();
    for (const { rows, end } of table?.sequences.spans ?? []) {
      const statements = rows.filter((row) => row.isStatement && row.line > 0 && row.address < end);
      statements.forEach((row, index) => {
        const source = table?.file(row.file);
        const before = statements[index - 1];
        if (!source || (before?.line === row.line && before.file === row.file)) return;
        files.set(source.path, source.name);
        if (!`/${source.path}`.endsWith(wanted)) return;
        matching.add(source.path);
        cached(starts, row.line, () => []).push(row.address);
      });
    }
  }
  if (files.size === 0) throw new InputError(`${symbols.elf.name} has no lines. Build with -g`);
  if (matching.size === 0) throw new InputError(unknownName('source file', file, files.values()));
  if (matching.size > 1)
    throw new InputError(`"${file}" names several files. Use one of:\n  ${[...matching].join('\n  ')}`);
  const found = starts.get(line);
  if (found) return found;
  const nearest = [...starts.keys()].sort((a, b) => Math.abs(a - line) - Math.abs(b - line)).slice(0, MAX_LISTED);
  throw new InputError(
    `${file}:${line} has no code, or the compiler optimised it away. Nearest: ${nearest.join(', ')}`,
  );
}
