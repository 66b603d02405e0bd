import { type Abbreviation, skipForm } from './abbreviations';
import { At, Form, type Tag } from './constants';
import { isAddressIndex, type RawValue, readForm } from './forms';
import type { Unit } from './unit';

export interface Attribute {
  readonly form: Form;
  readonly value: RawValue;
}

/** Real chains (inlined copy, abstract function, declaration) have three links; a damaged file may have a loop. */
const MAX_ORIGINS = 8;

/** A debugging information entry. Its attributes and its children stay in the file until they are asked for. */
export class Entry {
  constructor(
    readonly unit: Unit,
    /** Its place among the unit's entries. */
    private readonly index: number,
    private readonly abbreviation: Abbreviation,
    private readonly attributesOffset: number,
  ) {}

  get parent(): Entry | undefined {
    return this.index === 0 ? undefined : this.unit.entry(this.unit.tree().parents[this.index]);
  }

  get isTopLevel(): boolean {
    return this.unit.tree().parents[this.index] === 0;
  }

  get children(): Entry[] {
    const { unit } = this;
    return this.abbreviation.hasChildren
      ? unit
          .tree()
          .childrenOf(this.index)
          .map((child) => unit.entry(child))
      : [];
  }

  /** In `.debug_info`. */
  get offset(): number {
    return this.unit.tree().offsets[this.index];
  }

  get tag(): Tag {
    return this.abbreviation.tag;
  }

  get name(): string | undefined {
    return this.holderOf(At.Name)?.string(At.Name);
  }

  get linkageName(): string | undefined {
    return (
      this.holderOf(At.LinkageName)?.string(At.LinkageName) ??
      this.holderOf(At.MipsLinkageName)?.string(At.MipsLinkageName)
    );
  }

  get type(): Entry | undefined {
    return this.holderOf(At.Type)?.reference(At.Type);
  }

  has(name: At): boolean {
    return this.abbreviation.has(name);
  }

  /** This entry, or the abstract function or declaration from which it takes that attribute. */
  holderOf(name: At, originsLeft = MAX_ORIGINS): Entry | undefined {
    if (this.has(name)) return this;
    if (originsLeft === 0) return undefined;
    return (this.reference(At.AbstractOrigin) ?? this.reference(At.Specification))?.holderOf(name, originsLeft - 1);
  }

  attribute(wanted: At): Attribute | undefined {
    if (!this.has(wanted)) return undefined;
    const reader = this.unit.body.at(this.attributesOffset);
    for (const { name, form: stated, constant } of this.abbreviation.attributes) {
      if (name !== wanted) {
        skipForm(reader, stated, this.unit);
        continue;
      }
      const form: Form = stated === Form.Indirect ? reader.uleb() : stated;
      return { form, value: form === Form.ImplicitConst ? constant : readForm(reader, form, this.unit) };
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

  /** For a search through many: these objects are not the ones that `children` gives, and are not kept. */
  glimpseChildren(see: (child: Entry) => void): void {
    const { unit } = this;
    if (this.abbreviation.hasChildren) for (const child of unit.tree().childrenOf(this.index)) see(unit.glimpse(child));
  }

  childrenTagged(tag: Tag): Entry[] {
    return this.children.filter((child) => child.tag === tag);
  }
}
