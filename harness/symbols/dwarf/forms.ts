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

export function readForm(reader: Reader, form: Form, format: Format): RawValue {
  switch (form) {
    case Form.FlagPresent:
      return 1;
    case Form.Data1:
    case Form.Flag:
    case Form.Ref1:
    case Form.Strx1:
    case Form.Addrx1:
      return reader.u8();
    case Form.Data2:
    case Form.Ref2:
    case Form.Strx2:
    case Form.Addrx2:
      return reader.u16();
    case Form.Strx3:
    case Form.Addrx3:
      return reader.unsigned(3);
    case Form.Data4:
    case Form.Ref4:
    case Form.Strx4:
    case Form.Addrx4:
      return reader.u32();
    case Form.Ref8:
      return reader.unsigned(8);
    case Form.Data8:
    case Form.RefSig8:
      return reader.take(8);
    case Form.Data16:
      return reader.take(16);
    case Form.Addr:
      return reader.unsigned(format.addressSize);
    case Form.RefAddr:
      return reader.unsigned(format.version === 2 ? format.addressSize : format.offsetSize);
    case Form.Strp:
    case Form.LineStrp:
    case Form.SecOffset:
      return reader.unsigned(format.offsetSize);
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
