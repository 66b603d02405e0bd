/** The code for each instruction that is not a branch. `execute.ts` is the reference. */
import { Op } from '../../compiler/wasm/code';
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
import { type BlockWriter, Local } from './block-writer';
import { writeGte } from './gte';
import { Cell } from './cells';
import { tellOfStack } from './probes';
import { Routine } from './routines';
import { usesGte } from './support';

const IMMEDIATE: Partial<Record<Opcode, readonly [Op, (word: number) => number]>> = {
  [Opcode.Slti]: [Op.LtS, signedOf],
  [Opcode.Sltiu]: [Op.LtU, signedOf],
  [Opcode.Andi]: [Op.And, unsignedOf],
  [Opcode.Ori]: [Op.Or, unsignedOf],
  [Opcode.Xori]: [Op.Xor, unsignedOf],
};

const BINARY: Partial<Record<Funct, Op>> = {
  [Funct.And]: Op.And,
  [Funct.Or]: Op.Or,
  [Funct.Xor]: Op.Xor,
  [Funct.Nor]: Op.Or,
  [Funct.Slt]: Op.LtS,
  [Funct.Sltu]: Op.LtU,
};

/** By the low two bits of the function. */
const SHIFTS = [Op.Shl, Op.Shl, Op.ShrU, Op.ShrS];

export function writeInstruction(writer: BlockWriter, word: number): void {
  const { code } = writer;
  const opcode = opcodeOf(word);
  const rt = rtOf(word);
  const immediate = IMMEDIATE[opcode];
  if (opcode === Opcode.Special) writeSpecial(writer, word);
  else if (immediate) writer.set(rt, () => writer.get(rsOf(word)).with(immediate[0], immediate[1](word)));
  else if (opcode === Opcode.Lui) writer.set(rt, () => code.const(word << 16));
  else if (isLoad(opcode)) writeLoad(writer, word);
  else if (isStore(opcode)) {
    writer.effectiveAddress(word);
    writer.get(rt);
    writer.call(opcode === Opcode.Swr ? Routine.Swr : Routine.Sb + (opcode - Opcode.Sb));
  } else if (usesGte(word)) writeGte(writer, word);
  else writeSum(writer, word, rt, Op.Add, opcode === Opcode.Addi, () => code.const(signedOf(word)));
}

function writeSpecial(writer: BlockWriter, word: number): void {
  const { code } = writer;
  const funct = functOf(word);
  const [rs, rt, rd] = [rsOf(word), rtOf(word), rdOf(word)];
  const binary = BINARY[funct];
  if (binary !== undefined) {
    writer.set(rd, () => {
      writer.get(rs);
      writer.get(rt).op(binary);
      if (funct === Funct.Nor) code.with(Op.Xor, -1);
    });
  } else if (funct <= Funct.Srav) {
    writer.set(rd, () => {
      writer.get(rt);
      (funct <= Funct.Sra ? code.const(shiftOf(word)) : writer.get(rs)).op(SHIFTS[funct & 3]);
    });
  } else if (funct === Funct.Mfhi || funct === Funct.Mflo) {
    writer.waitFor(Cell.MultiplyDone);
    writer.set(rd, () => writer.get(funct === Funct.Mfhi ? Reg.Hi : Reg.Lo));
  } else if (funct <= Funct.Mtlo) writer.set(funct === Funct.Mthi ? Reg.Hi : Reg.Lo, () => writer.get(rs));
  else if (funct <= Funct.Divu) {
    writer.get(rs);
    writer.get(rt);
    writer
      .now()
      .call(Routine.Mult + (funct - Funct.Mult))
      .op(Op.Drop);
  } else {
    const traps = funct === Funct.Add || funct === Funct.Sub;
    writeSum(writer, word, rd, funct <= Funct.Addu ? Op.Add : Op.Sub, traps, () => writer.get(rt));
  }
}

/** An overflow, and a stack that grows past its limit, are for the interpreter. */
function writeSum(writer: BlockWriter, word: number, into: Reg, op: Op, traps: boolean, operand: () => void): void {
  const { code } = writer;
  const stackLimit = writer.layout.cell(Cell.StackLimit);
  const rs: Reg = rsOf(word);
  const sum = (): void => {
    writer.get(rs);
    operand();
    code.op(op);
  };
  const movesStack = !traps && into === Reg.Sp && rs === Reg.Sp;
  if (!traps && !movesStack) return writer.set(into, sum);

  sum();
  code.tee(Local.Value);
  if (traps) {
    // The sign of the result differs from that of the first operand, which the second cannot account for.
    writer.get(rs).op(Op.Xor);
    writer.get(rs);
    operand();
    code.op(Op.Xor);
    if (op === Op.Add) code.with(Op.Xor, -1);
    code.op(Op.And).with(Op.LtS, 0);
  } else {
    code.read(stackLimit).op(Op.LtU);
    writer.get(rs).read(stackLimit).op(Op.GeU).op(Op.And);
  }
  writer.leaveIf();
  if (movesStack) tellOfStack(writer);
  writer.set(into, () => code.get(Local.Value));
}

function writeLoad(writer: BlockWriter, word: number): void {
  const { code, layout } = writer;
  const rt: Reg = rtOf(word);
  const stale = layout.cell(Cell.StaleValue);
  const keepsStale = writer.isDelayed(rt);
  if (keepsStale) code.read(stale).set(Local.Value);
  writer.effectiveAddress(word);
  code.const(rt === Reg.Zero ? layout.cell(Cell.Spare) : layout.register(rt));
  writer.call(Routine.Lb + (opcodeOf(word) - Opcode.Lb));
  if (keepsStale) writer.store(stale, () => code.get(Local.Value));
}
