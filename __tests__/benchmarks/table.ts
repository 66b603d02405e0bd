const COLUMN_WIDTH = 14;
const NAME_WIDTH = 32;

/** Prints a row of a Markdown table, so that a result can go into the docs as it is. */
export function printRow(name: string, ...cells: string[]): void {
  console.log(`| ${[name.padEnd(NAME_WIDTH), ...cells.map((cell) => cell.padStart(COLUMN_WIDTH))].join(' | ')} |`);
}

export function printHead(title: string, name: string, ...columns: string[]): void {
  console.log(`\n${title}\n`);
  printRow(name, ...columns);
  printRow('-'.repeat(NAME_WIDTH), ...columns.map(() => ':'.padStart(COLUMN_WIDTH, '-')));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
export const ratio = (value: number): string => `${value.toFixed(2)}x`;
export const microseconds = (seconds: number): string => `${(seconds * 1e6).toFixed(1)} µs`;
export const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
