import { relative } from 'node:path';
import { CoverageRecorder, mergeCoverage, toLcov, toTable } from '../../../harness/analysis';
import { ask, fixturePath, lineOf, sessionOf, started } from '../../support/diagnostics';

const line = (comment) => lineOf('measured.c', comment);
const SOURCE = fixturePath('measured.c');

function covered(elf, ...requests) {
  const game = started(elf);
  const session = sessionOf(game);
  const recorder = new CoverageRecorder(session.program.symbols);
  recorder.watch(session);
  for (const request of requests) ask(game, request);
  return recorder.result();
}

const countsOf = ({ functions }) => Object.fromEntries(functions.map(({ name, count }) => [name, count]));

test.each(['gba', 'ps1'])('%s: lines and functions are counted, inlined and dead ones too', (name) => {
  const file = covered(`measured-${name}.elf`, 1, 1)[SOURCE];
  const lines = ['calls left', 'calls bump', 'inlined', 'calls right', 'in right', 'dead'];
  expect(lines.map((comment) => file.lines[line(comment)])).toEqual([2, 2, 2, 0, 0, 0]);
  expect(file.lines).not.toHaveProperty('1');
  expect(countsOf(file)).toMatchObject({ left: 2, leaf: 2, bump: 2, right: 0, never_called: 0 });
});

test.each(['gba', 'ps1'])('%s: a branch is counted each way', (name) => {
  const { branches } = covered(`measured-${name}.elf`, 1, 1, 4)[SOURCE];
  const ways = (number) => branches[number].map((counts) => counts.toSorted());
  // `if (request & 2)` was never true, and `if (depth)` was in two calls of three.
  expect(
    ways(line('calls right') - 1)
      .flat()
      .filter(Boolean)
      .reduce((a, b) => a + b),
  ).toBe(3);
  expect(ways(line('calls right') - 1).every(([fewer]) => fewer === 0)).toBe(true);
  expect(ways(line('in right') + 5)).toEqual([[1, 2]]);
});

test('code that takes turns at one address is counted apart', () => {
  const file = covered('overlaid-gba.elf', 0b01_01_11)[fixturePath('overlaid.c')];
  expect(countsOf(file)).toMatchObject({ first: 3, second: 1 });
  expect(['first', 'second'].map((comment) => file.lines[lineOf('overlaid.c', comment)])).toEqual([300, 300]);
});

test("the toolchain's sources are left out", () => {
  const coverage = covered('rust-panics/gba-debug.elf', 4);
  expect(Object.keys(coverage)).toEqual([fixturePath('rust-panics/main.rs')]);
  const { lines } = Object.values(coverage)[0];
  expect(['unwrap', 'overflow'].map((comment) => lines[lineOf('rust-panics/main.rs', comment)])).toEqual([1, 0]);
});

test('runs on both consoles merge, by way of JSON', () => {
  const parts = [covered('measured-gba.elf', 1), covered('measured-ps1.elf', 3)];
  const file = mergeCoverage(JSON.parse(JSON.stringify(parts)))[SOURCE];
  expect(countsOf(file)).toMatchObject({ left: 2, right: 1, leaf: 3 });
  expect(file.lines[line('inlined')]).toBe(3);
});

test('an ELF with no lines is refused', () => {
  expect(() => covered('world-gba-no-debug.elf')).toThrow('Build with -g');
});

const SMALL = {
  [SOURCE]: {
    lines: { 3: 2, 4: 0, 9: 1, 12: 1 },
    branches: { 3: [[2, 0]] },
    functions: [
      { name: 'tick', line: 2, count: 2 },
      { name: 'draw', line: 8, count: 0 },
    ],
  },
};

test('lcov', () => {
  const records = `TN: SF:${relative('.', SOURCE)} FN:2,tick FN:8,draw FNF:2 FNH:1 FNDA:2,tick FNDA:0,draw DA:3,2 DA:4,0 DA:9,1 DA:12,1 LF:4 LH:3`;
  expect(toLcov(SMALL).replaceAll('\n', ' ')).toBe(`${records} BRDA:3,0,0,2 BRDA:3,0,1,0 BRF:2 BRH:1 end_of_record `);
});

test('the table', () => {
  const rows = toTable(SMALL)
    .split('\n')
    .map((row) => row.split('|').map((cell) => cell.trim()));
  expect(rows[1]).toEqual(['File', '% Branch', '% Funcs', '% Lines', 'Uncovered Line #s']);
  expect(rows[4]).toEqual(['measured.c', '50', '50', '75', '4']);
});
