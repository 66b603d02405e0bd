/** Compiled code makes a write to the GTE at once, and checks nothing. What could tell is left to the interpreter. */
import { GTE_WRITE_DELAY, isReadAtOnce, isStillUnread } from '../../r3000/gte-writes';
import { CopOp, copOpOf, copRegisterOf, isBranch, isGteCommand, Opcode, opcodeOf, rtOf } from '../../r3000/opcodes';
import { affects, inputDelay } from '../gte/inputs';
import { Reg } from '../gte/registers';

const NONE = -1;

function registerOf(word: number, transfer: Opcode, move: CopOp): number {
  if (opcodeOf(word) === transfer) return rtOf(word);
  return opcodeOf(word) === Opcode.Cop2 && (copOpOf(word) & ~CopOp.ControlFrom) === move ? copRegisterOf(word) : NONE;
}
const writtenBy = (word: number): number => registerOf(word, Opcode.Lwc2, CopOp.MoveTo);
const readBy = (word: number): number => registerOf(word, Opcode.Swc2, CopOp.MoveFrom);

/** `isOpen` if any instruction may follow those `behind`. */
function mayComeLate(register: number, behind: readonly number[], isOpen: boolean): boolean {
  if (isOpen && behind.length < GTE_WRITE_DELAY) return true;
  if (behind.length > 0 && isGteCommand(behind[0]) && isReadAtOnce(inputDelay(behind[0], register))) return true;
  return behind.slice(0, GTE_WRITE_DELAY).some((word) => readBy(word) !== NONE && affects(register, readBy(word)));
}

function mayLoseInput(command: number, behind: readonly number[], isOpen: boolean): boolean {
  const isUnread = (register: number, gap: number): boolean => isStillUnread(inputDelay(command, register), gap);
  for (const [gap, word] of behind.entries()) {
    // These wait for the command's end.
    if (isGteCommand(word) || readBy(word) !== NONE) return false;
    if (writtenBy(word) !== NONE && isUnread(writtenBy(word), gap)) return true;
  }
  return isOpen && Array.from({ length: Reg.Count }).some((_, register) => isUnread(register, behind.length));
}

/** How many of a block's words can be compiled with no hazard in the block or, unless it ends in a branch, just after it. */
export function lengthBeforeHazard(words: readonly number[]): number {
  let length = words.length;
  let isOpen = !words.some(isBranch);
  for (let at = length - 1; at >= 0; at--) {
    const word = words[at];
    const isCommand = isGteCommand(word);
    if (!isCommand && writtenBy(word) === NONE) continue;
    const behind = words.slice(at + 1, length);
    if (isCommand ? mayLoseInput(word, behind, isOpen) : mayComeLate(writtenBy(word), behind, isOpen)) {
      length = at;
      isOpen = true;
    }
  }
  return length;
}
