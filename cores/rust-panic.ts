/**
 * The first look for a Rust panic that no symbol shows, which is made at the end of every frame. No search of the
 * program's file could stand in for it, since a program may unpack or load its code. `harness/panic/rust` judges.
 */
import type { Width } from './core';

/** Below this lie null, Rust's dangling pointers and both consoles' BIOS or kernel. */
export const FIRST_PROGRAM_ADDRESS = 0x10000;
/** How far above the stack pointer a handler's `PanicInfo` is looked for. */
export const SEARCHED_BYTES = 256;

export const EXTENSION = '.rs';
/** The file's name under `-Zlocation-detail=none`. */
export const REDACTED = '<redacted>';
export const MIN_PATH = EXTENSION.length;
export const MAX_PATH = 1024;

const lettersOf = (text: string): Uint8Array => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const EXTENSION_LETTERS = lettersOf(EXTENSION);
const REDACTED_LETTERS = lettersOf(REDACTED);

/** Its addresses are signed. */
interface Memory {
  peek(address: number, width: Width): number;
}

/** Whether a slot of the stack points at what begins as a `Location` does, and has a flag after it. */
export function mayHoldPanicInfo(memory: Memory, stack: number): boolean {
  if (stack & 3) return false;
  let word = memory.peek(stack, 32);
  for (let offset = 4; offset <= SEARCHED_BYTES; offset += 4) {
    const pointer = word;
    word = memory.peek((stack + offset) | 0, 32);
    if ((pointer & 3) !== 0 || pointer >>> 0 < FIRST_PROGRAM_ADDRESS || (word & 0xff) > 1) continue;
    if (isPath(memory, pointer)) return true;
  }
  return false;
}

/** Of a `&str`. */
function isPath(memory: Memory, address: number): boolean {
  const length = memory.peek((address + 4) | 0, 32);
  if (length < MIN_PATH || length > MAX_PATH) return false;
  const end = (memory.peek(address, 32) + length) | 0;
  return endsIn(memory, end, EXTENSION_LETTERS) || endsIn(memory, end, REDACTED_LETTERS);
}

function endsIn(memory: Memory, end: number, letters: Uint8Array): boolean {
  for (let back = 1; back <= letters.length; back++)
    if (memory.peek((end - back) | 0, 8) !== letters[letters.length - back]) return false;
  return true;
}
