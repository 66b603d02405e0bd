/** Tells an address that merely moved between two builds from one that leads somewhere else. */
import { hex } from '../../base/format';
import { LIST_LINKS } from '../../consoles/inspection';
import type { Program } from '../../session/program';
import { readableName } from '../../symbols/demangle';
import { cached } from '../../symbols/lazy';
import type { ElfSymbol } from '../../symbols/symbol-table';

/** Addresses with the same top byte are in the same memory. */
const REGION_SHIFT = 24;

const startOf = ({ address, isFunction }: ElfSymbol): number => (isFunction ? address - (address % 2) : address);
/** Without the number that a compiler gives a static variable or a private copy. */
const nameOf = ({ name }: ElfSymbol): string => readableName(name.replace(/(\.(lto_priv\.|llvm\.)?\d+)+$/, ''));

class SymbolMap {
  private readonly sorted: readonly ElfSymbol[];
  private readonly byName = new Map<string, ElfSymbol[]>();

  constructor({ symbols }: Program) {
    // A linker script's numbers, such as a section's size, are symbols too.
    const placed = symbols?.table().all.filter(({ address }) => address >>> REGION_SHIFT !== 0) ?? [];
    this.sorted = placed.sort((a, b) => startOf(a) - startOf(b));
    for (const symbol of this.sorted) cached(this.byName, nameOf(symbol), () => []).push(symbol);
  }

  named(symbol: ElfSymbol): readonly ElfSymbol[] {
    return this.byName.get(nameOf(symbol)) ?? [];
  }

  /** Those from which `address` may have been reckoned: the nearest at or before it, and one that it is the end of. */
  before(address: number): ElfSymbol[] {
    const { sorted } = this;
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (startOf(sorted[middle]) <= address) low = middle + 1;
      else high = middle;
    }
    const found: ElfSymbol[] = [];
    for (let i = low - 1; i >= 0 && sorted[i].address >>> REGION_SHIFT === address >>> REGION_SHIFT; i--) {
      found.push(sorted[i]);
      if (sorted[i].size > 0 && startOf(sorted[i]) < address) break;
    }
    return found;
  }

  holder(address: number): ElfSymbol | undefined {
    return this.before(address).find((symbol) => address < startOf(symbol) + symbol.size);
  }

  describe(address: number): string {
    const symbol = this.holder(address);
    if (!symbol) return address === 0 ? 'null' : hex(address);
    return `&${nameOf(symbol)}${address === symbol.address ? '' : `+${address - symbol.address}`}`;
  }
}

export class Addresses {
  readonly maps: readonly [SymbolMap, SymbolMap];
  private readonly linkTarget: ((word: number) => number) | undefined;

  constructor(old: Program, now: Program) {
    this.maps = [new SymbolMap(old), new SymbolMap(now)];
    this.linkTarget = LIST_LINKS[old.core.spec.name];
  }

  /** For two different words of any type: both are the same place in a symbol that has moved. */
  hasMoved(old: number, now: number): boolean {
    if (this.isSamePlace(old, now)) return true;
    const { linkTarget } = this;
    return (
      !!linkTarget &&
      old >>> REGION_SHIFT === now >>> REGION_SHIFT &&
      this.isSamePlace(linkTarget(old), linkTarget(now))
    );
  }

  /** Into the heap, the stack or a literal. Such a place cannot be told from the same one, moved. */
  areNameless(old: number, now: number): boolean {
    return old !== 0 && now !== 0 && !this.maps[0].holder(old) && !this.maps[1].holder(now);
  }

  private isSamePlace(old: number, now: number): boolean {
    return this.maps[0].before(old).some((symbol) =>
      this.maps[1].named(symbol).some((twin) => {
        const [offset, twinOffset] = [old - startOf(symbol), now - startOf(twin)];
        const isInside = offset <= symbol.size && twinOffset >= 0 && twinOffset <= twin.size;
        // Code is laid out anew, and the elements of an array may have grown.
        return (
          offset === twinOffset || (isInside && (symbol.isFunction || offset * twin.size === twinOffset * symbol.size))
        );
      }),
    );
  }
}
