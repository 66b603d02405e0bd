/** Finds a Rust panic's place and message in the registers or on the stack. No layout is taken on trust. */
import { SEARCHED_BYTES } from '../../../cores/rust-panic';
import { architectureOf, codeReader } from '../../consoles/cpu';
import type { Place } from '../evidence';
import type { Guest } from '../guest';
import { readLocation } from './location';
import type { Message } from './message';
import { PIECES_SIZE, readPieces } from './pieces';
import { readTemplate } from './template';

export interface RustPanic {
  /** Where its `Location` lies. */
  readonly address: number;
  readonly place?: Place;
  readonly message?: Message;
}

/** How far from a `PanicInfo` its `Arguments` are looked for. */
const MAX_ARGUMENTS_DISTANCE = 1024;
/** The `Location` is at most this far into a `PanicInfo`. */
const MAX_LOCATION_OFFSET = PIECES_SIZE;

const messageAt = (guest: Guest, address: number): Message | undefined =>
  readPieces(guest, address) ?? readTemplate(guest, guest.word(address), guest.word(address + 4));

/**
 * At the entry of `panic_fmt` or `panic_nounwind_fmt`: the message, by pointer or in two registers, perhaps a flag, and
 * the location. Link-time optimisation removes those that the handler does not use.
 */
export function panicInArguments(guest: Guest, words: readonly number[]): RustPanic | undefined {
  for (const [index, address] of words.slice(0, 4).entries()) {
    const location = readLocation(guest, address);
    if (!location) continue;
    const byPointer = index >= 1 && guest.isPointer(words[0], 4) ? readPieces(guest, words[0]) : undefined;
    return {
      address,
      ...location,
      message: byPointer ?? (index >= 2 ? readTemplate(guest, words[0], words[1]) : undefined),
    };
  }
  return undefined;
}

/**
 * With no symbols: the `PanicInfo` that a handler was given, which stays on the stack for as long as it runs. Nothing
 * but a panic puts a message, a location and the flag `can_unwind` side by side there.
 */
export function panicOnStack(guest: Guest, registers: readonly number[]): RustPanic | undefined {
  const stack = registers[architectureOf(guest.core).stackPointer];
  if (!guest.isPointer(stack, 4)) return undefined;
  for (let slot = stack; slot < stack + SEARCHED_BYTES; slot += 4) {
    const found = panicAt(guest, registers, slot);
    if (found) return found;
  }
  return undefined;
}

function panicAt(guest: Guest, registers: readonly number[], slot: number): RustPanic | undefined {
  const address = guest.word(slot);
  const canUnwind = guest.byte(slot + 4);
  const location = canUnwind <= 1 && readLocation(guest, address);
  if (!location) return undefined;
  const cpu = architectureOf(guest.core);
  const message = messageBefore(guest, slot);
  const offset = slot - registers[cpu.firstArgument];
  const isHandled =
    offset > 0 &&
    offset <= MAX_LOCATION_OFFSET &&
    cpu.isEndlessLoop(codeReader(guest.core), registers[cpu.programCounter]);
  const isPanicInfo = canUnwind === 1 ? message !== undefined || isHandled : message && isHandled;
  return isPanicInfo ? { address, ...location, message } : undefined;
}

function messageBefore(guest: Guest, locationSlot: number): Message | undefined {
  const pointer = guest.word(locationSlot - 4);
  const isOnStack = pointer % 4 === 0 && Math.abs(pointer - locationSlot) <= MAX_ARGUMENTS_DISTANCE;
  // Rust 1.81 and its neighbours hold the message itself, not a pointer to it.
  return (isOnStack ? messageAt(guest, pointer) : undefined) ?? readPieces(guest, locationSlot - PIECES_SIZE);
}
