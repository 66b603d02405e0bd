import { cached } from '../../symbols/lazy';

/** How often each line, function and branch of a program's own source ran. Plain JSON, by the path of the file. */
export type Coverage = Record<string, FileCoverage>;

export interface FileCoverage {
  /** By line number; only lines that have code. */
  readonly lines: Record<number, number>;
  readonly functions: FunctionCoverage[];
  /** By line number: for each of its conditional jumps, how often it was taken and how often not. */
  readonly branches: Record<number, number[][]>;
}

export interface FunctionCoverage {
  readonly name: string;
  readonly line: number;
  count: number;
}

/** Adds the counts up: of several runs, of several workers, or of several programs that share source files. */
export function mergeCoverage(parts: readonly Coverage[]): Coverage {
  const files = new Map<string, FileCoverage>();
  for (const [path, { lines, functions, branches }] of parts.flatMap((part) => Object.entries(part))) {
    const file = cached(files, path, (): FileCoverage => ({ lines: {}, functions: [], branches: {} }));
    for (const [line, count] of Object.entries(lines)) file.lines[+line] = (file.lines[+line] ?? 0) + count;
    for (const [line, added] of Object.entries(branches)) {
      const known = (file.branches[+line] ??= []);
      added.forEach(
        (counts, index) => (known[index] = counts.map((count, way) => count + (known.at(index)?.[way] ?? 0))),
      );
    }
    for (const added of functions) {
      const known = file.functions.find(({ name, line }) => name === added.name && line === added.line);
      if (known) known.count += added.count;
      else file.functions.push({ ...added });
    }
  }
  for (const { functions } of files.values()) functions.sort((a, b) => a.line - b.line || (a.name < b.name ? -1 : 1));
  return Object.fromEntries([...files].sort(([a], [b]) => (a < b ? -1 : 1)));
}
