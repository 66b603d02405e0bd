/** Which instructions stand for each line, function and branch of the user's source. */
import type { Branch, FindBranches } from '../../consoles/branches';
import { plainPath } from '../../symbols/demangle';
import { At, Tag } from '../../symbols/dwarf/constants';
import type { Entry } from '../../symbols/dwarf/entry';
import { declarationOf, functionName } from '../../symbols/dwarf/functions';
import type { LineTable, Sequence } from '../../symbols/dwarf/lines';
import { rangesOf } from '../../symbols/dwarf/ranges';
import type { Unit } from '../../symbols/dwarf/unit';
import { cached } from '../../symbols/lazy';
import { isForeign, type SourceFile } from '../../symbols/sources';
import type { Span } from '../../symbols/spans';
import type { FunctionSpan } from '../../symbols/symbol-table';
import type { Symbols } from '../../symbols/symbols';

export interface FunctionMap {
  readonly name: string;
  readonly line: number;
  /** The code of each copy, inlined or not, by its first instruction. */
  readonly copies: Map<number, readonly Span[]>;
}

export interface FileMap {
  /** The first instruction of each of a line's statements. None if the linker left the line out. */
  readonly lines: Map<number, number[]>;
  readonly functions: Map<string, FunctionMap>;
  /** By line. */
  readonly branches: Map<number, Branch[]>;
}

type Line = readonly [file: FileMap, line: number, address: number];

export class SourceMap {
  readonly files = new Map<SourceFile, FileMap>();
  private readonly foreign = new Map<SourceFile, boolean>();

  constructor(symbols: Symbols, findBranches: FindBranches) {
    const tables = symbols
      .dwarf()
      .units()
      .flatMap((unit) => {
        const table = unit.lines();
        return table ? { unit, table } : [];
      });
    for (const { table } of tables) {
      const lines = table.sequences.spans.flatMap((sequence) => this.statements(table, sequence));
      lines.forEach(addLine);
      this.addBranches(symbols, findBranches, table, lines);
    }
    const inlinedCalls = tables.flatMap(({ unit, table }) => this.addFunctions(unit, table));
    // A line such as `REG.write(x)` may have no instruction but those that were inlined into it.
    inlinedCalls.filter(([file, line]) => !file.lines.has(line)).forEach(addLine);
    // A function that nothing calls is not in the program, and is the least covered of all.
    for (const { table } of tables) {
      for (const sequence of table.discarded) {
        const lines = this.statements(table, sequence);
        if (lines.some(([file, line]) => file.lines.get(line)?.length)) continue;
        for (const [file, line] of lines) file.lines.set(line, []);
      }
    }
  }

  private mapOf(file: SourceFile | undefined): FileMap | undefined {
    if (!file || cached(this.foreign, file, () => isForeign(file.name) || file.name.includes('<'))) return undefined;
    return cached(this.files, file, () => ({ lines: new Map(), functions: new Map(), branches: new Map() }));
  }

  /** Instructions that are no statement's first may have been moved out of a branch that never ran. */
  private statements(table: LineTable, { rows, end }: Sequence): Line[] {
    return rows.flatMap(({ file, line, address, isStatement }): Line[] => {
      const map = isStatement && line > 0 && address < end ? this.mapOf(table.file(file)) : undefined;
      return map ? [[map, line, address]] : [];
    });
  }

  /** Those of the user's own lines, in each function that holds any of `lines`. */
  private addBranches(symbols: Symbols, find: FindBranches, table: LineTable, lines: readonly Line[]): void {
    const functions = new Set<FunctionSpan | undefined>(
      lines.map(([, , address]) => symbols.table().functionAt(address)),
    );
    for (const span of functions) {
      if (!span?.symbol.isFunction) continue;
      for (const branch of find(
        (at, size) => symbols.code.read(at, size),
        span.start + (span.symbol.address % 2),
        span.end,
      )) {
        const row = table.rowAt(branch.address);
        const file = row && row.line > 0 ? this.mapOf(table.file(row.file)) : undefined;
        if (row && file?.lines.has(row.line)) cached(file.branches, row.line, (): Branch[] => []).push(branch);
      }
    }
  }

  /** Gives the lines on which functions were inlined. */
  private addFunctions(unit: Unit, table: LineTable): Line[] {
    const calls: Line[] = [];
    for (const entry of unit.withCode(Tag.Subprogram, Tag.InlinedSubroutine)) {
      const ranges = rangesOf(entry);
      const address = ranges.at(0)?.start;
      const [caller, callLine] = [this.mapOf(table.file(entry.number(At.CallFile))), entry.number(At.CallLine)];
      if (caller && callLine && address !== undefined) calls.push([caller, callLine, address]);
      if (address !== undefined || entry.tag === Tag.Subprogram) this.addFunction(entry, ranges);
    }
    return calls;
  }

  private addFunction(entry: Entry, ranges: readonly Span[]): void {
    const declaration = declarationOf(entry);
    const map = this.mapOf(declaration?.file);
    const name = map && plainPath(functionName(entry) ?? '');
    if (!declaration || !map || !name) return;
    const { line } = declaration;
    const { copies } = cached(map.functions, `${line} ${name}`, (): FunctionMap => ({ name, line, copies: new Map() }));
    if (ranges.length > 0) copies.set(ranges[0].start, ranges);
  }
}

function addLine([file, line, address]: Line): void {
  cached(file.lines, line, (): number[] => []).push(address);
}
