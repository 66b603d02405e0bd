import type { Reader } from '../../elf/reader';
import { lastAtMost } from '../spans';
import type { Abbreviation } from './abbreviations';

const MAX_DEPTH = 500;

/**
 * Where a unit's entries lie and how they nest, by their numbers in the file's order. A large program has millions,
 * so an entry is twelve bytes here, and becomes an object only when it is asked for.
 */
export class Tree {
  readonly offsets: Uint32Array;
  readonly parents: Int32Array;
  /** The number after that of the entry's last descendant. */
  readonly ends: Int32Array;

  /** `reader` is at the first entry. */
  constructor(reader: Reader, abbreviationOf: (code: number) => Abbreviation) {
    const [offsets, parents, ends, open]: number[][] = [[], [], [], []];
    do {
      const { offset } = reader;
      const code = reader.uleb();
      if (code === 0) {
        ends[open.pop() ?? 0] = offsets.length;
        continue;
      }
      const abbreviation = abbreviationOf(code);
      abbreviation.skip(reader);
      parents.push(open.length > 0 ? open[open.length - 1] : -1);
      ends.push(offsets.push(offset));
      if (abbreviation.hasChildren && open.push(offsets.length - 1) > MAX_DEPTH)
        reader.fail('entries are nested too deeply');
    } while (open.length > 0 && !reader.done);
    for (const unclosed of open) ends[unclosed] = offsets.length;
    this.offsets = new Uint32Array(offsets);
    this.parents = new Int32Array(parents);
    this.ends = new Int32Array(ends);
  }

  numberAt(offset: number): number | undefined {
    const { offsets } = this;
    const number = lastAtMost(offsets.length, (index) => offsets[index], offset);
    return offsets[number] === offset ? number : undefined;
  }

  childrenOf(parent: number): number[] {
    const children: number[] = [];
    for (let child = parent + 1; child < this.ends[parent]; child = this.ends[child]) children.push(child);
    return children;
  }
}
