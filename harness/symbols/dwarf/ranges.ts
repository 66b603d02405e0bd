import type { Span } from '../spans';
import { At, Form } from './constants';
import type { Entry } from './entry';
import { isAddressIndex } from './forms';
import { placeCode } from './placement';
import type { Unit } from './unit';

const enum RangeEntry {
  EndOfList,
  BaseAddressx,
  StartxEndx,
  StartxLength,
  OffsetPair,
  BaseAddress,
  StartEnd,
  StartLength,
}

/** The code that an entry covers, at its linked addresses, less what the linker left out. */
export function rangesOf(entry: Entry): Span[] {
  const { code } = entry.unit.dwarf;
  const spans = statedRanges(entry).filter(({ start, end }) => end > start && code.has(start));
  return code.overlays.all.length > 0 ? spans.map((span) => placeCode(entry, span)) : spans;
}

/** A linker script that discards all it does not name, and is older than these lists, leaves them out. */
export const hasLostRanges = (entry: Entry): boolean =>
  entry.has(At.Ranges) && entry.unit.dwarf.section(entry.unit.version < 5 ? 'ranges' : 'rnglists').end === 0;

function statedRanges(entry: Entry): Span[] {
  const { unit } = entry;
  if (hasLostRanges(entry)) return [];
  const list = entry.number(At.Ranges);
  if (list !== undefined) {
    if (unit.version < 5) return readPairs(unit, list);
    return readList(unit, entry.attribute(At.Ranges)?.form === Form.Rnglistx ? listOffset(unit, list) : list);
  }
  const start = entry.number(At.LowPc);
  const high = entry.number(At.HighPc);
  const form = entry.attribute(At.HighPc)?.form;
  if (start === undefined || high === undefined || form === undefined) return [];
  return [{ start, end: form === Form.Addr || isAddressIndex(form) ? high : start + high }];
}

function readPairs(unit: Unit, offset: number): Span[] {
  const reader = unit.dwarf.section('ranges').at(offset);
  const selectsBase = 256 ** unit.addressSize - 1;
  const spans: Span[] = [];
  let base = unit.root.number(At.LowPc) ?? 0;
  for (;;) {
    const [start, end] = [reader.unsigned(unit.addressSize), reader.unsigned(unit.addressSize)];
    if (start === 0 && end === 0) return spans;
    if (start === selectsBase) base = end;
    else spans.push({ start: base + start, end: base + end });
  }
}

function listOffset(unit: Unit, index: number): number {
  const base = unit.root.number(At.RnglistsBase) ?? 0;
  const table = unit.dwarf.section('rnglists').at(base + index * unit.offsetSize);
  return base + table.unsigned(unit.offsetSize);
}

function readList(unit: Unit, offset: number): Span[] {
  const reader = unit.dwarf.section('rnglists').at(offset);
  const direct = (): number => reader.unsigned(unit.addressSize);
  const indexed = (): number => unit.address(reader.uleb());
  const spans: Span[] = [];
  let base = unit.root.number(At.LowPc) ?? 0;
  for (;;) {
    const kind: RangeEntry = reader.u8();
    switch (kind) {
      case RangeEntry.EndOfList:
        return spans;
      case RangeEntry.BaseAddressx:
        base = indexed();
        break;
      case RangeEntry.BaseAddress:
        base = direct();
        break;
      case RangeEntry.OffsetPair:
        spans.push({ start: base + reader.uleb(), end: base + reader.uleb() });
        break;
      case RangeEntry.StartxEndx:
        spans.push({ start: indexed(), end: indexed() });
        break;
      case RangeEntry.StartEnd:
        spans.push({ start: direct(), end: direct() });
        break;
      case RangeEntry.StartxLength:
      case RangeEntry.StartLength: {
        const start = kind === RangeEntry.StartLength ? direct() : indexed();
        spans.push({ start, end: start + reader.uleb() });
        break;
      }
      default:
        reader.fail('a range list has an unknown kind of entry');
    }
  }
}
