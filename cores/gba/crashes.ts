import type { Arm7 } from '../arm7/cpu';
import { Mode, Psr } from '../arm7/psr';
import type { CrashKind, Host } from '../core';
import { TRAP_MESSAGE } from '../trap';
import type { AddressSpace } from './bus/address-space';
import { Call } from './bios/calls';
import type { Callers } from './callers';
import { Region } from './bus/memory';

/** No program has an address here. A function that the harness calls returns to it. */
export const CALL_RETURN = 0xf0000000 | 0;
/** More zeros in a row than any compiler pads code with. */
const EMPTY_BYTES = 256;

/** The undefined instructions that GCC and LLVM use as traps, in Thumb and in ARM code. */
const TRAPS = [0xdeff, 0xdefe, 0xe7f000f0 | 0, 0xe7ffdefe | 0];

export interface CrashBoard {
  readonly host: Host;
  readonly arm7: Arm7;
  readonly space: AddressSpace;
  readonly pc: number;
  readonly inBios: boolean;
  readonly callers: Callers;
}

/** Tells the host when the program has stopped for good. The machine runs on, as hardware would. */
export class Crashes {
  /** All that follows a crash is its echo, so only the first is told. */
  crashed = false;

  constructor(private readonly board: CrashBoard) {}

  undefinedInstruction(): void {
    const { arm7, pc } = this.board;
    const opcode = this.board.space.peek(pc, arm7.thumb ? 16 : 32);
    for (const trap of TRAPS) if (opcode === trap) return this.report('undefined-instruction', TRAP_MESSAGE, pc);
    const message = arm7.thumb
      ? 'Undefined Thumb instruction: data or ARM code is being run as Thumb code'
      : 'Undefined ARM instruction: data or Thumb code is being run as ARM code';
    this.report('undefined-instruction', message, pc);
  }

  jumpToReset(): void {
    const { arm7, pc, inBios } = this.board;
    if (!inBios) this.report('bad-jump', 'Jump to address 0, as through a null function pointer', pc);
    else if (arm7.mode === Mode.Irq) this.report('bad-jump', 'An interrupt came with no handler set at 0x03007FFC', pc);
  }

  /** The pipeline may well fetch past the end of the code; it is a crash once the CPU goes there. */
  fetchFromNowhere(address: number): void {
    const { arm7, space, pc } = this.board;
    if (address === arm7.next) {
      if (address !== CALL_RETURN) this.report('bad-jump', 'Jump to an address with no memory behind it', pc);
    } else if (!space.isMapped(arm7.pc) && arm7.pc !== CALL_RETURN) {
      this.report('bad-jump', 'The code ran past the end of its memory', pc);
    }
  }

  /** Zeros are instructions that do nothing, so a CPU that has jumped into empty RAM slides on through its mirrors. */
  checkForEmptyRam(): void {
    const { arm7, space } = this.board;
    const region = arm7.next >>> 24;
    if (arm7.decoded !== 0 || (region !== Region.Ewram && region !== Region.Iwram)) return;
    for (let offset = -EMPTY_BYTES; offset < EMPTY_BYTES; offset += 4) {
      if (space.peek(arm7.next + offset, 32) !== 0) return;
    }
    this.report('bad-jump', 'The CPU is running through empty RAM: was the code copied there?', arm7.next);
  }

  /** When the BIOS halts. A plain halt ends with no handler's help, but these calls wait for a handler's word. */
  checkWait(): void {
    const { arm7, callers } = this.board;
    if (!(arm7.control & Psr.IrqDisable) || !callers.isServing(Call.IntrWait, Call.VBlankIntrWait)) return;
    this.report(
      'deadlock',
      'Waiting for an interrupt that cannot come: the CPU has them off, as in an interrupt handler',
      this.board.pc,
    );
  }

  deadlock(enabled: number): void {
    const message =
      enabled === 0
        ? 'Waiting for an interrupt that cannot come: IE enables none'
        : 'Waiting for an interrupt that cannot come: no source that IE enables is set to raise one';
    this.report('deadlock', message, this.board.pc);
  }

  private report(kind: CrashKind, message: string, pc: number): void {
    if (this.crashed) return;
    this.crashed = true;
    this.board.host.crash(kind, message, pc >>> 0);
  }
}
