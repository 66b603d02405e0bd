/** The code for loads and stores. A load from plain memory is written out, and a routine does the others. */
import { Load, Op } from '../../compiler/wasm/code';
import { mentions, Opcode, opcodeOf, rtOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { Cycles } from '../bus/timing';
import type { BlockWriter } from './block-writer';
import { Cell, Local } from './cells';
import { PAGE_SHIFT } from './plain-memory';
import { Routine } from './routines';

const isPart = (opcode: Opcode): boolean => opcode === Opcode.Lwl || opcode === Opcode.Lwr;

function kindOf(opcode: Opcode): Load {
  if (opcode === Opcode.Lw) return Load.I32;
  if (opcode < Opcode.Lw) return opcode === Opcode.Lb ? Load.S8 : Load.S16;
  return opcode === Opcode.Lbu ? Load.U8 : Load.U16;
}

export function writeStore(writer: BlockWriter, word: number): void {
  const opcode = opcodeOf(word);
  writer.effectiveAddress(word);
  writer.get(rtOf(word));
  writer.call(opcode === Opcode.Swr ? Routine.Swr : Routine.Sb + (opcode - Opcode.Sb));
}

export function writeLoad(writer: BlockWriter, word: number): void {
  const { code, layout } = writer;
  const opcode = opcodeOf(word);
  const rt: Reg = rtOf(word);
  const stale = layout.cell(Cell.StaleValue);
  const keepsStale = writer.isDelayed(rt);
  writer.supersedeLoad();
  if (isPart(opcode) || rt === Reg.Zero || !writer.inlinesLoad()) {
    if (keepsStale) code.read(stale).set(Local.Value);
    writer.effectiveAddress(word);
    code.const(rt === Reg.Zero ? layout.cell(Cell.Spare) : layout.register(rt));
    writer.call(Routine.Lb + (opcode - Opcode.Lb));
    if (keepsStale) code.beginWrite().get(Local.Value).write(stale);
    return;
  }

  beginPlainLoad(writer, word, opcode & 3);
  writer.cycles += Cycles.LoadPenalty;
  if (!keepsStale && (writer.isLast || mentions(writer.nextWord, rt))) {
    code.beginWrite();
    writer.get(rt).write(stale);
  }
  code.beginWrite();
  getLoaded(writer, kindOf(opcode));
  writer.set(rt);
}

/** The load of an LWC2, which waits for its data. It leaves that in `Local.Value`. */
export function writeLoadForGte(writer: BlockWriter, word: number): void {
  const { code, layout } = writer;
  writer.settleLoad();
  if (writer.inlinesLoad()) {
    beginPlainLoad(writer, word, 3);
    writer.supersedeLoad();
    writer.cycles += Cycles.RamLoad - 1;
    getLoaded(writer, Load.I32);
  } else {
    writer.effectiveAddress(word);
    code.const(layout.cell(Cell.Spare));
    writer.call(Routine.Lwc2);
    code.read(layout.cell(Cell.Spare));
  }
  code.set(Local.Value);
}

/** Checks the address, which it leaves in `Local.Value`, and takes the bus. */
function beginPlainLoad(writer: BlockWriter, word: number, misalignment: number): void {
  const { code } = writer;
  writer.effectiveAddress(word);
  code.tee(Local.Value).with(Op.ShrU, PAGE_SHIFT).load(Load.U8, writer.layout.plainPages);
  // A page's byte is 1 or 0, so one comparison tests both.
  if (misalignment) code.get(Local.Value).with(Op.And, misalignment).op(Op.GtU);
  writer.guard();
  writer.occupyBus();
}

function getLoaded({ code, layout }: BlockWriter, kind: Load): void {
  code
    .get(Local.Value)
    .with(Op.And, RAM_SIZE - 1)
    .load(kind, layout.ram);
}
