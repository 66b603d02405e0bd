/** The `set` line of a replay: played, and written for what a test did. */
import type { Width } from '../../cores/core';
import { checkBits } from '../base/arguments';
import { InputError } from '../base/errors';
import { hex } from '../base/format';
import type { Input } from '../input/pad-action';
import type { Step } from '../input/step';
import { setPath } from '../session/paths';
import { addressOf, requireSymbols } from '../session/places';
import type { Session } from '../session/session';
import { checkPath } from './judge';
import { amountOf, literalOf } from './quantity';

type Poke = Omit<Extract<Input, { kind: 'poke' }>, 'kind'>;

/** This one form needs no symbols, and acts as `write32` does. */
const BARE_ADDRESS = /^\*\(u(8|16|32) ?\*\) ?(0x[\da-f]+)$/i;
const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
/** Well inside the limit for a line. */
const MAX_VALUE_LENGTH = 8000;

export function checkSet(session: Session, path: string): void {
  if (!BARE_ADDRESS.test(path)) checkPath(session, path);
}

function valueOf(session: Session, path: string, word: string): unknown {
  if (/^(["[{]|(true|false|null)$)/.test(word)) return JSON.parse(word);
  const variables = requireSymbols(session.program, path).variables();
  // An integer may hold an enum's value, and then the name is not its type's own.
  const isInteger = (): boolean => variables.at(session, 'set', path, ({ type }) => /signed$/.test(type.kind));
  return literalOf(word) ?? (isInteger() ? amountOf(variables, session, word) : word);
}

export function playSet(session: Session, path: string, word: string): void {
  const [, bits, digits] = BARE_ADDRESS.exec(path) ?? [];
  if (!bits) return setPath(session, path, valueOf(session, path, word));
  const width = Number(bits) as Width;
  const address = addressOf(session.program, Number(digits), width / 8);
  if (address % (width / 8) !== 0) throw new InputError(`${hex(address)} is not aligned for ${width} bits`);
  session.perform({ kind: 'poke', address, width, value: checkBits('The value', literalOf(word) ?? word, width) });
}

/** Undefined for what a line cannot say, such as NaN. */
export function setStep(path: string, value: unknown): Step | undefined {
  let isSayable = !/[#=\n]/.test(path);
  const json = JSON.stringify(value, (_, part: unknown) => {
    isSayable &&= typeof part !== 'number' || Number.isFinite(part);
    return typeof part === 'bigint' ? String(part) : part;
  });
  const isBare =
    typeof value === 'bigint' ||
    (typeof value === 'string' && NAME.test(value) && /\p{Lu}/u.test(value[0]) && value.length > 1);
  const word = isBare ? String(value) : json.replaceAll('#', '\\u0023');
  return isSayable && word.length < MAX_VALUE_LENGTH ? { kind: 'set', path, value: word } : undefined;
}

export const bareStep = ({ address, width, value }: Poke): Step => ({
  kind: 'set',
  path: `*(u${width}*)${hex(address)}`,
  value: hex(value, width / 4),
});

/** By the variable's name if the store is all of one, so that the line also holds for another build. */
export function storeStep(session: Session, store: Poke): Step {
  const { address, width, value } = store;
  const { symbols } = session.program;
  const name = symbols?.table().all.find((it) => it.address === address && it.size === width / 8)?.name;
  try {
    const variables = name && NAME.test(name) ? symbols?.variables() : undefined;
    if (!name || variables?.extentOf(session, name).address !== address) return bareStep(store);
    const kind = variables.at(session, 'set', name, ({ type }) => type.kind);
    const amount = kind === 'signed' ? (value << (32 - width)) >> (32 - width) : value;
    variables.storesFor(session, name, amount);
    return { kind: 'set', path: name, value: String(amount) };
  } catch (error) {
    if (error instanceof InputError) return bareStep(store);
    throw error;
  }
}
