/** Where a variable's bytes are. */
import type { Core } from '../../../cores/core';
import { InputError } from '../../base/errors';
import { hex } from '../../base/format';
import { peekBytes } from '../../base/memory';
import { At } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { Reader } from '../../elf/reader';

/** Gives `length` bytes from `offset` on. */
export type Storage = (offset: number, length: number) => Uint8Array;

/** An optimiser may split a variable, and drop the parts that the program never reads. */
export interface Piece {
  readonly size: number;
  readonly address?: number;
  readonly constant?: Uint8Array;
}

const enum Op {
  Addr = 0x03,
  PlusUconst = 0x23,
  Piece = 0x93,
  Addrx = 0xa1,
}

/** What linkers make of the address of a variable that they left out. */
const DISCARDED = [0, 0xffffffff];

export const memoryAt =
  (core: Core, address: number): Storage =>
  (offset, length) => {
    const start = (address + offset) >>> 0;
    if (!core.isMapped(start)) throw new InputError(`nothing is mapped at ${hex(start)}`);
    return peekBytes(core, start, length);
  };

/** Empty for a variable that is not in the program, or that lives on the stack. */
export function piecesOf(variable: Entry): Piece[] {
  const expression = variable.attribute(At.Location)?.value;
  if (typeof expression !== 'object') return constantOf(variable);
  const reader = new Reader(expression, variable.unit.body.what);
  const pieces: Piece[] = [];
  let address: number | undefined;
  while (!reader.done) {
    const op: Op = reader.u8();
    if (op === Op.Addr || op === Op.Addrx) {
      address = op === Op.Addr ? reader.u32() : variable.unit.address(reader.uleb());
      if (DISCARDED.includes(address)) address = undefined;
    } else if (op === Op.PlusUconst) {
      const offset = reader.uleb();
      if (address !== undefined) address += offset;
    } else if (op === Op.Piece) {
      pieces.push({ size: reader.uleb(), address });
      address = undefined;
    } else {
      return [];
    }
  }
  return address === undefined ? pieces : [{ size: Infinity, address }];
}

function constantOf(variable: Entry): Piece[] {
  const value = variable.attribute(At.ConstValue)?.value;
  if (value === undefined || typeof value === 'string') return [];
  const constant = typeof value === 'number' ? new Uint8Array(BigInt64Array.of(BigInt(value)).buffer) : value;
  return [{ size: constant.length, constant }];
}

export function storageOf(core: Core, pieces: readonly Piece[]): Storage {
  return (offset, length) => {
    const bytes = new Uint8Array(length);
    let [start, filled] = [0, 0];
    for (const { size, address, constant } of pieces) {
      const from = offset + filled - start;
      const count = Math.min(size - from, length - filled);
      start += size;
      if (count <= 0) continue;
      const part =
        address === undefined ? constant?.subarray(from, from + count) : memoryAt(core, address)(from, count);
      if (!part) break;
      bytes.set(part, filled);
      filled += count;
    }
    if (filled < length) throw new InputError(OPTIMISED_AWAY);
    return bytes;
  };
}

export const OPTIMISED_AWAY = 'the compiler optimised it away; make it volatile, or mark it as used';
