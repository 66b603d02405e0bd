import type { Reader } from '../../elf/reader';
import { At, Form, type Tag } from './constants';
import { isAddressIndex, type RawValue, readForm } from './forms';
import type { Unit } from './unit';

export interface Abbreviation {
  readonly tag: Tag;
  readonly hasChildren: boolean;
  readonly attributes: readonly { readonly name: At; readonly form: Form; readonly constant: number }[];
}

export interface Attribute {
  readonly form: Form;
  readonly value: RawValue;
}

/** Real chains (inlined copy, abstract function, declaration) have three links; a damaged file may have a loop. */
const MAX_ORIGINS = 8;

/** A debugging information entry. Its attributes stay in the file until they are asked for. */
export class Entry {
  readonly children: Entry[] = [];

  constructor(
    readonly unit: Unit,
    readonly parent: Entry | undefined,
    private readonly abbreviation: Abbreviation,
    private readonly attributesOffset: number,
  ) {}

  get tag(): Tag {
    return this.abbreviation.tag;
  }

  get name(): string | undefined {
    return this.holderOf(At.Name)?.string(At.Name);
  }

  get type(): Entry | undefined {
    return this.holderOf(At.Type)?.reference(At.Type);
  }

  has(name: At): boolean {
    return this.abbreviation.attributes.some((attribute) => attribute.name === name);
  }

  /** This entry, or the abstract function or declaration from which it takes that attribute. */
  holderOf(name: At, originsLeft = MAX_ORIGINS): Entry | undefined {
    if (this.has(name)) return this;
    if (originsLeft === 0) return undefined;
    return (this.reference(At.AbstractOrigin) ?? this.reference(At.Specification))?.holderOf(name, originsLeft - 1);
  }

  attribute(name: At): Attribute | undefined {
    return this.has(name) ? this.scan(this.unit.body.at(this.attributesOffset), name) : undefined;
  }

  /** Moves `reader` over the attributes, as far as `wanted` if that is given. */
  scan(reader: Reader, wanted?: At): Attribute | undefined {
    for (const { name, form: stated, constant } of this.abbreviation.attributes) {
      const form: Form = stated === Form.Indirect ? reader.uleb() : stated;
      if (form === Form.String && name !== wanted) {
        reader.skipString();
        continue;
      }
      const value = form === Form.ImplicitConst ? constant : readForm(reader, form, this.unit);
      if (name === wanted) return { form, value };
    }
    return undefined;
  }

  /** A constant, an offset into another section, or an address. */
  number(name: At): number | undefined {
    const found = this.attribute(name);
    if (!found || typeof found.value === 'string') return undefined;
    const { form, value } = found;
    if (typeof value === 'number') return isAddressIndex(form) ? this.unit.address(value) : value;
    return form === Form.Data8 ? Number(Buffer.from(value).readBigInt64LE()) : undefined;
  }

  string(name: At): string | undefined {
    const found = this.attribute(name);
    return found && this.unit.string(found);
  }

  reference(name: At): Entry | undefined {
    const found = this.attribute(name);
    if (!found) return undefined;
    const { form, value } = found;
    const { dwarf, offset } = this.unit;
    if (typeof value !== 'number') return undefined;
    return form === Form.RefAddr ? dwarf.entryAt(value) : this.unit.entryAt(offset + value);
  }

  childrenTagged(tag: Tag): Entry[] {
    return this.children.filter((child) => child.tag === tag);
  }
}

export function readAbbreviations(reader: Reader): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  while (!reader.done) {
    const code = reader.uleb();
    if (code === 0) break;
    const [tag, hasChildren] = [reader.uleb(), reader.u8() !== 0];
    const attributes = [];
    for (;;) {
      const [name, form] = [reader.uleb(), reader.uleb()];
      if (name === 0 && form === 0) break;
      attributes.push({ name, form, constant: form === Form.ImplicitConst ? reader.sleb() : 0 });
    }
    table.set(code, { tag, hasChildren, attributes });
  }
  return table;
}
