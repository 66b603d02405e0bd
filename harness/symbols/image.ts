import type { ReadCode } from '../consoles/architecture';
import { type Elf, type Section, SectionFlag } from '../elf/elf';
import { Reader } from '../elf/reader';
import { Overlays } from './overlays';
import { type Span, SpanIndex } from './spans';

const KSEG0 = 0x80000000;
const PHYSICAL = 0x1fffffff;

/** The program's code where it runs, which for code in RAM is not where it is loaded. */
export class CodeImage {
  readonly overlays: Overlays;
  private readonly sections: SpanIndex<Span & { section: Section }>;

  constructor(private readonly elf: Elf) {
    // Hand-written linker scripts often put code for RAM into a data section, so any loaded section may hold some.
    const loaded = elf.sections.filter(({ flags, bytes }) => flags & SectionFlag.Allocate && bytes.length > 0);
    this.overlays = new Overlays(elf);
    this.sections = new SpanIndex([
      ...loaded.map((section) => ({ section, start: section.address, end: section.address + section.size })),
      ...this.overlays.all.map(({ section, start, end, shift }) => ({
        section,
        start: start + shift,
        end: end + shift,
      })),
    ]);
  }

  /** False for the addresses, such as 0 and -1, that linkers give to the functions that they left out. */
  has(address: number): boolean {
    return this.sections.find(address) !== undefined;
  }

  /**
   * The number under which symbols and DWARF have the code that is at `address` now, or in `memory`. That is the
   * linker's address, which may be in another MIPS segment, plus the `shift` of the overlay that is loaded there, if one is.
   */
  linked(address: number, memory?: ReadCode): number {
    const home = this.home(address);
    return this.overlays.all.length > 0 ? home + (this.overlays.loadedAt(home, memory)?.shift ?? 0) : home;
  }

  /** Whether what lies at `address` changes as the program runs, so that it cannot be looked up afterwards. */
  isOverlaid(address: number): boolean {
    return this.overlays.at(this.home(address)).length > 0;
  }

  /** 0 outside the program. */
  read(address: number, size: 2 | 4): number {
    const found = this.sections.find(address);
    if (!found || address + size > found.end) return 0;
    return new Reader(found.section.bytes, this.elf.name, address - found.start).unsigned(size);
  }

  private home(address: number): number {
    if (this.elf.machine !== 'mips' || this.has(address)) return address;
    return [KSEG0 + (address & PHYSICAL), address & PHYSICAL].find((mirror) => this.has(mirror)) ?? address;
  }
}
