import type { Context } from '../context';
import { SCAN_CYCLES } from './memory';

const DIRECTIVE = /%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?([hlL]*)([^]?)/g;
const BASES: Readonly<Record<string, number | undefined>> = {
  d: 10,
  i: 10,
  D: 10,
  u: 10,
  U: 10,
  o: 8,
  O: 8,
  p: 16,
  x: 16,
  X: 16,
};
/** More than this from one call is a runaway, and is cut off. */
const MAX_LENGTH = 0x10000;

interface Directive {
  readonly flags: string;
  readonly width: number;
  /** Negative if there is none. */
  readonly precision: number;
  readonly conversion: string;
}

/** The text that `printf` makes of its arguments. */
export function formatArguments(k: Context): string {
  const template = k.memory.string(k.argument(0), MAX_LENGTH);
  k.charge(template.length * SCAN_CYCLES);
  let used = 1;
  const next = (): number => k.argument(used++);
  const amount = (digits: string): number => (digits === '*' ? next() : Number(digits));
  let text = '';
  let end = 0;
  for (const match of template.matchAll(DIRECTIVE)) {
    const [whole, flags, widthText, precisionText, size, conversion] = match;
    text += template.slice(end, match.index);
    end = match.index + whole.length;
    const width = amount(widthText);
    const directive: Directive = {
      flags: width < 0 ? `${flags}-` : flags,
      width: Math.min(Math.abs(width), MAX_LENGTH),
      precision: precisionText === undefined ? -1 : Math.min(amount(precisionText), MAX_LENGTH),
      conversion,
    };
    const base = BASES[conversion];
    const short = size.includes('h');
    if (base) text += formatNumber(directive, short ? (next() << 16) >> 16 : next(), base);
    else if (conversion === 's') text += pad(directive, stringArgument(k, next(), directive.precision));
    else if (conversion === 'c') text += pad(directive, String.fromCharCode(next() & 0xff));
    else if (conversion === 'n') k.memory.write(next(), short ? 16 : 32, text.length);
    else text += conversion;
    if (text.length >= MAX_LENGTH) return text.slice(0, MAX_LENGTH);
  }
  return text + template.slice(end);
}

const stringArgument = (k: Context, address: number, precision: number): string =>
  address === 0 ? '(null)' : k.memory.string(address, precision < 0 ? MAX_LENGTH : precision);

const pad = ({ flags, width }: Directive, text: string): string =>
  flags.includes('-') ? text.padEnd(width) : text.padStart(width);

function formatNumber(directive: Directive, value: number, base: number): string {
  const { flags, width, precision, conversion } = directive;
  const signed = 'diD'.includes(conversion);
  let digits = value === 0 && precision === 0 ? '' : (signed ? Math.abs(value) : value >>> 0).toString(base);
  let prefix = '';
  if (signed) prefix = value < 0 ? '-' : (['+', ' '].find((sign) => flags.includes(sign)) ?? '');
  else if (flags.includes('#') && value !== 0 && base === 16) prefix = '0x';
  else if (flags.includes('#') && value !== 0 && base === 8) digits = `0${digits}`;
  const zeroFilled = flags.includes('0') && !flags.includes('-') && precision < 0;
  const text = prefix + digits.padStart(zeroFilled ? width - prefix.length : precision, '0');
  return pad(directive, conversion === 'X' ? text.toUpperCase() : text);
}
