/** The code for coprocessor 2's instructions. Plain registers are moved in place; the rest is asked of `Gte`. */
import { Op } from '../../compiler/wasm/code';
import type { Import } from '../../compiler/wasm/module';
import { CopOp, copOpOf, copRegisterOf, Opcode, opcodeOf, rtOf } from '../../r3000/opcodes';
import { commandCycles } from '../gte/commands';
import type { Gte } from '../gte/gte';
import { RUN } from '../gte/program';
import { isWorkedOut, sourceOf, Storage, storageOf } from '../gte/registers';
import type { BlockWriter } from './block-writer';
import { Cell } from './cells';
import { Routine } from './routines';

const enum Call {
  Read = Routine.Count,
  Write = Routine.Count + 1,
  Execute = Routine.Count + 2,
}

/** The number of the import that follows these. */
export const AFTER_GTE = Call.Execute + 1;

/** In the order of `Call`. */
export const gteImports = (gte: Gte): Import[] => [
  { parameters: 1, returns: true, call: (register) => gte.read(register) },
  { parameters: 2, returns: false, call: (register, value) => gte.write(register, value) },
  { ...RUN, call: gte.program.run, isWasm: true },
];

export function writeGte(writer: BlockWriter, word: number): void {
  const { code, layout } = writer;
  const opcode = opcodeOf(word);
  const operation = copOpOf(word);
  const rt = rtOf(word);
  writer.requireGte();
  if (opcode === Opcode.Lwc2) {
    writer.effectiveAddress(word);
    code.const(layout.cell(Cell.Spare));
    writer.call(Routine.Lwc2);
    return setRegister(writer, rt, () => code.read(layout.cell(Cell.Spare)));
  }
  if (opcode === Opcode.Cop2 && (operation === CopOp.MoveTo || operation === CopOp.ControlTo)) {
    return setRegister(writer, copRegisterOf(word), () => writer.get(rt));
  }

  writer.waitFor(Cell.GteDone);
  if (opcode === Opcode.Swc2) {
    writer.effectiveAddress(word);
    getRegister(writer, rt);
    writer.call(Routine.Sw);
  } else if (operation >= CopOp.Command) {
    code.const(word).call(Call.Execute).op(Op.Drop);
    writer.store(layout.cell(Cell.GteDone), () => writer.now().with(Op.Sub, 1 + commandCycles(word)));
  } else {
    if (!writer.isDelayed(rt)) writer.store(layout.cell(Cell.StaleValue), () => writer.get(rt));
    writer.set(rt, () => getRegister(writer, copRegisterOf(word)));
  }
}

function getRegister({ code, layout }: BlockWriter, register: number): void {
  if (isWorkedOut(register)) code.const(register).call(Call.Read);
  else code.read(layout.gteRegister(sourceOf(register)));
}

function setRegister(writer: BlockWriter, register: number, value: () => void): void {
  const { code } = writer;
  const storage = storageOf(register);
  if (storage === Storage.Special) {
    code.const(register);
    value();
    code.call(Call.Write);
    return;
  }
  writer.store(writer.layout.gteRegister(register), () => {
    value();
    if (storage === Storage.Signed16) code.op(Op.Extend16);
    else if (storage === Storage.Unsigned16) code.with(Op.And, 0xffff);
  });
}
