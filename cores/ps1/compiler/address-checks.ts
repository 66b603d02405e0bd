import type { Emitter } from '../../compiler/emitter';
import { Load, Op } from '../../compiler/wasm/code';
import { destinationOf, isLoad, isStore, Opcode, opcodeOf, rsOf, rtOf, signedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { CACHED_MASK, NULL_SIZE, physical, SCRATCHPAD, SCRATCHPAD_SIZE, within } from '../bus/address';
import type { BlockWriter } from './block-writer';
import { OUTSIDE_PIECES, PAGE_SHIFT, PIECE_SHIFT, PIECES, type PlainMemory, Reach } from './plain-memory';
import { MAX_WORDS } from './plan';

const isWrite = (opcode: Opcode): boolean => isStore(opcode) || opcode === Opcode.Swc2;

/** The bytes that an access moves; 0 for LWL and its kin, for a load into no register, and for any other instruction. */
export function sizeOf(word: number): number {
  const opcode = opcodeOf(word);
  if (opcode === Opcode.Lwc2 || opcode === Opcode.Swc2) return 4;
  const isAccess = isStore(opcode) || (isLoad(opcode) && rtOf(word) !== (Reg.Zero as number));
  return isAccess && (opcode & 3) !== 2 ? 1 + (opcode & 3) : 0;
}

/**
 * Writes the guards that let a load or a store be written out. One guard serves all of a block's loads, or all of its
 * stores, that go by one base register: it tests the lowest address, the highest and the alignment of the widest.
 */
export class AddressChecks {
  /** For each instruction of the block: whether an earlier guard has served it. */
  private readonly isServed = new Uint8Array(MAX_WORDS);
  /** Of the accesses that share the guard in hand, as offsets from its base register. */
  private lowest = 0;
  private highest = 0;
  private widest = 0;
  private widestSize = 0;

  constructor(
    private readonly writer: BlockWriter,
    private readonly plainMemory: PlainMemory,
  ) {}

  /** At the top of a block, and after a routine, which may have changed what is plain. */
  forget(): void {
    for (let index = 0; index < MAX_WORDS; index++) this.isServed[index] = 0;
  }

  /** Makes sure of where the access being written goes, and gives that. With `Elsewhere` it is for a routine. */
  check(word: number): Reach {
    const { writer } = this;
    if (sizeOf(word) === 0) return Reach.Elsewhere;
    if (this.isFixedLoad(word)) return Reach.Ram;
    const reach = this.plainMemory.assume(writer.address);
    if (reach === Reach.Elsewhere || this.isServed[writer.index]) return reach;
    this.gather(word, reach);
    if (reach === Reach.Scratchpad) this.testScratchpad(rsOf(word));
    else this.testRam(rsOf(word), isWrite(opcodeOf(word)));
    writer.guard();
    return reach;
  }

  private isFixedLoad(word: number): boolean {
    const { constants } = this.writer;
    if (isWrite(opcodeOf(word)) || !constants.has(rsOf(word))) return false;
    const address = (constants.of(rsOf(word)) + signedOf(word)) | 0;
    return within(physical(address), NULL_SIZE, RAM_SIZE - NULL_SIZE) && (address & (sizeOf(word) - 1)) === 0;
  }

  /** Looks ahead for as long as the base register is changed by no more than a constant. */
  private gather(first: number, reach: Reach): void {
    const { plan, index: start } = this.writer;
    const base = rsOf(first);
    this.lowest = this.highest = this.widest = signedOf(first);
    this.widestSize = sizeOf(first);
    for (let index = start, moved = 0; index < plan.length; index++) {
      const word = plan.words[index];
      const hasBase = rsOf(word) === base;
      if (hasBase && sizeOf(word) !== 0 && isWrite(opcodeOf(word)) === isWrite(opcodeOf(first))) {
        const goesThere = this.plainMemory.assume((plan.address + 4 * index) | 0) === reach;
        if (goesThere && this.join(moved + signedOf(word), sizeOf(word))) this.isServed[index] = 1;
      }
      if (base === (Reg.Zero as number) || destinationOf(word) !== base) continue;
      if (!hasBase || opcodeOf(word) !== Opcode.Addiu) return;
      moved += signedOf(word);
    }
  }

  /** False if two pieces might not hold them all, or they cannot all be aligned. */
  private join(offset: number, size: number): boolean {
    const lowest = Math.min(this.lowest, offset);
    const highest = Math.max(this.highest, offset);
    if ((highest - lowest) >> PIECE_SHIFT || (offset - this.widest) & (Math.min(size, this.widestSize) - 1))
      return false;
    this.lowest = lowest;
    this.highest = highest;
    if (size > this.widestSize) this.widest = offset;
    this.widestSize = Math.max(size, this.widestSize);
    return true;
  }

  /** A table's byte is 1 or 0, so one comparison tests the address's other bits too. */
  private testRam(base: number, isForStores: boolean): void {
    const { writer, lowest, highest } = this;
    const code = this.pushIsPlain(base, lowest, isForStores);
    if (highest !== lowest) this.pushIsPlain(base, highest, isForStores).op(Op.And);
    if (isForStores) writer.getPlus(base, this.widest).with(Op.And, OUTSIDE_PIECES | (this.widestSize - 1));
    else if (this.widestSize > 1) this.pushMisalignment(base);
    else return;
    code.op(Op.GtU);
  }

  private pushIsPlain(base: number, offset: number, isForStores: boolean): Emitter {
    const { layout } = this.writer;
    const code = this.writer.getPlus(base, offset);
    if (!isForStores) return code.with(Op.ShrU, PAGE_SHIFT).load(Load.U8, layout.readablePages);
    return code
      .with(Op.ShrU, PIECE_SHIFT)
      .with(Op.And, PIECES - 1)
      .load(Load.U8, layout.writablePieces);
  }

  private testScratchpad(base: number): void {
    const { writer, lowest, highest } = this;
    const code = writer.getPlus(base, lowest - SCRATCHPAD);
    if (highest !== lowest) writer.getPlus(base, highest - SCRATCHPAD).op(Op.Or);
    code.with(Op.And, CACHED_MASK & -SCRATCHPAD_SIZE);
    if (this.widestSize > 1) this.pushMisalignment(base).op(Op.Or);
    code.op(Op.Eqz);
  }

  private pushMisalignment(base: number): Emitter {
    const mask = this.widestSize - 1;
    return this.writer.getPlus(base, this.widest & mask).with(Op.And, mask);
  }
}
