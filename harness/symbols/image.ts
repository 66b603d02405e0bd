import { type Elf, type Section, SectionFlag } from '../elf/elf';
import { Reader } from '../elf/reader';
import { type Span, SpanIndex } from './spans';

const KSEG0 = 0x80000000;
const PHYSICAL = 0x1fffffff;

/** The program's code where it runs, which for code in RAM is not where it is loaded. */
export class CodeImage {
  private readonly sections: SpanIndex<Span & { section: Section }>;

  constructor(private readonly elf: Elf) {
    // Hand-written linker scripts often put code for RAM into a data section, so any loaded section may hold some.
    const loaded = elf.sections.filter(({ flags, bytes }) => flags & SectionFlag.Allocate && bytes.length > 0);
    this.sections = new SpanIndex(
      loaded.map((section) => ({ section, start: section.address, end: section.address + section.size })),
    );
  }

  /** False for the addresses, such as 0 and -1, that linkers give to the functions that they left out. */
  has(address: number): boolean {
    return this.sections.find(address) !== undefined;
  }

  /** The address that the linker knows for one that may be in another MIPS segment. */
  linked(address: number): number {
    if (this.elf.machine !== 'mips' || this.has(address)) return address;
    return [KSEG0 + (address & PHYSICAL), address & PHYSICAL].find((mirror) => this.has(mirror)) ?? address;
  }

  /** 0 outside the program. */
  read(address: number, size: 2 | 4): number {
    const found = this.sections.find(address);
    if (!found || address + size > found.end) return 0;
    return new Reader(found.section.bytes, this.elf.name, address - found.start).unsigned(size);
  }
}
