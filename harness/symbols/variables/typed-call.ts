/** Turns a test's arguments into those of the ABI, and the result back, by the function's signature. */
import { checkBits, isPlainObject } from '../../base/arguments';
import { InputError } from '../../base/errors';
import { plural } from '../../base/format';
import { bytesOf, type RawArgument } from '../../base/memory';
import { cached } from '../lazy';
import type { Symbols } from '../symbols';
import { Assignment } from './assign';
import { functionStartingAt, KEEP_IT, PARAMETERS_CHANGED } from './functions';
import { elementOf, type Places } from './places';
import { hasSignature, type Parameter, piecesFor, type Signature, signatureOf } from './signature';
import {
  bytesOfWord,
  constantPiece,
  isSigned,
  type Memory,
  peekingBy,
  type Place,
  placeAt,
  WORD_SIZE,
} from './storage';
import { arrayOf, isScalar, type Pointer, type Type } from './types';
import { valueAt } from './values';

/** What a call left behind. */
export interface Returned {
  /** From the first result register on. */
  readonly results: readonly number[];
  /** The words that were passed: for a buffer, its address. */
  readonly passed: readonly number[];
}

const heldIn = (bytes: Uint8Array, type: Type): Place => ({ pieces: [constantPiece(bytes)], offset: 0, type });

const signatures = new WeakMap<Symbols, Map<number, Signature | undefined>>();

/** Undefined where the debug information does not say how the function is called. */
export function signatureAt(symbols: Symbols, address: number): Signature | undefined {
  const find = (): Signature | undefined => {
    const entry = functionStartingAt(symbols, address);
    const signature = entry && hasSignature(entry) ? signatureOf(symbols, entry) : undefined;
    const isKnown = signature?.returning && signature.parameters.every(({ passing }) => passing);
    return isKnown || signature?.isAltered ? signature : undefined;
  };
  return cached(
    cached(signatures, symbols, () => new Map()),
    address,
    () => symbols.unlessDamaged(find),
  );
}

export class TypedCall {
  /** A word each, and then any further arguments of a variadic function. */
  readonly raw: RawArgument[] = [];
  private readonly places: Places;
  private readonly copyBack: (() => void)[] = [];

  constructor(
    private readonly symbols: Symbols,
    core: Memory,
    private readonly signature: Signature,
    name: string,
    args: readonly unknown[],
  ) {
    const { parameters, isVariadic, isAltered, returning, result, words } = signature;
    if (isAltered) throw new InputError(`Cannot call ${name}: ${PARAMETERS_CHANGED}. ${KEEP_IT}`);
    if (isVariadic ? args.length < parameters.length : args.length !== parameters.length) {
      const names = parameters.length > 0 ? ` (${parameters.map((it) => it.name ?? '_').join(', ')})` : '';
      const wanted = `${isVariadic ? 'at least ' : ''}${plural(parameters.length, 'argument')}${names}`;
      throw new InputError(`${name} takes ${wanted}, not ${args.length}`);
    }
    this.places = symbols.variables().placesIn(core);
    for (let word = 0; word < words; word++) this.raw.push(0);
    if (returning?.isIndirect) this.raw[0] = new Uint8Array(result.size);
    parameters.forEach((parameter, index) => this.pass(parameter, args[index], `Argument ${index + 1}`));
    for (let index = parameters.length; index < args.length; index++) this.raw.push(args[index] as RawArgument);
  }

  /** Gives the result, and brings back what the function changed through its pointers. */
  finish({ results, passed }: Returned): unknown {
    const { result: type, returning } = this.signature;
    for (const copy of this.copyBack) copy();
    if (type.size === 0 || !returning) return undefined;
    if (type.size === WORD_SIZE && type.kind === 'signed') return results[0];
    if (type.size === WORD_SIZE && type.kind === 'unsigned') return results[0] >>> 0;
    if (returning.isIndirect) return this.resultIn(this.raw[0] as Uint8Array, passed[0]);
    const pieces = piecesFor(returning, (word) => constantPiece(bytesOfWord(results[word])));
    return valueAt(this.places, this.places.referent({ pieces, offset: 0, type }));
  }

  /** It may point into itself, as a short string does, and the stack has been put back since. */
  private resultIn(bytes: Uint8Array, start: number): unknown {
    const { core } = this.places;
    const peek: Memory['peek'] = (address, width) =>
      address >= start && address + width / 8 <= start + bytes.length
        ? Buffer.from(bytes.buffer).readUIntLE(address - start, width / 8)
        : core.peek(address, width);
    return valueAt(this.symbols.variables().placesIn(peekingBy(core, peek)), placeAt(start, this.signature.result));
  }

  private pass({ type, passing }: Parameter, value: unknown, what: string): void {
    const slots = passing?.slots ?? [];
    const [first, second] = slots.flatMap(({ word }) => word ?? []);
    const view = type.kind === 'struct' ? type.view : undefined;
    const isBuffer = typeof value === 'string' || ArrayBuffer.isView(value);
    if (passing?.isIndirect) {
      this.raw[first] = ArrayBuffer.isView(value) ? value : this.encoded(type, value, what);
    } else if (type.kind === 'pointer') {
      this.raw[first] = this.pointer(type, value, what);
    } else if (isBuffer && type.size === WORD_SIZE && (type.kind === 'signed' || type.kind === 'unsigned')) {
      // An address is often passed as an integer.
      this.raw[first] = value;
    } else if (this.signature.isRust && view?.kind === 'list' && (isBuffer || Array.isArray(value))) {
      const element = elementOf(view);
      const given = isBuffer ? value : this.copyOf(arrayOf(element, value.length), value, what);
      this.raw[first] = given;
      this.raw[second] = Math.floor(
        Buffer.byteLength(typeof given === 'string' ? given : bytesOf(given)) / element.size,
      );
    } else if (typeof value === 'number' && type.size <= WORD_SIZE && type.size > 0 && takesBits(type)) {
      // As in C, a number of either sign will do if its bits fit.
      const unused = 32 - 8 * type.size;
      const bits = checkBits(what, value, 8 * type.size);
      this.raw[first] = isSigned(type) ? (bits << unused) >> unused : bits;
    } else {
      const bytes = Buffer.from(
        ArrayBuffer.isView(value) && value.byteLength === type.size ? bytesOf(value) : this.encoded(type, value, what),
      );
      let offset = 0;
      for (const { size, word } of slots) {
        if (word !== undefined)
          this.raw[word] = isSigned(type) ? bytes.readIntLE(offset, size) : bytes.readUIntLE(offset, size);
        offset += size;
      }
    }
  }

  private pointer(type: Pointer, value: unknown, what: string): RawArgument {
    if (ArrayBuffer.isView(value)) return value;
    const target = type.target();
    const isValue =
      type.role === 'reference' && (isScalar(target) || (target.kind === 'struct' && target.view?.kind === 'fixed'));
    if (isValue || isPlainObject(value)) return this.copyOf(target, value, what);
    if (Array.isArray(value))
      return this.copyOf(target.kind === 'array' ? target : arrayOf(target, value.length), value, what);
    if (typeof value === 'string' && target.kind !== 'function') return value;
    if (typeof value === 'number') return checkBits(what, value, 32);
    return Buffer.from(this.encoded({ ...type, role: undefined }, value, what)).readUInt32LE();
  }

  private copyOf(type: Type, value: unknown, what: string): Uint8Array {
    const bytes = this.encoded(type, value, what);
    const before = Buffer.from(bytes);
    this.copyBack.push(() => {
      if (typeof value === 'object' && value && !before.equals(bytes))
        Object.assign(value, valueAt(this.places, heldIn(bytes, type)));
    });
    return bytes;
  }

  private encoded(type: Type, value: unknown, what: string): Uint8Array {
    const bytes = new Uint8Array(type.size);
    try {
      new Assignment(this.places, this.symbols, bytes).assign(heldIn(bytes, type), value, true);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${what}: ${error.message}`) : error;
    }
    return bytes;
  }
}

/** A plain struct of one word may be given as that word. */
const takesBits = (type: Type): boolean =>
  type.kind === 'struct' ? !type.view : type.kind !== 'float' && type.kind !== 'boolean';
