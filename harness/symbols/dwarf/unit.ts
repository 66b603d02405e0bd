import { lazy } from '../lazy';
import type { Reader } from '../../elf/reader';
import { At, Form } from './constants';
import type { Dwarf } from './dwarf';
import { type Abbreviation, type Attribute, Entry } from './entry';
import { type Format, isStringIndex, readContribution, readVersion } from './forms';
import { LineTable } from './lines';

const enum UnitType {
  Type = 2,
  Skeleton = 4,
}

const SIGNATURE_SIZE = 8;
const MAX_DEPTH = 500;

/** A compilation unit. Only its first entry is read until another is wanted. */
export class Unit implements Format {
  readonly offset: number;
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
  readonly body: Reader;
  readonly root: Entry;
  /** Every entry by its offset in the section, in the file's order. */
  readonly entries = lazy(() => this.readTree());
  readonly lines = lazy(() => {
    const offset = this.root.number(At.StmtList);
    return offset === undefined ? undefined : new LineTable(this, this.dwarf.section('line').at(offset));
  });

  private readonly abbreviations: Map<number, Abbreviation>;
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
    if (this.version >= 5) {
      const type: UnitType = body.u8();
      this.addressSize = body.u8();
      this.abbreviations = dwarf.abbreviationsAt(body.unsigned(offsetSize));
      if (type === UnitType.Type) body.skip(SIGNATURE_SIZE + offsetSize);
      if (type === UnitType.Skeleton) body.skip(SIGNATURE_SIZE);
    } else {
      this.abbreviations = dwarf.abbreviationsAt(body.unsigned(offsetSize));
      this.addressSize = body.u8();
    }
    if (this.addressSize !== 4 && this.addressSize !== 8) body.fail(`an address of ${this.addressSize} bytes`);
    this.rootOffset = body.offset;
    this.root = new Entry(this, undefined, this.abbreviation(body.uleb()), body.offset);
  }

  entryAt(offset: number): Entry {
    return this.entries().get(offset) ?? this.body.fail('a reference leads to no entry');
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

  private readTree(): Map<number, Entry> {
    const entries = new Map([[this.rootOffset, this.root]]);
    const reader = this.body.at(this.rootOffset);
    const parents = this.abbreviation(reader.uleb()).hasChildren ? [this.root] : [];
    this.root.scan(reader);
    this.root.children.length = 0;
    while (parents.length > 0 && !reader.done) {
      const { offset } = reader;
      const code = reader.uleb();
      if (code === 0) {
        parents.pop();
        continue;
      }
      const abbreviation = this.abbreviation(code);
      const parent = parents[parents.length - 1];
      const entry = new Entry(this, parent, abbreviation, reader.offset);
      entry.scan(reader);
      entries.set(offset, entry);
      parent.children.push(entry);
      if (abbreviation.hasChildren && parents.push(entry) > MAX_DEPTH) reader.fail('entries are nested too deeply');
    }
    return entries;
  }
}
