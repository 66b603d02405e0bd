/** The functions of Rust's `core` that panic. Both manglings hold each part of a path after its length. */

export const RUST_FUNNEL = /4core9panicking(9panic_fmt|18panic_nounwind_fmt)/;

export const RUST_HANDLER = /rust_begin_unwind/;

/** None of these returns. A generic one's arguments come after its name, so the name must come first. */
export const RUST_HELPER = new RegExp(
  String.raw`^_(ZN|R[A-Za-z]*C(s[0-9A-Za-z]*_)?)4core(9panicking(11panic_const)?\d+(panic|assert_failed)` +
    String.raw`|6(option|result)13(unwrap|expect)_failed` +
    String.raw`|(5slice5index|3str)\d+slice_\w*?fail|4cell\d+panic_already)`,
);

const OVERFLOWS: Readonly<Record<string, string>> = {
  add: 'add',
  sub: 'subtract',
  mul: 'multiply',
  div: 'divide',
  rem: 'calculate the remainder',
  neg: 'negate',
  shr: 'shift right',
  shl: 'shift left',
};

const MESSAGES: readonly (readonly [name: RegExp, message: string])[] = [
  [/panic_bounds_check/, 'index out of bounds'],
  [/div_by_zero/, 'attempt to divide by zero'],
  [/rem_by_zero/, 'attempt to calculate the remainder with a divisor of zero'],
  [/option13unwrap_failed/, 'called `Option::unwrap()` on a `None` value'],
  [/assert_failed/, 'assertion failed'],
  [/slice_\w*?fail/, 'slice index out of range'],
  [/panic_already/, 'already borrowed'],
];

/** What can be said of a panic from the helper that raised it, when its own message is not in the program. */
export function helperMessage(symbol: string): string | undefined {
  const operation = /panic_const_([a-z]{3})_overflow/.exec(symbol)?.[1];
  if (operation && Object.hasOwn(OVERFLOWS, operation)) return `attempt to ${OVERFLOWS[operation]} with overflow`;
  return MESSAGES.find(([name]) => name.test(symbol))?.[1];
}
