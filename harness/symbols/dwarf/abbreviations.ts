import type { Reader } from '../../elf/reader';
import { type At, Form, type Tag } from './constants';
import { fixedSize, type Format, readForm } from './forms';

/** The tag and the attributes that many entries have in common. */
export class Abbreviation {
  readonly tag: Tag;
  readonly hasChildren: boolean;
  readonly attributes: { readonly name: At; readonly form: Form; readonly constant: number }[] = [];
  /** Of all the attributes, if that is the same in every entry. */
  private size: number | undefined = 0;

  constructor(
    reader: Reader,
    private readonly format: Format,
  ) {
    this.tag = reader.uleb();
    this.hasChildren = reader.u8() !== 0;
    for (let name = reader.uleb(), form = reader.uleb(); name || form; name = reader.uleb(), form = reader.uleb()) {
      this.attributes.push({ name, form, constant: form === Form.ImplicitConst ? reader.sleb() : 0 });
      const size = fixedSize(form, format);
      this.size = size === undefined || this.size === undefined ? undefined : this.size + size;
    }
  }

  has(wanted: At): boolean {
    for (const { name } of this.attributes) if (name === wanted) return true;
    return false;
  }

  /** Moves `reader` over one entry's attributes. */
  skip(reader: Reader): void {
    if (this.size !== undefined) reader.skip(this.size);
    else for (const { form } of this.attributes) skipForm(reader, form, this.format);
  }
}

export function skipForm(reader: Reader, stated: Form, format: Format): void {
  const form: Form = stated === Form.Indirect ? reader.uleb() : stated;
  const size = fixedSize(form, format);
  if (size !== undefined) reader.skip(size);
  else if (form === Form.String) reader.skipString();
  else if (form === Form.Exprloc) reader.skip(reader.uleb());
  else readForm(reader, form, format);
}

/** A unit's table. Of most units only the first entry is wanted, so no more is read than that takes. */
export class Abbreviations {
  private readonly offsets = new Map<number, number>();
  private readonly read = new Map<number, Abbreviation>();

  constructor(
    private readonly reader: Reader,
    private readonly format: Format,
  ) {}

  get(code: number): Abbreviation | undefined {
    const known = this.read.get(code);
    if (known) return known;
    const offset = this.offsets.get(code) ?? this.search(code);
    if (offset === undefined) return undefined;
    const abbreviation = new Abbreviation(this.reader.at(offset), this.format);
    this.read.set(code, abbreviation);
    return abbreviation;
  }

  private search(wanted: number): number | undefined {
    const { reader, offsets } = this;
    while (!reader.done && reader.bytes[reader.offset] !== 0) {
      const code = reader.uleb();
      offsets.set(code, reader.offset);
      reader.uleb();
      reader.skip(1);
      for (let name = reader.uleb(), form = reader.uleb(); name || form; name = reader.uleb(), form = reader.uleb())
        if (form === Form.ImplicitConst) reader.uleb();
      if (code === wanted) break;
    }
    return offsets.get(wanted);
  }
}
