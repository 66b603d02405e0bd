/** A block's calls of the probes, if it is to have them. */
import { Load, Op } from '../../compiler/wasm/code';
import { HookCall } from '../../probes/emit';
import { Hook } from '../../probes/hooks';
import { destinationOf, isBranch, isLoad, isStore, Opcode, opcodeOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { SEGMENT_MASK } from '../bus/address';
import type { BlockWriter } from './block-writer';
import { isComputed, targetOf } from './branches';
import { Local } from './cells';
import { AFTER_GTE } from './gte';

/** The bits that no address of RAM or of its usual mirrors has. */
const OUTSIDE_RAM = SEGMENT_MASK & -(4 * RAM_SIZE);

/** LWL, LWR, SWL and SWR, among the loads and stores. */
const isPart = (opcode: Opcode): boolean => (opcode & 3) === 2;

/** Before any instruction: a load or a store that has to be reported is left to the interpreter. */
export function testMarks(writer: BlockWriter, word: number): void {
  const { code } = writer;
  const opcode = opcodeOf(word);
  const isGte = opcode === Opcode.Lwc2 || opcode === Opcode.Swc2;
  if (!writer.serves(Hook.Marks) || !(isLoad(opcode) || isStore(opcode) || isGte)) return;
  writer.effectiveAddress(word);
  code.tee(Local.Scratch).with(Op.And, OUTSIDE_RAM);
  code.get(Local.Scratch).with(Op.And, RAM_SIZE - 4);
  code.load(Load.I32, writer.layout.marks).op(Op.Or).if().get(Local.Scratch);
  if (isPart(opcode) && !isGte) code.call(AFTER_GTE + HookCall.IsUnmarked);
  else {
    code.const(isGte ? 4 : 1 + (opcode & 3));
    code.call(AFTER_GTE + (isLoad(opcode) || opcode === Opcode.Lwc2 ? HookCall.AdmitsRead : HookCall.AdmitsWrite));
  }
  code.op(Op.Eqz);
  writer.leaveIf();
  code.end();
}

/** After `testMarks`. If a routine then refuses the access, no harm comes of showing it twice. */
export function followPointers(writer: BlockWriter, word: number): void {
  const isPlainBranch = isBranch(word) && opcodeOf(word) !== Opcode.Special && destinationOf(word) === Reg.Zero;
  if (!writer.serves(Hook.Pointers) || word === 0 || isPlainBranch) return;
  writer.layout.pointers.write(writer.code, word, writer.address, AFTER_GTE + HookCall.Follow);
  writer.guard();
}

/** After the delay slot of a branch that is taken. */
export function tellOfJump(writer: BlockWriter): void {
  const { code } = writer;
  const { branch, slot } = writer.plan;
  if (!writer.serves(Hook.Jumps)) return;
  code.const(writer.address);
  if (isComputed(branch)) writer.pushOutcome();
  else code.const(targetOf(branch, slot));
  writer.time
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
