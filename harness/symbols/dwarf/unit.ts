import { cached, lazy } from '../lazy';
import type { Reader } from '../../elf/reader';
import { type Abbreviation, Abbreviations } from './abbreviations';
import { At, Form, Tag } from './constants';
import type { Dwarf } from './dwarf';
import { type Attribute, Entry } from './entry';
import { type Format, isStringIndex, readContribution, readVersion } from './forms';
import { LineTable } from './lines';
import { Tree } from './tree';

const enum UnitType {
  Type = 2,
  Skeleton = 4,
}

const SIGNATURE_SIZE = 8;

/** A compilation unit. Only its first entry is read until another is wanted. */
export class Unit implements Format {
  readonly offset: number;
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
  readonly body: Reader;
  readonly root: Entry;
  readonly tree = lazy(() => new Tree(this.body.at(this.rootOffset), (code) => this.abbreviation(code)));
  /** Those that have code, or had until the linker left it out. */
  readonly functions = lazy(() => this.withCode(Tag.Subprogram));
  readonly lines = lazy(() => {
    const offset = this.root.number(At.StmtList);
    return offset === undefined ? undefined : new LineTable(this, this.dwarf.section('line').at(offset));
  });

  private readonly abbreviations: Abbreviations;
  private readonly made = new Map<number, Entry>();
  private readonly rootOffset: number;
  private readonly stringsBase = lazy(() => this.root.number(At.StrOffsetsBase) ?? 0);
  private readonly addressesBase = lazy(() => {
    const base = this.root.attribute(At.AddrBase)?.value;
    return typeof base === 'number' ? base : 0;
  });

  constructor(
    readonly dwarf: Dwarf,
    section: Reader,
  ) {
    this.offset = section.offset;
    const { body, offsetSize } = readContribution(section);
    this.body = body;
    this.offsetSize = offsetSize;
    this.version = readVersion(body);
    const table = (): Abbreviations => new Abbreviations(dwarf.section('abbrev').at(body.unsigned(offsetSize)), this);
    if (this.version >= 5) {
      const type: UnitType = body.u8();
      this.addressSize = body.u8();
      this.abbreviations = table();
      if (type === UnitType.Type) body.skip(SIGNATURE_SIZE + offsetSize);
      if (type === UnitType.Skeleton) body.skip(SIGNATURE_SIZE);
    } else {
      this.abbreviations = table();
      this.addressSize = body.u8();
    }
    if (this.addressSize !== 4 && this.addressSize !== 8) body.fail(`an address of ${this.addressSize} bytes`);
    this.rootOffset = body.offset;
    this.root = this.entry(0);
  }

  /** By its place in the unit. It is the same object each time. */
  entry(index: number): Entry {
    return cached(this.made, index, () => this.glimpse(index));
  }

  /** An entry that is not kept, for a search through many. */
  glimpse(index: number): Entry {
    const reader = this.body.at(index === 0 ? this.rootOffset : this.tree().offsets[index]);
    return new Entry(this, index, this.abbreviation(reader.uleb()), reader.offset);
  }

  entryAt(offset: number): Entry {
    return this.entry(this.tree().numberAt(offset) ?? this.body.fail('a reference leads to no entry'));
  }

  /** The entries with one of these tags that state addresses, in the file's order. */
  withCode(...tags: Tag[]): Entry[] {
    const reader = this.body.at(this.rootOffset);
    const found: Entry[] = [];
    this.tree().offsets.forEach((offset, index) => {
      reader.offset = offset;
      const abbreviation = this.abbreviation(reader.uleb());
      if (tags.includes(abbreviation.tag) && (abbreviation.has(At.LowPc) || abbreviation.has(At.Ranges)))
        found.push(this.entry(index));
    });
    return found;
  }

  address(index: number): number {
    const { addressSize } = this;
    return this.dwarf
      .section('addr')
      .at(this.addressesBase() + index * addressSize)
      .unsigned(addressSize);
  }

  string({ form, value }: Attribute): string | undefined {
    if (typeof value !== 'number') return typeof value === 'string' ? value : undefined;
    const { dwarf, offsetSize } = this;
    if (form === Form.Strp) return dwarf.section('str').at(value).string();
    if (form === Form.LineStrp) return dwarf.section('line_str').at(value).string();
    if (!isStringIndex(form)) return undefined;
    const offsets = dwarf.section('str_offsets').at(this.stringsBase() + value * offsetSize);
    return dwarf.section('str').at(offsets.unsigned(offsetSize)).string();
  }

  private abbreviation(code: number): Abbreviation {
    return this.abbreviations.get(code) ?? this.body.fail('an entry has an unknown abbreviation');
  }
}
