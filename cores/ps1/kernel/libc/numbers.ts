import type { Context } from '../context';
import type { Service } from '../routine';
import { SCAN_CYCLES } from './memory';

const NOT_A_DIGIT = 9_999_999;
const MAX_BASE = 36;
/** An estimate: some 15 instructions, run from the ROM. */
const RAND_CYCLES = 400;
const UNSEEDED = "The kernel's rand was called before srand, so its numbers depend on the console's BIOS version";

function toDigit(code: number): number {
  const digit = parseInt(String.fromCharCode(code & 0xff), MAX_BASE);
  return Number.isNaN(digit) ? NOT_A_DIGIT : digit;
}

interface Syntax {
  readonly signed: boolean;
  readonly octalPrefix: string;
}
const STRTOL: Syntax = { signed: true, octalPrefix: 'o' };
const STRTOUL: Syntax = { signed: false, octalPrefix: 'o' };
const ATOI: Syntax = { signed: true, octalPrefix: '0' };

/** A prefix overrides the base, and a plus sign ends the number. */
function parse(k: Context, start: number, givenBase: number, syntax: Syntax): { value: number; end: number } {
  const { memory } = k;
  let end = start;
  const skip = (prefix: string): boolean => {
    const found = memory.string(end, prefix.length).toLowerCase() === prefix;
    if (found) end += prefix.length;
    return found;
  };
  while (/[\t-\r ]/.test(memory.string(end, 1))) end++;
  const negative = syntax.signed && skip('-');
  let base = givenBase >= 2 && givenBase <= MAX_BASE ? givenBase : 10;
  if (skip('0x')) base = 16;
  else if (skip('0b')) base = 2;
  else if (skip(syntax.octalPrefix)) base = 8;
  let value = 0;
  for (let digit; (digit = toDigit(memory.byte(end))) < base; end++) value = (Math.imul(value, base) + digit) | 0;
  k.charge((end - start) * SCAN_CYCLES);
  return { value: negative ? -value : value, end };
}

function convert(k: Context, start: number, endAddress: number, base: number, syntax: Syntax): number {
  if (start === 0) return 0;
  const { value, end } = parse(k, start, base, syntax);
  if (endAddress !== 0) k.memory.setWord(endAddress, end);
  return value;
}

function atob(k: Context, start: number, valueAddress: number): number {
  const { value, end } = parse(k, start, 10, STRTOL);
  k.memory.setWord(valueAddress, value);
  return end;
}

function rand(k: Context): number {
  const { variables, board } = k;
  if (board.findsWarnings && !variables.isSeeded)
    board.host.fault('unportable', UNSEEDED, board.r3000.pc >>> 0, board.pc);
  variables.randomSeed = (Math.imul(variables.randomSeed, 0x41c64e6d) + 12345) | 0;
  k.charge(RAND_CYCLES);
  return (variables.randomSeed >> 16) & 0x7fff;
}

const needsFpu = (k: Context): void =>
  k.crash('exception', "The kernel's atof and strtod use an FPU, which the PlayStation does not have");

export const NUMBERS: Service = {
  routines: {
    todigit: (_, code) => toDigit(code),
    abs: (_, value) => Math.abs(value),
    strtol: (k, start, end, base) => convert(k, start, end, base, STRTOL),
    strtoul: (k, start, end, base) => convert(k, start, end, base, STRTOUL),
    atoi: (k, start) => convert(k, start, 0, 10, ATOI),
    atob,
    atof: needsFpu,
    strtod: needsFpu,
    rand,
    srand({ variables }, seed) {
      variables.randomSeed = seed;
      variables.isSeeded = true;
    },
  },
  frequent: [rand],
};
