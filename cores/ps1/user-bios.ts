import { notState } from '../state';
import { BIOS_SIZE } from './board';
import { type Executable, startExecutable } from './executable';
import type { Mainboard } from './mainboard';

/** Where a BIOS starts its shell, once its kernel is ready. An executable takes the shell's place. */
export const SHELL_ENTRY = 0x80030000;

/** A BIOS image of the user's. It runs as it is; this only starts the executable. */
export class UserBios {
  constructor(
    private readonly board: Mainboard,
    image: Uint8Array,
    private waiting: Executable | undefined,
  ) {
    if (image.length !== BIOS_SIZE) throw new Error(`a PlayStation BIOS has ${BIOS_SIZE} bytes, not ${image.length}`);
    board.space.bios.bytes.set(image);
    if (waiting) notState(waiting);
  }

  /** Before the instruction at `pc` executes. */
  reached(pc: number): void {
    const { board, waiting } = this;
    if (pc !== SHELL_ENTRY || !waiting) return;
    this.waiting = undefined;
    startExecutable(board, waiting);
  }
}
