/** Where a value's bytes are. */
import type { Core, Width } from '../../../cores/core';
import { InputError } from '../../base/errors';
import { hex } from '../../base/format';
import { type Held, peekBytes } from '../../base/memory';
import type { Member, Type } from './types';

/** An optimiser may split a variable, and drop the parts that the program does not need: those have only a size. */
export interface Piece {
  readonly size: number;
  readonly address?: number;
  /** By `CpuPort`'s numbers. */
  readonly register?: number;
  /** Bytes that are known, and are not in the machine. */
  readonly constant?: Uint8Array;
  /** With `register`: it has been put aside, and `constant` is what the program will find in it. */
  readonly held?: Held;
  /** It has a word to itself: a register, or the place where a register was put aside. */
  readonly isWord?: boolean;
}

/** Typed bytes, from `offset` on in the pieces. */
export interface Place extends Omit<Member, 'name'> {
  readonly pieces: readonly Piece[];
  /** For an object that was reached by a pointer to one of its bases: that base, whose names come first. */
  readonly base?: Place;
}

/** As much of a machine as it takes to read a value. */
export type Memory = Pick<Core, 'spec' | 'cpu' | 'peek' | 'isMapped'>;

export const peekingBy = (core: Memory, peek: Memory['peek']): Memory => ({
  spec: core.spec,
  cpu: core.cpu,
  isMapped: (address) => core.isMapped(address),
  peek,
});

export const WORD_SIZE = 4;
const MAX_SCALAR_SIZE = 16;

export const OPTIMISED_AWAY = 'the compiler optimised it away; make it volatile, or mark it as used';

export const placeAt = (address: number, type: Type): Place => ({
  pieces: [{ size: Infinity, address }],
  offset: 0,
  type,
});

export const inside = ({ pieces, offset }: Place, member: Omit<Member, 'name'>): Place => ({
  pieces,
  offset: offset + member.offset,
  type: member.type,
  bits: member.bits,
});

/** In two's complement, lowest first. */
export const bytesOfNumber = (value: number | bigint, size: number): Uint8Array =>
  Uint8Array.from({ length: size }, (_, index) => Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * index))));

export const bytesOfWord = (word: number): Uint8Array => Uint8Array.of(word, word >> 8, word >> 16, word >> 24);

export const constantPiece = (constant: Uint8Array): Piece => ({ size: constant.length, constant });

/** Calls `visit` for each piece that holds some of the place's first `length` bytes. `at` counts from the first of those. */
export function eachPart(
  { pieces, offset }: Place,
  length: number,
  visit: (piece: Piece, from: number, count: number, at: number) => void,
): void {
  let start = 0;
  let at = 0;
  for (const piece of pieces) {
    const from = offset + at - start;
    const count = Math.min(piece.size - from, length - at);
    start += piece.size;
    if (count <= 0) continue;
    visit(piece, from, count, at);
    at += count;
  }
  if (at < length) throw new InputError(OPTIMISED_AWAY);
}

export function checkMapped(core: Memory, address: number, length: number): number {
  const start = address >>> 0;
  const end = (start + length - 1) >>> 0;
  const outside = core.isMapped(start) ? (length === 1 || core.isMapped(end) ? undefined : end) : start;
  if (outside !== undefined) throw new InputError(`nothing is mapped at ${hex(outside)}`);
  return start;
}

export function bytesAt(core: Memory, place: Place, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  eachPart(place, length, ({ address, register, constant }, from, count, at) => {
    if (address !== undefined) return bytes.set(peekBytes(core, checkMapped(core, address + from, count), count), at);
    const known = constant ?? (register === undefined ? undefined : bytesOfWord(core.cpu.get(register)));
    if (!known) throw new InputError(OPTIMISED_AWAY);
    bytes.set(known.subarray(from, from + count), at);
  });
  return bytes;
}

/** Throws unless all of it is in memory, in one run. */
export function addressOfPlace(place: Place): number {
  let start: number | undefined;
  eachPart(place, Math.max(1, place.type.size), ({ address, register, constant, isWord }, from, _count, at) => {
    if (register !== undefined || isWord) throw new InputError('the compiler keeps it in a register, with no address');
    if (constant) throw new InputError('it is only a value, with no address');
    if (address === undefined) throw new InputError(OPTIMISED_AWAY);
    start ??= address + from;
    if (start + at !== address + from) throw new InputError('the compiler split it up; name one of its parts');
  });
  return (start ?? 0) >>> 0;
}

export function widthOf({ type, bits }: Omit<Member, 'name'>): number {
  const width = bits?.count ?? 8 * type.size;
  if (!(width >= 0 && width <= 8 * MAX_SCALAR_SIZE)) throw new InputError(`a number of ${width} bits cannot be read`);
  return width;
}

/** A scalar's bits, unsigned. */
export function bitsOf(core: Memory, place: Place): bigint {
  const [width, shift] = [widthOf(place), place.bits?.shift ?? 0];
  const bytes = bytesAt(core, place, Math.ceil((shift + width) / 8));
  return BigInt.asUintN(width, bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n) >> BigInt(shift));
}

export const isSigned = (type: Type): boolean => type.kind === 'signed' || (type.kind === 'enum' && type.isSigned);

/** Nearly every number lies aligned in memory or starts a register, and a test may read one for each frame or call. */
function inOneRead(core: Memory, { pieces, offset }: Place, width: Width): number | undefined {
  if (pieces.length === 0 || offset + width / 8 > pieces[0].size) return undefined;
  const { address, register, constant } = pieces[0];
  if (constant) return constant.subarray(offset, offset + width / 8).reduceRight((word, byte) => (word << 8) | byte, 0);
  if (register !== undefined) return core.cpu.get(register) >>> (8 * offset);
  const isAligned = address !== undefined && (address + offset) % (width / 8) === 0;
  return isAligned ? core.peek(checkMapped(core, address + offset, 1), width) : undefined;
}

/** A bigint if it is wider than a word. */
export function integerOf(core: Memory, place: Place): number | bigint {
  const { type } = place;
  const width = widthOf(place);
  const word = !place.bits && (width === 8 || width === 16 || width === 32) ? inOneRead(core, place, width) : undefined;
  const unused = 32 - width;
  if (word !== undefined) return isSigned(type) ? (word << unused) >> unused : (word << unused) >>> unused;
  const bits = bitsOf(core, place);
  const value = isSigned(type) ? BigInt.asIntN(width, bits) : bits;
  return width > 32 ? value : Number(value);
}
