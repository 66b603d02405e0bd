/** Coverage as text, written by istanbul's reporters. */
import { resolve } from 'node:path';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { ReportBase } from 'istanbul-lib-report';
import { printable } from '../../base/format';
import { istanbulCoverage, istanbulLcov, istanbulReport, istanbulTable } from '../../base/libraries';
import type { Coverage, FileCoverage } from './coverage';

const TABLE_WIDTH = 120;

/** With paths relative to the working directory. */
export const toLcov = (coverage: Coverage): string => run(coverage, new (istanbulLcov())());

/** A row for each file. The column for statements is cut out, since lines stand in for them. */
export function toTable(coverage: Coverage): string {
  const table = run(coverage, new (istanbulTable())({ maxCols: TABLE_WIDTH }));
  return table.replace(/\|[^|\n]*(?=(\|[^|\n]*){4}$)/gm, '').replace(/ +$/gm, '');
}

function run(coverage: Coverage, reporter: ReportBase): string {
  const coverageMap = istanbulCoverage().createCoverageMap();
  for (const [path, file] of Object.entries(coverage)) coverageMap.addFileCoverage(toIstanbul(path, file));
  let text = '';
  const content = {
    println: (line: string) => void (text += `${line}\n`),
    colorize: (plain: string) => plain,
    close: () => undefined,
  };
  const context = istanbulReport().createContext({ coverageMap });
  // Its own writer goes straight to a file or the terminal.
  Object.defineProperty(context, 'writer', { value: { writeFile: () => content } });
  reporter.execute(context);
  return text;
}

/** Both formats go by lines, which a name from the ELF must not break. */
const oneLine = (text: string): string => printable(text).replace(/\n/g, ' ');

const wholeLine = (line: number): Range => ({ start: { line, column: 0 }, end: { line, column: 0 } });

function toIstanbul(path: string, { lines, functions, branches }: FileCoverage): FileCoverageData {
  const jumps = Object.entries(branches).flatMap(([line, list]) =>
    list.map((counts) => ({ line: Number(line), counts })),
  );
  const byIndex = <T>(items: readonly T[]): Record<string, T> => Object.fromEntries(items.entries());
  // lcov tells functions apart by name alone.
  const nameOf = (name: string, line: number): string =>
    oneLine(functions.filter((other) => other.name === name).length > 1 ? `${name}:${line}` : name);
  return {
    path: resolve(oneLine(path)),
    statementMap: byIndex(Object.keys(lines).map((line) => wholeLine(Number(line)))),
    s: byIndex(Object.values(lines)),
    fnMap: byIndex(
      functions.map(({ name, line }) => ({
        name: nameOf(name, line),
        line,
        decl: wholeLine(line),
        loc: wholeLine(line),
      })),
    ),
    f: byIndex(functions.map(({ count }) => count)),
    branchMap: byIndex(
      jumps.map(({ line, counts }) => ({
        type: 'branch',
        line,
        loc: wholeLine(line),
        locations: counts.map(() => wholeLine(line)),
      })),
    ),
    b: byIndex(jumps.map(({ counts }) => counts)),
  };
}
