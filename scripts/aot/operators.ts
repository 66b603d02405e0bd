/** JavaScript's operators on numbers. They are exact, but that a sum or product of 32-bit integers is taken to fit. */
import type { BinaryOperator } from 'acorn';
import { asFloat, asInt, asKind, i32, isNatural, joinKinds, known, kindOf, number, numeric } from './values';
import { type Kind, requireDefined, requireStrict, truth, Unsupported, type Value } from './values';

/** How a result is used: as it is; in a sum of which only the low 32 bits matter; as by `| 0`; or not. */
export type Use = 'exact' | 'wrapped' | 'truncated' | 'dropped';

const BITWISE: Partial<Record<BinaryOperator, string>> = {
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr_s',
  '>>>': 'shr_u',
};
const ARITHMETIC: Partial<Record<BinaryOperator, string>> = { '+': 'add', '-': 'sub', '*': 'mul' };
const ORDER: Partial<Record<BinaryOperator, string>> = { '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' };
const EQUALITY: Partial<Record<BinaryOperator, string>> = { '===': 'eq', '!==': 'ne' };

export function useOfOperands(operator: BinaryOperator, use: Use): Use {
  if (operator in BITWISE) return 'truncated';
  return (operator === '+' || operator === '-') && use !== 'exact' ? 'wrapped' : 'exact';
}

/** If `isChecked`, an integer result that does not fit traps. */
export function binary(operator: BinaryOperator, a: Value, b: Value, use: Use, isChecked: boolean): Value {
  if (a.is === 'known' && b.is === 'known') {
    return known(new Function('a', 'b', `return a ${operator} b`)(a.value, b.value));
  }
  if (operator in EQUALITY && differInType(a, b)) return known(operator === '!==');
  if (operator in BITWISE) return bitwise(operator, a, b);

  const kinds = [numeric(a).kind, numeric(b).kind] as const;
  const common = joinKinds(...kinds);
  const sign = common === 'u32' ? 'u' : 's';
  const floats = `${asFloat(a)} ${asFloat(b)}`;
  const ints = `${asInt(a)} ${asInt(b)}`;
  const comparison = EQUALITY[operator] ?? ORDER[operator];
  if (comparison) {
    if (common === 'f64') return number('bool', `(f64.${comparison} ${floats})`);
    return number('bool', `(i32.${comparison}${operator in ORDER ? `_${sign}` : ''} ${ints})`);
  }
  if (operator === '/') {
    const isWhole = use === 'truncated' && common !== 'f64' && b.is === 'known' && Number(b.value) > 0;
    if (isWhole) return number(joinKinds(common, 'u31'), `(i32.div_${sign} ${ints})`);
    const divisor = isChecked && use !== 'truncated' ? `(call $notZero ${asFloat(b)})` : asFloat(b);
    return number('f64', `(f64.div ${asFloat(a)} ${divisor})`);
  }
  if (operator === '%') {
    if (common === 'f64') return number('f64', `(call $remainder ${floats})`);
    return number(joinKinds(kinds[0], 'u31'), `(i32.rem_${sign} ${ints})`);
  }
  const name = ARITHMETIC[operator];
  if (!name) throw new Unsupported(`No translation for ${operator}`);
  const exact = `(f64.${name} ${floats})`;
  if (kinds.includes('f64') || (use === 'exact' ? kinds.includes('u32') : isChecked)) return number('f64', exact);
  const result = number('i32', isChecked ? `(call $fits ${exact})` : `(i32.${name} ${ints})`);
  return use === 'wrapped' ? { ...result, exact } : result;
}

/** Whether two values, which are not both known, are sure to differ by their types alone. */
function differInType(a: Value, b: Value): boolean {
  // Neither a boolean nor undefined is taken for such a number.
  const isPlainly = (value: Value): boolean =>
    value.is === 'known' && typeof value.value === 'number' && value.value !== 0 && value.value !== 1;
  if (isPlainly(a) || isPlainly(b)) return kindOf(a) === 'bool' || kindOf(b) === 'bool';
  if (!kindOf(a) || !kindOf(b)) {
    [a, b].forEach(requireDefined);
    return true;
  }
  [a, b].forEach(requireStrict);
  return (kindOf(a) === 'bool') !== (kindOf(b) === 'bool');
}

export function negate(value: Value, use: Use, isChecked: boolean): Value {
  if (value.is === 'known') return known(-Number(value.value));
  const { kind, code } = numeric(value);
  return kind === 'f64' ? number(kind, `(f64.neg ${code})`) : binary('-', known(0), value, use, isChecked);
}

function bitwise(operator: BinaryOperator, a: Value, b: Value): Value {
  const [left, right] = [isNatural(numeric(a).kind), isNatural(numeric(b).kind)];
  const clearsSign = b.is === 'known' && (Number(b.value) & 31) !== 0;
  const natural = { '&': left || right, '|': left && right, '^': left && right, '>>': left, '>>>': left || clearsSign };
  const kind: Kind = natural[operator as keyof typeof natural] ? 'u31' : operator === '>>>' ? 'u32' : 'i32';
  return number(kind, `(i32.${BITWISE[operator]} ${asInt(a)} ${asInt(b)})`);
}

export function not(value: Value): Value {
  const holds = truth(value);
  return holds.is === 'known' ? known(!holds.value) : number('bool', `(i32.eqz ${holds.code})`);
}

/** As `Number(value)`. */
const plain = (value: Value): Value => number(joinKinds(numeric(value).kind, 'u31'), numeric(value).code);

const extreme =
  (name: 'min' | 'max') =>
  (...values: Value[]): Value =>
    values.map(plain).reduce((a, b) => {
      const kind = joinKinds(numeric(a).kind, numeric(b).kind);
      const operands = `${asKind(a, kind)} ${asKind(b, kind)}`;
      if (kind === 'f64') return number(kind, `(f64.${name} ${operands})`);
      const order = `i32.${name === 'min' ? 'lt' : 'gt'}_${kind === 'u32' ? 'u' : 's'}`;
      return number(kind, `(select ${operands} (${order} ${operands}))`);
    });

const rounding =
  (name: string) =>
  (value: Value): Value =>
    numeric(value).kind === 'f64' ? number('f64', `(f64.${name} ${value.code})`) : plain(value);

function abs(value: Value): Value {
  const { kind, code } = numeric(value);
  if (kind === 'f64') return number(kind, `(f64.abs ${code})`);
  return kind === 'i32'
    ? number('u32', `(select (i32.sub ${i32(0)} ${code}) ${code} (i32.lt_s ${code} ${i32(0)}))`)
    : plain(value);
}

/** The built-in functions that have a translation. */
export const BUILT_INS = new Map<unknown, (...values: Value[]) => Value>([
  [Math.min, extreme('min')],
  [Math.max, extreme('max')],
  [Math.floor, rounding('floor')],
  [Math.ceil, rounding('ceil')],
  [Math.trunc, rounding('trunc')],
  [Math.abs, abs],
  [Math.clz32, (value) => number('u31', `(i32.clz ${asInt(value)})`)],
  [Math.imul, (a, b) => number('i32', `(i32.mul ${asInt(a)} ${asInt(b)})`)],
  [Number, plain],
  [Boolean, truth],
]);
