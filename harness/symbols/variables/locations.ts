/** Where DWARF says that a variable is: in one place, or by a list of places for each stretch of its function. */
import type { Reader } from '../../elf/reader';
import { At, Form } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import type { Unit } from '../dwarf/unit';
import { cached } from '../lazy';
import { contains, type Span } from '../spans';
import { evaluate, type Surroundings } from './expression';
import { bytesOfNumber, constantPiece, type Piece } from './storage';

interface Stretch extends Span {
  readonly expression: Uint8Array;
}

const enum ListEntry {
  EndOfList,
  BaseAddressx,
  StartxEndx,
  StartxLength,
  OffsetPair,
  DefaultLocation,
  BaseAddress,
  StartEnd,
  StartLength,
}

const EVERYWHERE: Span = { start: 0, end: Infinity };
const WIDEST_CONSTANT = 16;

const stretches = new WeakMap<Entry, readonly Stretch[]>();

/** Whether its place depends on where the function has got to. */
export const hasLocationList = (entry: Entry): boolean => {
  const found = entry.attribute(At.Location);
  return typeof found?.value === 'number';
};

/** A function's frame base, or a variable's location. */
export function expressionAt(entry: Entry, name: At.FrameBase | At.Location, pc: number): Uint8Array | undefined {
  return cached(stretches, entry, () => stretchesOf(entry, name)).find((stretch) => contains(stretch, pc))?.expression;
}

/** With no `frame`, empty for a variable that is not in the program or that lives only during a call. */
export function piecesOf(variable: Entry, frame?: Surroundings & { readonly pc: number }): Piece[] {
  if (!variable.has(At.Location)) return constantOf(variable);
  if (!frame && hasLocationList(variable)) return [];
  const expression = expressionAt(variable, At.Location, frame?.pc ?? 0);
  const pieces = expression ? evaluate(expression, variable.unit, frame) : [];
  return pieces.some(({ address, register, constant }) => (address ?? register ?? constant) !== undefined)
    ? pieces
    : [];
}

function constantOf(variable: Entry): Piece[] {
  const holder = variable.holderOf(At.ConstValue);
  const value = holder?.attribute(At.ConstValue)?.value;
  if (value === undefined || typeof value === 'string') return [];
  if (typeof value !== 'number') return [constantPiece(value)];
  return Number.isSafeInteger(value) ? [constantPiece(bytesOfNumber(value, WIDEST_CONSTANT))] : [];
}

function stretchesOf(entry: Entry, name: At): Stretch[] {
  const { unit } = entry;
  const { form, value } = entry.attribute(name) ?? {};
  if (typeof value !== 'number') return typeof value === 'object' ? [{ ...EVERYWHERE, expression: value }] : [];
  if (unit.version < 5) return readPairs(unit, unit.dwarf.section('loc').at(value));
  const lists = unit.dwarf.section('loclists');
  if (form !== Form.Loclistx) return readList(unit, lists.at(value));
  const base = unit.root.number(At.LoclistsBase) ?? 0;
  return readList(unit, lists.at(base + lists.at(base + value * unit.offsetSize).unsigned(unit.offsetSize)));
}

function readPairs(unit: Unit, reader: Reader): Stretch[] {
  const list: Stretch[] = [];
  for (let base = unit.root.number(At.LowPc) ?? 0; ;) {
    const [start, end] = [reader.unsigned(unit.addressSize), reader.unsigned(unit.addressSize)];
    if (start === 0 && end === 0) return list;
    if (start === 256 ** unit.addressSize - 1) base = end;
    else list.push({ start: base + start, end: base + end, expression: reader.take(reader.u16()) });
  }
}

function readList(unit: Unit, reader: Reader): Stretch[] {
  const list: Stretch[] = [];
  let base = unit.root.number(At.LowPc) ?? 0;
  for (let kind: ListEntry = reader.u8(); kind !== ListEntry.EndOfList; kind = reader.u8()) {
    if (kind > ListEntry.StartLength) reader.fail('a location list has an unknown kind of entry');
    const address = (): number => {
      if (kind === ListEntry.OffsetPair) return base + reader.uleb();
      return kind < ListEntry.OffsetPair ? unit.address(reader.uleb()) : reader.unsigned(unit.addressSize);
    };
    if (kind === ListEntry.BaseAddress || kind === ListEntry.BaseAddressx) {
      base = address();
      continue;
    }
    const hasLength = kind === ListEntry.StartLength || kind === ListEntry.StartxLength;
    const start = kind === ListEntry.DefaultLocation ? undefined : address();
    const span = start === undefined ? EVERYWHERE : { start, end: hasLength ? start + reader.uleb() : address() };
    list.push({ ...span, expression: reader.take(reader.uleb()) });
  }
  return list;
}
