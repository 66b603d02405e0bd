import type { Observer } from '../../../cores/core';
import { InputError } from '../../base/errors';
import { cached } from '../../symbols/lazy';
import type { Symbols } from '../../symbols/symbols';
import { type Coverage, mergeCoverage } from './coverage';
import { SourceMap } from './source-map';

const PAGE_BITS = 12;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
/** More than the largest program has. Only one that has run wild goes past it. */
const MAX_PAGES = 4096;

/** Counts the instructions of one program, on any number of its machines. */
export class CoverageRecorder implements Observer {
  /** A count for each halfword. */
  private readonly pages = new Map<number, Uint32Array>();
  private readonly overflow = new Uint32Array(1 << (PAGE_BITS - 1));
  private pageNumber = -1;
  private page: Uint32Array = this.overflow;

  constructor(private readonly symbols: Symbols) {}

  instruction(pc: number): void {
    if (pc >>> PAGE_BITS !== this.pageNumber) {
      this.pageNumber = pc >>> PAGE_BITS;
      this.page = this.pageOf(this.symbols.code.linked(pc));
    }
    this.page[(pc & PAGE_MASK) >> 1]++;
  }

  /** Throws if the ELF has no lines of the user's own. */
  result(): Coverage {
    const { symbols } = this;
    const files = [...new SourceMap(symbols.dwarf().units()).files].filter(([, { lines }]) => lines.size > 0);
    if (files.length === 0) {
      throw new InputError(
        `${symbols.elf.name} has no source lines to cover. Build with -g, or with \`debug = true\` in the Cargo profile.`,
      );
    }
    return mergeCoverage(
      files.map(([{ name: file }, map]) => {
        const lines = [...map.lines].map(([line, addresses]) => [line, this.timesRun(addresses)]);
        const functions = [...map.functions.values()].map(({ name, line, entries }) => {
          return { name, line, count: [...entries].reduce((sum, at) => sum + this.countAt(at), 0) };
        });
        return { [symbols.sourcePath(file) ?? file]: { lines: Object.fromEntries(lines), functions } };
      }),
    );
  }

  /** A line ran as often as its busiest statement, in each function that has a copy of it. */
  private timesRun(statements: readonly number[]): number {
    const byFunction = new Map<number | undefined, number>();
    for (const address of statements) {
      const start = this.symbols.functionAt(address)?.start;
      byFunction.set(start, Math.max(byFunction.get(start) ?? 0, this.countAt(address)));
    }
    return [...byFunction.values()].reduce((sum, count) => sum + count, 0);
  }

  private countAt(address: number): number {
    return this.pages.get(address >>> PAGE_BITS)?.[(address & PAGE_MASK) >> 1] ?? 0;
  }

  private pageOf(address: number): Uint32Array {
    if (this.pages.size >= MAX_PAGES) return this.pages.get(address >>> PAGE_BITS) ?? this.overflow;
    return cached(this.pages, address >>> PAGE_BITS, () => new Uint32Array(this.overflow.length));
  }
}
