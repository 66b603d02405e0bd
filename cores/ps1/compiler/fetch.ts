/** The code for the instruction cache. `InstructionCache.refill` and `BusTiming.fetchFromRam` are the reference. */
import { Op } from '../../compiler/wasm/code';
import { LINE_SIZE, lineOf, pageOf, Tag, wordBit } from '../bus/instruction-cache';
import { Cycles } from '../bus/timing';
import type { BlockWriter } from './block-writer';
import { Cell } from './cells';

const LINE_WORDS = LINE_SIZE >> 2;

/**
 * Makes sure that the rest of this line is in the cache, and the same there as in RAM. A miss is given back `spared`
 * cycles, which the block goes on to charge for a wait that the miss has covered.
 */
export function writeFetch(writer: BlockWriter, spared: number): void {
  const { code, address, layout, time } = writer;
  const tag = layout.tags + 4 * lineOf(address);
  const page = pageOf(address);
  const toEnd = Tag.Fresh & -wordBit(address);
  const words = Math.min(writer.plan.length - writer.index, LINE_WORDS);
  const needed = (wordBit(address) * ((1 << words) - 1)) & Tag.Fresh;
  time.tellBus();
  code.read(tag);
  if (needed !== Tag.Fresh) code.with(Op.And, Tag.Page | needed);
  code.with(Op.Ne, page | needed).if();

  code.read(tag).with(Op.And, Tag.Held);
  writer.leaveIf();
  time.stall(time.bus, 0);
  code.spend(Cycles.RamFetch - spared);
  const lineDone = time.cycles + spared + LINE_WORDS - 1;
  if (toEnd !== Tag.Fresh) {
    code.read(tag).with(Op.And, Tag.Page).with(Op.Ne, page).if();
    writeRefill(writer, tag, page | toEnd, lineDone - ((address >> 2) & 3));
    code.else();
  }
  writeRefill(writer, tag, page | Tag.Fresh, lineDone);
  if (toEnd !== Tag.Fresh) code.end();
  code.end();
  time.bus.bound(Math.max(time.bus.latest, lineDone));
  time.gte.isExact = false;
}

function writeRefill({ code, time }: BlockWriter, tag: number, value: number, doneAt: number): void {
  code.beginWrite().const(value).write(tag);
  time.write(Cell.BusFree, doneAt);
}
