/** The code for coprocessor 2's instructions. Plain registers are moved in place; the rest is asked of `Gte`. */
import type { Emitter } from '../../compiler/emitter';
import { importsOf } from '../../compiler/imports';
import { Op } from '../../compiler/wasm/code';
import type { Import } from '../../compiler/wasm/module';
import { CopOp, copOpOf, copRegisterOf, Opcode, opcodeOf, rtOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { commandCycles } from '../gte/commands';
import type { Gte } from '../gte/gte';
import { RUN } from '../gte/program';
import { isWorkedOut, sourceOf, Storage, storageOf } from '../gte/registers';
import type { BlockWriter } from './block-writer';
import { Local } from './cells';
import { Routine } from './routines';
import { beginStore, endStore, saveStale, writeLoadForGte } from './transfers';

const enum Call {
  Read = Routine.Count,
  Write = Routine.Count + 1,
  Execute = Routine.Count + 2,
}

/** The number of the import that follows these. */
export const AFTER_GTE = Call.Execute + 1;

export const GTE_CALLS = ['read', 'write'] as const;

/** In the order of `Call`. */
export const gteImports = (gte: Gte): Import[] => [
  ...importsOf(gte, GTE_CALLS),
  { ...RUN, call: gte.program.run, isWasm: true },
];

export function writeGte(writer: BlockWriter, word: number): void {
  const { code, time } = writer;
  const opcode = opcodeOf(word);
  const operation = copOpOf(word);
  const rt: Reg = rtOf(word);
  writer.requireGte();
  if (opcode === Opcode.Lwc2) {
    writeLoadForGte(writer, word);
    beginSetting(writer, rt).get(Local.Value);
    return endSetting(writer, rt);
  }
  if (opcode === Opcode.Cop2 && (operation === CopOp.MoveTo || operation === CopOp.ControlTo)) {
    beginSetting(writer, copRegisterOf(word));
    writer.get(rt);
    return endSetting(writer, copRegisterOf(word));
  }

  time.waitFor(time.gte, 0);
  if (opcode === Opcode.Swc2) {
    const reach = beginStore(writer, word);
    getRegister(writer, rt);
    endStore(writer, word, reach);
  } else if (operation >= CopOp.Command) {
    code.const(word).call(Call.Execute).op(Op.Drop);
    time.gte.set(time.cycles + 1 + commandCycles(word));
    time.tell(time.gte);
  } else {
    saveStale(writer, rt);
    if (rt === Reg.Zero) return;
    code.beginWrite();
    getRegister(writer, copRegisterOf(word));
    writer.set(rt);
  }
}

function getRegister({ code, layout }: BlockWriter, register: number): void {
  if (isWorkedOut(register)) code.const(register).call(Call.Read);
  else code.read(layout.gteRegister(sourceOf(register)));
}

/** The value comes between these two. */
function beginSetting({ code }: BlockWriter, register: number): Emitter {
  return storageOf(register) === Storage.Special ? code.const(register) : code.beginWrite();
}

function endSetting({ code, layout }: BlockWriter, register: number): void {
  const storage = storageOf(register);
  if (storage === Storage.Signed16) code.op(Op.Extend16);
  else if (storage === Storage.Unsigned16) code.with(Op.And, 0xffff);
  if (storage === Storage.Special) code.call(Call.Write).op(Op.Drop);
  else code.write(layout.gteRegister(register));
}
