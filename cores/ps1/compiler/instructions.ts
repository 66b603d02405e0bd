/** The code for each instruction that is not a branch. `execute.ts` is the reference. */
import type { Emitter } from '../../compiler/emitter';
import { Op } from '../../compiler/wasm/code';
import { DIVIDE_CYCLES } from '../../r3000/multiply';
import {
  Funct,
  functOf,
  isLoad,
  isStore,
  Opcode,
  opcodeOf,
  rdOf,
  rsOf,
  rtOf,
  shiftOf,
  signedOf,
  unsignedOf,
} from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import type { BlockWriter } from './block-writer';
import { writeGte } from './gte';
import { Cell, Local } from './cells';
import { tellOfStack } from './probes';
import { Routine } from './routines';
import { writeLoad, writeStore } from './transfers';

/** From `Opcode.Slti` on. */
const IMMEDIATE = [Op.LtS, Op.LtU, Op.And, Op.Or, Op.Xor];

/** From `Funct.And` on. */
const LOGICAL = [Op.And, Op.Or, Op.Xor, Op.Or];

/** By the low two bits of the function. */
const SHIFTS = [Op.Shl, Op.Shl, Op.ShrU, Op.ShrS];

export function writeInstruction(writer: BlockWriter, word: number): void {
  const opcode = opcodeOf(word);
  if (opcode === Opcode.Special) writeSpecial(writer, word);
  else if (writer.constants.decides(word)) writeConstant(writer, word);
  else if (opcode <= Opcode.Addiu) writeSum(writer, word, rtOf(word), Op.Add, opcode === Opcode.Addi);
  else if (opcode <= Opcode.Lui) writeImmediate(writer, word);
  else if (isLoad(opcode)) writeLoad(writer, word);
  else if (isStore(opcode)) writeStore(writer, word);
  else writeGte(writer, word);
}

function writeConstant(writer: BlockWriter, word: number): void {
  const rt: Reg = rtOf(word);
  if (rt === Reg.Zero) return;
  writer.code.beginWrite().const(writer.constants.resultOf(word));
  writer.set(rt);
}

function writeImmediate(writer: BlockWriter, word: number): void {
  const opcode = opcodeOf(word);
  const rt: Reg = rtOf(word);
  if (rt === Reg.Zero) return;
  writer.code.beginWrite();
  writer
    .get(rsOf(word))
    .with(IMMEDIATE[opcode - Opcode.Slti], opcode < Opcode.Andi ? signedOf(word) : unsignedOf(word));
  writer.set(rt);
}

function writeSpecial(writer: BlockWriter, word: number): void {
  const { time } = writer;
  const funct = functOf(word);
  const isMove = (funct === Funct.Addu || funct === Funct.Or) && rtOf(word) === 0 && rsOf(word) !== rdOf(word);
  if (isMove) writeMove(writer, rdOf(word), rsOf(word));
  else if (funct <= Funct.Srav || funct >= Funct.And) writeBitwise(writer, word);
  else if (funct === Funct.Mfhi || funct === Funct.Mflo) {
    time.waitFor(time.multiplier, 0);
    writeMove(writer, rdOf(word), funct === Funct.Mfhi ? Reg.Hi : Reg.Lo);
  } else if (funct <= Funct.Mtlo) writeMove(writer, funct === Funct.Mthi ? Reg.Hi : Reg.Lo, rsOf(word));
  else if (funct <= Funct.Divu) {
    writer.get(rsOf(word));
    writer.get(rtOf(word));
    time
      .now()
      .call(Routine.Mult + (funct - Funct.Mult))
      .op(Op.Drop);
    time.multiplier.bound(time.cycles + 1 + DIVIDE_CYCLES);
  } else {
    const traps = funct === Funct.Add || funct === Funct.Sub;
    writeSum(writer, word, rdOf(word), funct <= Funct.Addu ? Op.Add : Op.Sub, traps);
  }
}

/** Shifts, logic and comparisons. */
function writeBitwise(writer: BlockWriter, word: number): void {
  const { code } = writer;
  const funct = functOf(word);
  const rd: Reg = rdOf(word);
  if (rd === Reg.Zero) return;
  code.beginWrite();
  if (funct <= Funct.Srav) {
    writer.get(rtOf(word));
    (funct <= Funct.Sra ? code.const(shiftOf(word)) : writer.get(rsOf(word))).op(SHIFTS[funct & 3]);
  } else {
    writer.get(rsOf(word));
    writer.get(rtOf(word));
    code.op(funct <= Funct.Nor ? LOGICAL[funct - Funct.And] : funct === Funct.Slt ? Op.LtS : Op.LtU);
    if (funct === Funct.Nor) code.with(Op.Xor, -1);
  }
  writer.set(rd);
}

function writeMove(writer: BlockWriter, into: Reg, from: Reg): void {
  if (into === Reg.Zero) return;
  writer.code.beginWrite();
  writer.get(from);
  writer.set(into);
}

function getAddend(writer: BlockWriter, word: number): Emitter {
  return opcodeOf(word) === Opcode.Special ? writer.get(rtOf(word)) : writer.code.const(signedOf(word));
}

/** An overflow, and a stack that grows past its limit, are for the interpreter. */
function writeSum(writer: BlockWriter, word: number, into: Reg, op: Op, traps: boolean): void {
  const { code } = writer;
  const stackLimit = writer.layout.cell(Cell.StackLimit);
  const rs: Reg = rsOf(word);
  const movesStack = !traps && into === Reg.Sp && rs === Reg.Sp;
  if (!traps && !movesStack) {
    if (into === Reg.Zero) return;
    code.beginWrite();
    writer.get(rs);
    getAddend(writer, word).op(op);
    return writer.set(into);
  }

  writer.get(rs);
  getAddend(writer, word).op(op).tee(Local.Value);
  if (traps) {
    // The sign of the result differs from that of the first operand, which the second cannot account for.
    writer.get(rs).op(Op.Xor);
    writer.get(rs);
    getAddend(writer, word).op(Op.Xor);
    if (op === Op.Add) code.with(Op.Xor, -1);
    code.op(Op.And).with(Op.GeS, 0);
  } else if (opcodeOf(word) === Opcode.Addiu) {
    // To pass the limit going up, it would have to wrap around.
    if (signedOf(word) >= 0) code.with(Op.GeU, signedOf(word));
    else code.read(stackLimit).op(Op.Sub).with(Op.LtU, signedOf(word));
  } else {
    code.read(stackLimit).op(Op.GeU);
    writer.get(rs).read(stackLimit).op(Op.LtU).op(Op.Or);
  }
  writer.guard();
  if (movesStack) tellOfStack(writer);
  if (into === Reg.Zero) return;
  code.beginWrite().get(Local.Value);
  writer.set(into);
}
