/** The code for the instruction cache. `InstructionCache.refill` and `BusTiming.fetchFromRam` are the reference. */
import { Op } from '../../compiler/wasm/code';
import { LINE_SIZE, lineOf, pageOf, Tag, wordBit } from '../bus/instruction-cache';
import { Cycles } from '../bus/timing';
import type { BlockWriter } from './block-writer';
import { Cell, Local } from './cells';

const LINE_WORDS = LINE_SIZE >> 2;
const FIRST_HELD = 1 << Tag.HeldShift;

/**
 * Makes sure that the next `words`, as far as they lie in this line, are in the cache and the same there as in RAM. A
 * miss is given back `spared` cycles, which the block goes on to charge for a wait that the miss has covered.
 */
export function writeFetch(writer: BlockWriter, words: number, spared: number): void {
  const { code, address, layout } = writer;
  const tag = layout.tags + 4 * lineOf(address);
  const page = pageOf(address);
  const toEnd = Tag.Fresh & -wordBit(address);
  const needed = (wordBit(address) * ((1 << Math.min(words, LINE_WORDS)) - 1)) & Tag.Fresh;
  code.read(tag);
  if (needed !== Tag.Fresh) code.with(Op.And, Tag.Page | needed);
  code.with(Op.Ne, page | needed).if();

  // What is left is the line's valid bits if it has this page, and else a larger number.
  code.read(tag).with(Op.Xor, page).tee(Local.Value);
  code.with(Op.Add, -FIRST_HELD).with(Op.LtU, Tag.Held);
  writer.leaveIf();
  writer.acquireBus();
  code.spend(Cycles.RamFetch - spared);
  const lineDone = writer.cycles + spared + LINE_WORDS - 1;
  if (toEnd !== Tag.Fresh) {
    code.get(Local.Value).with(Op.GeU, FIRST_HELD).if();
    writeRefill(writer, tag, page | toEnd, lineDone - ((address >> 2) & 3));
    code.else();
  }
  writeRefill(writer, tag, page | Tag.Fresh, lineDone);
  if (toEnd !== Tag.Fresh) code.end();
  code.end();
}

function writeRefill({ code, exits }: BlockWriter, tag: number, value: number, doneAt: number): void {
  code.beginWrite().const(value).write(tag);
  exits.setTime(Cell.BusFree, doneAt);
}
