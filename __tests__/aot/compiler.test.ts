import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { install } from '../../cores/aot/install';
import { Arena } from '../../cores/arena';
import { Sources } from '../../scripts/aot/sources';
import { Unit } from '../../scripts/aot/unit';
import { makeToy } from './toy';

const [optimised, checked] = JSON.parse(
  execFileSync(process.execPath, [join(__dirname, '../../scripts/run.cjs'), join(__dirname, 'compile-toy.ts')], {
    encoding: 'utf8',
  }),
);

function compiledToy({ image, binary }, toy = makeToy()) {
  install({ image, modules: { core: () => Uint8Array.from(binary) } }, toy);
  return toy;
}

const integer = fc.oneof(fc.integer(), fc.integer({ min: -40, max: 40 }), fc.constantFrom(-(2 ** 31), 2 ** 31 - 1));
const SEEDED = { seed: 1, numRuns: 1000 };

describe.each([
  ['optimised', optimised],
  ['checked', checked],
])('%s code', (_, build) => {
  test('calculates as JavaScript does', () => {
    const toys = [makeToy(), compiledToy(build)];
    const agree = (a, b) => {
      const [expected, actual] = toys.map((toy) => (toy.operators(a, b), toy.results.join()));
      expect(actual).toBe(expected);
    };
    fc.assert(fc.property(integer, integer, agree), SEEDED);
  });

  test('takes the same paths, and shares its fields with JavaScript', () => {
    const toys = [makeToy(), compiledToy(build)];
    const agree = (a, b) => {
      const [expected, actual] = toys.map((toy) => {
        toy.counters[1].count ^= a;
        const result = toy.statements(a, b);
        return [
          result,
          toy.total,
          toy.isOdd,
          toy.halves.join(),
          toy.counters.map(({ count }) => count),
          toy.outside.heard.pop(),
        ];
      });
      expect(actual).toEqual(expected);
    };
    fc.assert(fc.property(integer, integer, agree), SEEDED);
    expect(String(toys[1].statements)).toContain('[native code]');
  });
});

test('checked code traps where a sum overflows or an index is out of range', () => {
  const toy = compiledToy(checked);
  expect([toy.add(2 ** 31 - 2, 1), toy.half(7)]).toEqual([2 ** 31 - 1, 0]);
  expect(() => toy.add(2 ** 31 - 1, 1)).toThrow('unrepresentable');
  expect(() => toy.half(8)).toThrow('unreachable');
});

test('JavaScript cannot change what compiled code takes for granted', () => {
  const toy = compiledToy(optimised);
  expect(() => (toy.counters[0] = toy.counters[1])).toThrow('read only');
  expect(() => (toy.small = 0.5)).toThrow('cannot hold 0.5');
});

test('a core that differs from the example is refused', () => {
  const toy = makeToy();
  toy.counters.push(toy.counters[0]);
  expect(() => compiledToy(optimised, toy)).toThrow('in its length');
});

test.each([
  ['return [n].length;', /ArrayExpression\n {2}\[n\]\n {4}in Core.run/],
  ['this.part = this;', /part is no number/],
  ['return this.list[n];', /has to be a typed array/],
  ['return Math.sin(n);', /No translation for function sin/],
])('the build explains why it cannot compile `%s`', (body, message) => {
  const sources = new Sources<{ Core }>(
    `module.exports.Core = class Core { part = {}; list = [1]; run(n) { ${body} } };`,
  );
  const core = Object.assign(new sources.exports.Core(), { arena: new Arena(1) });
  const plan = {
    core,
    entries: [[core, 'run', 'i32']],
    outside: [],
    constants: [],
    floats: [],
    variants: [],
    isState: () => true,
  };
  expect(() => new Unit(plan, sources, false).compile()).toThrow(message);
});
