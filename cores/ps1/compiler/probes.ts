/** A block's calls of the probes, if it is to have them. */
import { Op } from '../../compiler/wasm/code';
import { HookCall } from '../../probes/emit';
import { Hook } from '../../probes/hooks';
import { destinationOf, isBranch, isLoad, isStore, Opcode, opcodeOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { type BlockWriter, Local } from './block-writer';
import { isComputed, targetOf } from './branches';
import { AFTER_GTE } from './gte';

/** LWL, LWR, SWL and SWR, among the loads and stores. */
const isPart = (opcode: Opcode): boolean => (opcode & 3) === 2;

/** Before any instruction: a load or a store that has to be reported is left to the interpreter. */
export function testMarks(writer: BlockWriter, word: number): void {
  const { code } = writer;
  const opcode = opcodeOf(word);
  const isGte = opcode === Opcode.Lwc2 || opcode === Opcode.Swc2;
  if (!writer.serves(Hook.Marks) || !(isLoad(opcode) || isStore(opcode) || isGte)) return;
  writer.effectiveAddress(word);
  if (isPart(opcode) && !isGte) code.call(AFTER_GTE + HookCall.IsUnmarked);
  else {
    code.const(isGte ? 4 : 1 + (opcode & 3));
    code.call(AFTER_GTE + (isLoad(opcode) || opcode === Opcode.Lwc2 ? HookCall.AdmitsRead : HookCall.AdmitsWrite));
  }
  code.op(Op.Eqz);
  writer.leaveIf();
}

/** After `testMarks`. If a routine then refuses the access, no harm comes of showing it twice. */
export function followPointers(writer: BlockWriter, word: number): void {
  const isPlainBranch = isBranch(word) && opcodeOf(word) !== Opcode.Special && destinationOf(word) === Reg.Zero;
  if (!writer.serves(Hook.Pointers) || word === 0 || isPlainBranch) return;
  writer.code
    .const(word)
    .const(writer.address)
    .call(AFTER_GTE + HookCall.Follow)
    .op(Op.Eqz);
  writer.leaveIf();
}

/** After the delay slot of a branch that is taken. */
export function tellOfJump(writer: BlockWriter): void {
  const { code } = writer;
  const { branch, slot } = writer.plan;
  if (!writer.serves(Hook.Jumps)) return;
  code.const(writer.address);
  if (isComputed(branch)) code.get(Local.Branch);
  else code.const(targetOf(branch, slot));
  writer
    .now()
    .call(AFTER_GTE + HookCall.Jump)
    .op(Op.Drop);
}

/** Before the stack pointer takes the sum in `Local.Value`. */
export function tellOfStack(writer: BlockWriter): void {
  const { code } = writer;
  if (!writer.serves(Hook.Stack)) return;
  code.get(Local.Value);
  writer.get(Reg.Sp).get(Local.Value).op(Op.Sub);
  code.call(AFTER_GTE + HookCall.LowerStack).op(Op.Drop);
}
