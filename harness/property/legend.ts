/** Adds decimal values to the error of a failed property. fast-check has no hook for printing a plain number. */

interface Failure {
  message?: unknown;
  stack?: unknown;
  cause?: { matcherResult?: { expected?: unknown; actual?: unknown } };
}

const COUNTEREXAMPLE = /^Counterexample: .*$/m;
const INTEGER = /(?<![\w."-])-?\d+(?![\w."])/g;

export function addLegend(error: unknown, title: string, describe: (raw: number) => string): unknown {
  const failure = error as Failure | undefined;
  if (typeof failure?.message !== 'string') return error;
  const line = COUNTEREXAMPLE.exec(failure.message)?.[0];
  if (line === undefined) return error;
  const legend = [line.replace(INTEGER, (raw) => describe(Number(raw))).replace('Counterexample', `As ${title}`)];
  const { expected, actual } = failure.cause?.matcherResult ?? {};
  if (typeof expected === 'number' && typeof actual === 'number') {
    legend.push(`  Expected: ${describe(expected)}`, `  Received: ${describe(actual)}`);
  }
  const extend = (text: string): string => text.replace(line, () => [line, ...legend].join('\n'));
  if (typeof failure.stack === 'string') failure.stack = extend(failure.stack);
  failure.message = extend(failure.message);
  return error;
}
