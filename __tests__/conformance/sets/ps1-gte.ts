/** JaCzekanski's log of a console's GTE: all 64 registers before and after each of many random commands. */
import { readFileSync } from 'node:fs';
import { Arena } from '../../../cores/arena';
import type { Host } from '../../../cores/core';
import { Gte } from '../../../cores/ps1/gte/gte';
import { readList } from '../corpus';
import type { ConformanceSet } from '../set';

const ARENA_SIZE = 1 << 16;
const COMMAND = /^GTE (0x\w+) \w+ \(sf=(\d), lm=(\d), tx=(\d), vx=(\d), mx=(\d)\)/m;
/** Where those lie in an instruction. */
const SHIFTS = [0, 19, 10, 13, 15, 17];

function holds(gte: Gte, text: string): boolean {
  const values = [...text.matchAll(/^[<>] r\[\d+\] = (0x\w+)/gm)].map(([, value]) => Number(value) | 0);
  const fields = COMMAND.exec(text)?.slice(1);
  values.slice(0, 64).forEach((value, register) => gte.write(register, value));
  // Some cases only write and read the registers.
  if (fields) gte.execute(fields.reduce((instruction, field, at) => instruction | (Number(field) << SHIFTS[at]), 0));
  return values.length === 128 && values.slice(64).every((value, register) => gte.read(register) === value);
}

export const GTE_LOG: ConformanceSet = {
  name: 'ps1-gte',
  rows: () => readList('ps1-devices.tsv').filter(({ check }) => check === 'gte-log'),
  check(row, { corpus }) {
    const gte = new Gte({ arena: new Arena(ARENA_SIZE), host: {} as Host, pc: 0 });
    const cases = readFileSync(corpus.find(row), 'utf8')
      .split(/^Test \d+/m)
      .slice(1);
    return { passed: cases.filter((text) => holds(gte, text)).length, total: cases.length };
  },
};
