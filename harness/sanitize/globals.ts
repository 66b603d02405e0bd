/** A program's variables and constants, by their addresses. */
import { debugInfo } from '../parts';
import { readableName } from '../symbols/demangle';
import { cached } from '../symbols/lazy';
import { type Span, SpanIndex } from '../symbols/spans';
import type { ElfSymbol } from '../symbols/symbol-table';
import type { Symbols } from '../symbols/symbols';
import type { Occupant } from '../symbols/variables/occupants';

interface Placed extends Span {
  readonly symbol: ElfSymbol;
}

/** Of symbols that overlap, only one that holds the others is kept. */
function placesOf(symbols: Symbols): Placed[] {
  const all = (symbols.unlessDamaged(symbols.table)?.all ?? [])
    .filter(({ isFunction, size, address }) => !isFunction && size > 0 && !symbols.code.isOverlaid(address))
    .map((symbol) => ({ symbol, start: symbol.address, end: symbol.address + symbol.size }))
    .sort((a, b) => a.start - b.start || b.end - a.end);
  const kept: Placed[] = [];
  for (const place of all) {
    const last = kept.at(-1);
    if (!last || place.start >= last.end) kept.push(place);
    else if (place.end > last.end) kept.pop();
  }
  return kept;
}

export class Globals {
  private readonly index: SpanIndex<Placed>;
  private readonly described = new Map<Placed, Occupant>();

  constructor(private readonly symbols: Symbols | undefined) {
    this.index = new SpanIndex(symbols ? placesOf(symbols) : []);
  }

  /** In order, and apart. */
  get spans(): readonly Span[] {
    return this.index.spans;
  }

  spanAt(address: number): Span | undefined {
    return this.index.find(address);
  }

  /** This reads the debug information. */
  at(address: number): Occupant | undefined {
    const { symbols } = this;
    const place = this.index.find(address);
    if (!place || !symbols) return undefined;
    const { symbol, start, end } = place;
    const describe = (): Occupant | undefined => symbols.unlessDamaged(() => debugInfo().globalOf(symbols, symbol));
    return cached(this.described, place, () => describe() ?? { name: readableName(symbol.name), start, end });
  }
}
