/** Random programs, as the text of a bundle. Many have no exact translation, and the compiler has to know which. */
import fc from 'fast-check';

const pick = (...texts: string[]) => fc.constantFrom(...texts);
const text = (parts: TemplateStringsArray, ...holes: fc.Arbitrary<string>[]) =>
  fc.tuple(...holes).map((values) => String.raw(parts, ...values));
const often = <T>(arbitrary: fc.Arbitrary<T>, weight: number) => ({ arbitrary, weight });

const constant = pick('0', '1', '2', '3', '7', '31', '33', '(-1)', '(-9)', '0.5', '0.1', '2147483647', '4294967295');
const variable = pick('x', 'y', 'this.count', 'this.total');
const plain = fc.oneof(constant, variable, pick('a', 'b', '(a >>> 0)', '(a & 15)', '(b % 12)', '(b / 4)'));
const doubtful = pick('late', 'undefined', 'true', 'this.maybe(a)', 'this.told(a)', 'this.isOdd', 'LIMITS.most', 'NaN');
const array = pick('this.bytes', 'this.halves', 'this.words', 'this.floats');
const operator = pick('+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>', '>>>');
const relation = pick('<', '<=', '>', '>=', '===', '!==');

function expression(depth: number): fc.Arbitrary<string> {
  if (depth === 0) return fc.oneof(often(plain, 40), often(doubtful, 1));
  const inner = expression(depth - 1);
  const element = text`${array}[${inner} & 7]`;
  return fc.oneof(
    often(inner, 4),
    often(text`(${inner} ${operator} ${inner})`, 6),
    often(text`(${inner} ${operator} ${inner} | 0)`, 2),
    text`(${pick('-', '~', '!')} ${inner})`,
    text`(${inner} ${relation} ${inner} ? ${inner} : ${inner})`,
    text`(${inner} ${pick('&&', '||', '??')} ${inner})`,
    text`${pick('Math.min', 'Math.max', 'Math.imul', 'this.imul')}(${inner}, ${inner})`,
    text`${pick('Math.abs', 'Math.floor', 'Math.ceil', 'Math.trunc', 'Math.clz32', 'Number')}(${inner})`,
    text`(${fc.oneof(variable, element)} ${pick('=', '+=', '/=', '^=', '>>>=', '||=')} ${inner})`,
    fc.oneof(element, text`${variable}++`, text`TABLE[${inner} & 3]`),
  );
}

function statement(depth: number): fc.Arbitrary<string> {
  const [value, leaf] = [expression(2), expression(0)];
  const simple = fc.oneof(
    often(text`${fc.oneof(variable, pick('late'), text`${array}[${leaf} & 7]`)} = ${value};`, 5),
    text`${array}.${pick('fill', 'copyWithin')}(${leaf}, ${leaf}${fc.oneof(pick(''), text`, ${leaf}`)});`,
    text`this.outside.hear(${value});`,
    text`if (${value}) return ${value};`,
  );
  if (depth === 0) return simple;
  const inner = statement(depth - 1);
  const exit = pick('', 'break;');
  const arm = text`case ${constant}: ${inner} ${exit}`;
  return fc.oneof(
    often(simple, 3),
    text`if (${value}) { ${inner} } else { ${inner} }`,
    text`for (let i = 0; i < (a & 3); i++) { if (${leaf} > i) ${pick('break', 'continue')}; ${inner} }`,
    text`switch (${leaf}) { ${arm} ${pick('', 'default:')} ${arm} ${arm} }`,
  );
}

const body = text`let x = a, y = b >>> 0, late; ${statement(1)} ${statement(2)} return ${expression(2)};`;

const BASE = `
const TABLE = [3, -5, 0.25, 4294967295];
const LIMITS = { most: 9 };
class Base {
  count = 0; total = 0.5; isOdd = true;
  bytes = new Uint8Array(8); halves = new Int16Array(8); words = new Uint32Array(8); floats = new Float64Array(8);
  constructor(outside) { this.outside = outside; }
  imul(p, q) { return p - q / 2; }
  maybe(n) { if (n & 1) return n; }
  told(n) { 'use javascript'; return [undefined, true, 1, 2.5][n & 3]; }
}`;

/** Exports `programs`: a class for each, with the method `run(a, b)`. */
export function bundleOfPrograms(count: number, seed: number): string {
  const classes = fc
    .sample(body, { seed, numRuns: count })
    .map((code) => `class extends Base { run(a, b) { ${code} } }`);
  return `'use strict'; ${BASE}\nmodule.exports.programs = [${classes.join(',\n')}];`;
}
