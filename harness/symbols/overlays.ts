import type { ReadCode } from '../consoles/architecture';
import { type Elf, type Section, SectionFlag, SectionType } from '../elf/elf';
import { contains, type Span } from './spans';

/** One of several sections that take turns at the same addresses. */
export interface Overlay extends Span {
  readonly name: string;
  readonly section: Section;
  /** Added to its addresses, this gives numbers that no other code has: see `CodeImage.linked`. */
  readonly shift: number;
}

const ADDRESS_SPACE = 2 ** 32;
/** In bytes to either side. */
const FIRST_REACH = 16;

/** The address in the console for one that may be shifted. */
export const unshifted = (address: number): number => address % ADDRESS_SPACE;

export class Overlays {
  readonly all: readonly Overlay[];
  /** The console's memory as it is now. Until that is set, no overlay counts as loaded. */
  memory: ReadCode | undefined;

  constructor({ sections }: Elf) {
    const spans = sections
      .filter(({ type, flags, size }) => type === SectionType.Bits && flags & SectionFlag.Allocate && size > 0)
      .map((section) => ({ section, name: section.name, start: section.address, end: section.address + section.size }));
    // Only symbols tell to which section a function belongs.
    const hasSymbols = sections.some(({ type }) => type === SectionType.SymbolTable);
    this.all = spans
      .filter(
        (span) =>
          hasSymbols && spans.some((other) => other !== span && other.start < span.end && span.start < other.end),
      )
      .map((span, index) => ({ ...span, shift: (index + 1) * ADDRESS_SPACE }));
  }

  /** All that can be at this address. */
  at(address: number): Overlay[] {
    return this.all.filter((overlay) => contains(overlay, address));
  }

  /** The one whose bytes agree with memory for longest around `address`: a short one may lie over a longer one's start. */
  loadedAt(address: number, memory = this.memory): Overlay | undefined {
    if (!memory) return undefined;
    let rivals = this.at(address);
    for (let reach = FIRST_REACH; rivals.length > 0; reach *= 4) {
      const lengths = rivals.map((overlay) => agreement(overlay, memory, address - (address % 2), reach));
      const longest = Math.max(...lengths);
      rivals = rivals.filter((_, index) => longest > 0 && lengths[index] === longest);
      if (rivals.length === 1 || rivals.every(({ start, end }) => end - start <= reach)) break;
    }
    return rivals.at(0);
  }
}

/** How many bytes in a row are the overlay's, around one that is. What lies beyond its ends cannot speak against it. */
function agreement(
  { section: { bytes }, start, end }: Overlay,
  memory: ReadCode,
  address: number,
  reach: number,
): number {
  const differs = (at: number): boolean =>
    at >= start && at + 2 <= end && memory(at, 2) !== (bytes[at - start] | (bytes[at - start + 1] << 8));
  let [before, after] = [0, 0];
  if (differs(address)) return 0;
  while (after < reach && !differs(address + after)) after += 2;
  while (before < reach && !differs(address - before - 2)) before += 2;
  return before + after;
}
