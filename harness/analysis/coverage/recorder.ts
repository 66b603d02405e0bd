import type { Undo } from '../../base/emitter';
import { InputError } from '../../base/errors';
import { BRANCHES } from '../../consoles/inspection';
import type { Session } from '../../session/session';
import type { Program } from '../../session/program';
import type { Symbols } from '../../symbols/symbols';
import { followLinked } from '../follow';
import { Counts } from './counts';
import { type Coverage, type FileCoverage, mergeCoverage } from './coverage';
import { type FileMap, type FunctionMap, SourceMap } from './source-map';

/** A function that is written inside another, whose lines then go on after it. */
const NESTED = /\{closure|operator\(\)|lambda/;

/** Counts what one program executes, on any number of its machines. */
export class CoverageRecorder {
  private readonly counts = new Counts();
  private readonly programs = new Set<Program>();

  constructor(private readonly symbols: Symbols) {}

  watch(session: Session): Undo {
    this.programs.add(session.program);
    return followLinked(session, { run: (run, link) => this.counts.add(link(run.start), run) });
  }

  /** Throws if the ELF has no lines of the user's own. */
  result(): Coverage {
    const { symbols, programs } = this;
    for (const program of programs) program.flushProbes();
    const [program] = programs;
    const map = new SourceMap(symbols, BRANCHES[program.core.spec.name]);
    const files = [...map.files].filter(([, { lines }]) => lines.size > 0);
    if (files.length === 0) {
      throw new InputError(
        `${symbols.elf.name} has no source lines to cover. Build with -g, or with \`debug = true\` in the Cargo profile.`,
      );
    }
    return mergeCoverage(files.map(([{ name }, file]) => ({ [symbols.sourcePath(name) ?? name]: this.covered(file) })));
  }

  private covered(file: FileMap): FileCoverage {
    const { counts } = this;
    const lines = new Map([...file.lines].map(([line, addresses]) => [line, this.timesRun(addresses)]));
    const starts = [...new Set([...file.functions.values()].map(({ line }) => line))].sort((a, b) => a - b);
    const functions = [...file.functions.values()].map((func) => {
      const next = NESTED.test(func.name) ? func.line : (starts.find((line) => line > func.line) ?? Infinity);
      return { name: func.name, line: func.line, count: this.timesCalled(func) || firstHit(lines, func.line, next) };
    });
    const branches = [...file.branches].map(([line, list]) => {
      const outcomes = list.map(({ address, end }) => {
        const taken = counts.leftAt(end);
        return [taken, Math.max(counts.at(address) - taken, 0)];
      });
      return [line, outcomes];
    });
    return { lines: Object.fromEntries(lines), functions, branches: Object.fromEntries(branches) };
  }

  /** The optimiser may enter an inlined copy in its middle. */
  private timesCalled({ copies }: FunctionMap): number {
    const { counts } = this;
    let sum = 0;
    for (const [entry, ranges] of copies) sum += counts.at(entry) || counts.firstIn(ranges);
    return sum;
  }

  /** A line ran as often as its busiest statement, in each function that has a copy of it. */
  private timesRun(statements: readonly number[]): number {
    const byFunction = new Map<number | undefined, number>();
    for (const address of statements) {
      const count = this.counts.at(address);
      if (count === 0) continue;
      const start = this.symbols.table().functionAt(address)?.start;
      byFunction.set(start, Math.max(byFunction.get(start) ?? 0, count));
    }
    return [...byFunction.values()].reduce((sum, count) => sum + count, 0);
  }
}

/** For a function that was inlined and left no instruction of its own, though its lines are marked as having run. */
function firstHit(lines: ReadonlyMap<number, number>, start: number, end: number): number {
  let first: number | undefined;
  for (const [line, count] of lines) if (count > 0 && line >= start && line < (first ?? end)) first = line;
  return first === undefined ? 0 : (lines.get(first) ?? 0);
}
