import { Reg } from '../r3000/registers';
import { notState } from '../state';
import { BIOS_SIZE } from './board';
import { physical } from './bus/address';
import { type Executable, startExecutable } from './executable';
import type { Mainboard } from './mainboard';

/** Where a BIOS starts its shell, once its kernel is ready. An executable takes the shell's place. */
const SHELL_ENTRY = 0x80030000;

/** The vectors of the A and B calls, and putchar's number in each. */
const PUTCHAR: Readonly<Record<number, number | undefined>> = { 0xa0: 0x3c, 0xb0: 0x3d };
const SEGMENTS = [0, 0x80000000, 0xa0000000];

/** A BIOS image of the user's. It runs as it is; this only starts the executable and listens to its TTY. */
export class UserBios {
  /** Where `reached` must be called. */
  static readonly HOOKS = [SHELL_ENTRY, ...SEGMENTS.flatMap((segment) => [segment + 0xa0, segment + 0xb0])];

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
    const { r } = board.r3000;
    if (pc === SHELL_ENTRY && waiting) {
      this.waiting = undefined;
      startExecutable(board, waiting);
    } else if (r[Reg.T1] === PUTCHAR[physical(pc)]) board.host.print(r[Reg.A0] & 0xff);
  }
}
