import { type Elf, readSection } from '../../elf/elf';
import type { CodeImage } from '../image';
import { cached, lazy } from '../lazy';
import type { Reader } from '../../elf/reader';
import type { Sources } from '../sources';
import { lastAtMost, SpanIndex } from '../spans';
import type { SymbolTable } from '../symbol-table';
import type { Entry } from './entry';
import { rangesOf } from './ranges';
import { Unit } from './unit';

type SectionName =
  'abbrev' | 'addr' | 'info' | 'line' | 'line_str' | 'loc' | 'loclists' | 'ranges' | 'rnglists' | 'str' | 'str_offsets';

/** An ELF's debugging information, DWARF 2 to 5, read as far as it is asked for. */
export class Dwarf {
  readonly units = lazy(() => {
    const units: Unit[] = [];
    for (const info = this.section('info').at(0); !info.done;) units.push(new Unit(this, info));
    return units;
  });

  private readonly sections = new Map<SectionName, Reader>();
  private readonly unitsByAddress = lazy(() => {
    const spans = this.units().flatMap((unit) => {
      const stated = rangesOf(unit.root);
      // Before DWARF 3 a unit in several sections had no way to state its addresses, and none names its overlays.
      const isWhole = unit.version > 2 && stated.every(({ start }) => this.code.overlays.at(start).length === 0);
      const ranges = stated.length > 0 && isWhole ? stated : (unit.lines()?.sequences.spans ?? []);
      return ranges.map(({ start, end }) => ({ start, end, unit }));
    });
    return new SpanIndex(spans);
  });

  constructor(
    readonly elf: Elf,
    readonly code: CodeImage,
    readonly sources: Sources,
    readonly table: () => SymbolTable,
  ) {}

  /** Shared: take a cursor of your own with `at`. */
  section(name: SectionName): Reader {
    return cached(this.sections, name, () => readSection(this.elf, `.debug_${name}`));
  }

  unitAt(address: number): Unit | undefined {
    return this.unitsByAddress().find(address)?.unit;
  }

  entryAt(offset: number): Entry {
    const units = this.units();
    return units[lastAtMost(units.length, (index) => units[index].offset, offset)].entryAt(offset);
  }
}
