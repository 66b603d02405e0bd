import type { FaultKind, Width } from '../core';

/** The CPU's time. It passes by subtracting from `budget`. */
export interface Clock {
  budget: number;
  readonly now: number;
  /** An interrupt may have become possible. */
  interrupt(): void;
}

/** All that the CPU knows of the machine. Addresses are virtual, signed and aligned. The bus charges its own stalls. */
export interface Bus {
  /** Set by a fetch, read or write that nothing answered; the CPU clears it. */
  failed: boolean;
  /** The cycle at which the data of the last `read` arrives. The CPU runs on until it needs it. */
  dataAt: number;

  fetch(address: number): number;
  /** What `fetch` would give, with no side effect. */
  peekInstruction(address: number): number;
  /** Bits above `width` are clear. */
  read(address: number, width: Width): number;
  /** `value` is the whole register, which some devices latch whatever the width. */
  write(address: number, width: Width, value: number): void;
  /** SWL and SWR: the bytes of `value` under `mask`, to the word at `address`. */
  writeBytesOfWord(address: number, value: number, mask: number): void;
  /** Loads and stores while SR isolates the cache. */
  readCache(address: number): number;
  writeCache(address: number, value: number): void;

  /** See `trapInstruction`. False if there is no kernel to take it. */
  trap(number: number): boolean;
  /** The instruction that is executing does something that the program cannot have meant. */
  mistake(kind: FaultKind, message: string, address: number): void;
}

export function stallUntil(clock: Clock, cycle: number): void {
  const wait = cycle - clock.now;
  if (wait > 0) clock.budget -= wait | 0;
}
