import type { Reader } from '../../elf/reader';
import { Form } from './constants';

/** What a unit's header says about the sizes of its fields. */
export interface Format {
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
}

/** An attribute as it is stored: what a number means (an offset, an index, itself) depends on its form. */
export type RawValue = number | string | Uint8Array;

const DWARF_64 = 0xffffffff;

/** These do not fit in a number. */
const WIDE = [Form.Data8, Form.RefSig8, Form.Data16];
const SIZES: (number | undefined)[] = [];
for (const [size, ...forms] of [
  [0, Form.FlagPresent, Form.ImplicitConst],
  [1, Form.Data1, Form.Flag, Form.Ref1, Form.Strx1, Form.Addrx1],
  [2, Form.Data2, Form.Ref2, Form.Strx2, Form.Addrx2],
  [3, Form.Strx3, Form.Addrx3],
  [4, Form.Data4, Form.Ref4, Form.Strx4, Form.Addrx4],
  [8, Form.Data8, Form.Ref8, Form.RefSig8],
  [16, Form.Data16],
])
  for (const form of forms) SIZES[form] = size;

/** Reads the length that begins every unit and table, and confines a cursor to the rest. */
export function readContribution(section: Reader): { body: Reader; offsetSize: number } {
  const length = section.u32();
  if (length === DWARF_64) return { body: section.part(section.unsigned(8)), offsetSize: 8 };
  return { body: section.part(length), offsetSize: 4 };
}

export function readVersion(reader: Reader): number {
  const version = reader.u16();
  if (version < 2 || version > 5) reader.fail(`DWARF version ${version} is not one of 2 to 5`);
  return version;
}

/** Undefined for a form whose size depends on its value. */
export function fixedSize(form: Form, format: Format): number | undefined {
  if (form === Form.Addr) return format.addressSize;
  if (form === Form.RefAddr) return format.version === 2 ? format.addressSize : format.offsetSize;
  return form === Form.Strp || form === Form.LineStrp || form === Form.SecOffset ? format.offsetSize : SIZES[form];
}

export function readForm(reader: Reader, form: Form, format: Format): RawValue {
  const size = fixedSize(form, format);
  if (form === Form.FlagPresent) return 1;
  if (size !== undefined) return WIDE.includes(form) ? reader.take(size) : reader.unsigned(size);
  switch (form) {
    case Form.Sdata:
      return reader.sleb();
    case Form.Udata:
    case Form.RefUdata:
    case Form.Strx:
    case Form.Addrx:
    case Form.Loclistx:
    case Form.Rnglistx:
    case Form.GnuAddrIndex:
    case Form.GnuStrIndex:
      return reader.uleb();
    case Form.String:
      return reader.string();
    case Form.Block1:
      return reader.take(reader.u8());
    case Form.Block2:
      return reader.take(reader.u16());
    case Form.Block4:
      return reader.take(reader.u32());
    case Form.Block:
    case Form.Exprloc:
      return reader.take(reader.uleb());
    default:
      return reader.fail(`0x${form.toString(16)} is not a known form of attribute`);
  }
}

export const isStringIndex = (form: Form): boolean => form === Form.Strx || (form >= Form.Strx1 && form <= Form.Strx4);

export const isAddressIndex = (form: Form): boolean =>
  form === Form.Addrx || (form >= Form.Addrx1 && form <= Form.Addrx4);
