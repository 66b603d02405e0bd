import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { install } from '../../cores/aot/install';
import { coreOf } from './plans';
import { makeToy } from './toy';

const {
  toy: [optimised, checked],
  random,
} = JSON.parse(
  execFileSync(process.execPath, [join(__dirname, '../../scripts/run.cjs'), join(__dirname, 'builds.ts')], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  }),
);

function compiled({ image, binary }, core = makeToy()) {
  install({ image, modules: { core: () => Uint8Array.from(Buffer.from(binary, 'base64')) } }, core);
  return core;
}

const integer = fc.oneof(fc.integer(), fc.integer({ min: -40, max: 40 }), fc.constantFrom(-(2 ** 31), 2 ** 31 - 1));
const SEEDED = { seed: 1, numRuns: 1000 };

describe.each([
  ['optimised', optimised],
  ['checked', checked],
])('%s code', (_, build) => {
  test('calculates as JavaScript does', () => {
    const toys = [makeToy(), compiled(build)];
    const agree = (a, b) => {
      const [expected, actual] = toys.map((toy) => (toy.operators(a, b), toy.results.join()));
      expect(actual).toBe(expected);
    };
    fc.assert(fc.property(integer, integer, agree), SEEDED);
  });

  test('copies just the words that it is asked to, four at a time or not', () => {
    const toy = compiled(build);
    const agree = (at, gap, count) => {
      const expected = toy.words.map((_, index) => index + 1);
      toy.words.set(expected);
      toy.copy(at, at + gap, count);
      expect(toy.words).toEqual(expected.copyWithin(at, at + gap, at + gap + count));
    };
    fc.assert(fc.property(fc.nat(7), fc.nat(12), fc.nat(13), agree), { ...SEEDED, numRuns: 200 });
  });

  test('takes the same paths, and shares its fields with JavaScript', () => {
    const toys = [makeToy(), compiled(build)];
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
  const toy = compiled(checked);
  expect([toy.add(2 ** 31 - 2, 1), toy.half(7)]).toEqual([2 ** 31 - 1, 0]);
  expect(() => toy.add(2 ** 31 - 1, 1)).toThrow('unrepresentable');
  expect(() => toy.half(8)).toThrow('unreachable');
});

test('checked code holds a view of the whole arena, and one at its very end, to their lengths', () => {
  const toy = compiled(checked);
  expect([toy.word(toy.all.length - 1), toy.topByte(15)]).toEqual([0, 0]);
  // Four times this index is 0 again.
  expect(() => toy.word(2 ** 30)).toThrow('unreachable');
  expect(() => toy.topByte(-1)).toThrow('unreachable');
});

test('an entry gives a boolean as a boolean, and `set` throws where it does not fit', () => {
  const toy = compiled(optimised);
  expect([toy.place(6), toy.place(5)]).toEqual([true, false]);
  for (const offset of [7, -1]) expect(() => toy.place(offset)).toThrow('unreachable');
});

test('a random program that is accepted does as in JavaScript, unless the checked build traps', () => {
  const module = { exports: { programs: [] } };
  new Function('module', random.bundle)(module);
  const programs = random.accepted.map((index) => module.exports.programs[index]);
  const [fast, careful] = random.builds.map((build) => compiled(build, coreOf(programs)));
  const plain = coreOf(programs);
  const outcome = ({ parts, outside }, index, input) => {
    // An entry with no result gives 0.
    const result = parts[index].run(...input) ?? 0;
    const { count, total, bytes, halves, words, floats } = parts[index];
    return [result, count, total, bytes, halves, words, floats, outside.heard.splice(0)].join(' | ');
  };
  const inputs = fc.sample(fc.tuple(integer, integer), { seed: 1, numRuns: 40 });
  let compared = 0;
  programs.forEach((program, index) => {
    for (const input of inputs) {
      let result;
      try {
        result = outcome(careful, index, input);
      } catch (error) {
        if (error.name !== 'RuntimeError') throw error;
        // Goes on from the state before the trap.
        careful.outside.heard.length = 0;
        const [to, from] = [careful.parts[index], plain.parts[index]];
        Object.assign(to, { count: from.count, total: from.total });
        for (const name of ['bytes', 'halves', 'words', 'floats']) to[name].set(from[name]);
        continue;
      }
      const [expected, shipped] = [plain, fast].map((core) => outcome(core, index, input));
      if (result !== expected || shipped !== expected)
        throw new Error(
          `${program}\nwith ${input}:\n${expected} in JavaScript\n${result} checked\n${shipped} optimised`,
        );
      compared++;
    }
  });
  // Neither refusing nor trapping is a way to pass.
  expect(compared).toBeGreaterThan((module.exports.programs.length * inputs.length) / 3);
});

test('JavaScript cannot change what compiled code takes for granted', () => {
  const toy = compiled(optimised);
  expect(() => (toy.counters[0] = toy.counters[1])).toThrow('read only');
  expect(() => (toy.small = 0.5)).toThrow('cannot hold 0.5');
  expect(() => (toy.total = undefined)).toThrow('cannot hold undefined');
  expect(() => toy.handlers.push(() => 0)).toThrow('not extensible');
  expect(() => (toy.hook = {})).toThrow("read only property 'hook'");
});

test.each([
  ['length', (toy) => toy.counters.push(toy.counters[0])],
  ['hook', (toy) => (toy.hook = new Int16Array(2))],
  ['halves', (toy) => (toy.halves = new Int16Array(9))],
  ['1', (toy) => (toy.favourite = toy.counters[0])],
])('a core that differs from the example in its %s is refused', (name, change) => {
  const toy = makeToy();
  change(toy);
  expect(() => compiled(optimised, toy)).toThrow(`in its ${name}`);
});
