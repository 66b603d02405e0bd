/** Compiled code makes a write to the GTE at once, and checks nothing. What could tell is left to the interpreter. */
import { GTE_WRITE_DELAY, MAX_WRITE_DELAY } from '../../r3000/gte-writes';
import { CopOp, copOpOf, copRegisterOf, isBranch, isGteCommand, Opcode, opcodeOf, rtOf } from '../../r3000/opcodes';
import { gapAfter, gapBefore, gapBeforeRead } from '../gte/inputs';
import { Reg } from '../gte/registers';

const NONE = -1;

function registerOf(word: number, transfer: Opcode, move: CopOp): number {
  if (opcodeOf(word) === transfer) return rtOf(word);
  return opcodeOf(word) === Opcode.Cop2 && (copOpOf(word) & ~CopOp.ControlFrom) === move ? copRegisterOf(word) : NONE;
}
const writtenBy = (word: number): number => registerOf(word, Opcode.Lwc2, CopOp.MoveTo);
const readBy = (word: number): number => registerOf(word, Opcode.Swc2, CopOp.MoveFrom);

/** Of the words before `end`. `isOpen` if any instruction may follow those. */
function mayComeLate(words: Int32Array, at: number, end: number, isOpen: boolean): boolean {
  const register = writtenBy(words[at]);
  const behind = end - at - 1;
  if (isOpen && behind < (register === Reg.IRGB ? MAX_WRITE_DELAY : GTE_WRITE_DELAY)) return true;
  for (let gap = 0; gap < Math.min(behind, MAX_WRITE_DELAY); gap++) {
    const word = words[at + 1 + gap];
    if (isGteCommand(word) && gap < gapBefore(word, register)) return true;
    if (readBy(word) !== NONE && gap < gapBeforeRead(register, readBy(word))) return true;
  }
  return false;
}

function mayLoseInput(words: Int32Array, at: number, end: number, isOpen: boolean): boolean {
  const command = words[at];
  const behind = end - at - 1;
  for (let gap = 0; gap < behind; gap++) {
    const word = words[at + 1 + gap];
    // These wait for the command's end.
    if (isGteCommand(word) || readBy(word) !== NONE) return false;
    if (writtenBy(word) !== NONE && gap < gapAfter(command, writtenBy(word))) return true;
  }
  for (let register = 0; isOpen && register < Reg.Count; register++) {
    if (behind < gapAfter(command, register)) return true;
  }
  return false;
}

/** How many of a block's words can be compiled with no hazard in the block or just after it. */
export function lengthBeforeHazard(words: Int32Array, count: number): number {
  let length = count;
  let isOpen = count < 2 || !isBranch(words[count - 2]);
  if (!isOpen && writtenBy(words[count - 1]) !== NONE) {
    length -= 2;
    isOpen = true;
  }
  for (let at = length - 1; at >= 0; at--) {
    const isCommand = isGteCommand(words[at]);
    if (!isCommand && writtenBy(words[at]) === NONE) continue;
    if (isCommand ? mayLoseInput(words, at, length, isOpen) : mayComeLate(words, at, length, isOpen)) {
      length = at;
      isOpen = true;
    }
  }
  return length;
}
