import type { Disc } from '../../disc';
import { Reg } from '../../r3000/registers';
import { notState } from '../../state';
import type { Kernel, KernelBoard } from '../board';
import type { Sio0 } from '../sio/sio0';
import { findCaller, isInKernel } from './callers';
import { callsBesides } from './calls';
import { CARDS } from './cards';
import { CD_INTERRUPT_HANDLERS } from './cd-interrupts';
import { Context, FLOW } from './context';
import { EVENTS } from './events';
import { EXCEPTIONS } from './exceptions';
import { DEFAULT_CONFIGURATION, readBootProgram } from './executable';
import { CARD_DEVICE } from './files/card-device';
import { CD_DEVICE } from './files/cd-device';
import { DEVICES } from './files/devices';
import { FILES } from './files/files';
import { TTY } from './files/tty';
import { FONT } from './font';
import { GPU } from './gpu';
import { HEAP } from './heap';
import { INTERRUPTS } from './interrupts';
import { JUMPS } from './libc/jumps';
import { MEMORY } from './libc/memory';
import { NUMBERS } from './libc/numbers';
import { SEARCH } from './libc/search';
import { STRINGS } from './libc/strings';
import { PADS } from './pads';
import { PROGRAMS } from './programs';
import { type Stub, Stubs } from './routine';
import { fillRom, startFromDisc, startKernel, SYSTEM } from './system';
import { THREADS } from './threads';

const SERVICES = [
  ...[FLOW, SYSTEM, PROGRAMS, EXCEPTIONS, INTERRUPTS, EVENTS, THREADS, HEAP, PADS, CARDS, GPU, FONT],
  ...[MEMORY, STRINGS, NUMBERS, SEARCH, JUMPS],
  ...[FILES, DEVICES, TTY, CARD_DEVICE, CD_DEVICE, CD_INTERRUPT_HANDLERS],
];

/** For a trap's opcode met in data. */
const UNDEFINED: Stub = {
  name: '',
  isStep: false,
  run: (k: Context) => k.crash('undefined-instruction', 'Undefined instruction'),
};

/** Our replacement for the console's kernel, written from psx-spx's description of it. */
export class ReplacementKernel implements Kernel {
  private readonly context: Context;

  constructor(board: KernelBoard, sio0: Sio0, disc: Disc | undefined) {
    const stubs = notState(new Stubs([...SERVICES, callsBesides(SERVICES)]));
    this.context = new Context(board, stubs, sio0, disc && notState(disc));
    fillRom(this.context);
  }

  /** Before an executable is placed in memory. */
  start(): void {
    startKernel(this.context, DEFAULT_CONFIGURATION);
  }

  /** Throws an Error that gives the cause if the disc would not boot. */
  boot(disc: Disc): void {
    this.context.board.r3000.jump(startFromDisc(this.context, readBootProgram(disc)));
  }

  trap(number: number): void {
    this.context.enter(this.context.stubs.all[number] ?? UNDEFINED);
  }

  get isRunning(): boolean {
    return isInKernel(this.context);
  }

  get callerPc(): number | undefined {
    return isInKernel(this.context) ? findCaller(this.context).pc >>> 0 : undefined;
  }

  callerRegisters(): number[] | undefined {
    const { r, cop0 } = this.context.board.r3000;
    if (!isInKernel(this.context)) return undefined;
    const { pc, registers } = findCaller(this.context);
    return [...registers, cop0.sr, r[Reg.Lo], r[Reg.Hi], cop0.badVaddr, cop0.cause, pc].map((value) => value >>> 0);
  }
}
