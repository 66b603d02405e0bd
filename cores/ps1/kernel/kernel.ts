import type { Disc } from '../../disc';
import { Reg } from '../../r3000/registers';
import { notState } from '../../state';
import type { Kernel, KernelBoard } from '../board';
import type { Drive } from '../cdrom/drive';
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
import { Stubs } from './routine';
import { fillRom, startFromDisc, startKernel, SYSTEM } from './system';
import { THREADS } from './threads';

const SERVICES = [
  ...[FLOW, SYSTEM, PROGRAMS, EXCEPTIONS, INTERRUPTS, EVENTS, THREADS, HEAP, PADS, CARDS, GPU, FONT],
  ...[MEMORY, STRINGS, NUMBERS, SEARCH, JUMPS],
  ...[FILES, DEVICES, TTY, CARD_DEVICE, CD_DEVICE, CD_INTERRUPT_HANDLERS],
];

let stubs: Stubs | undefined;

/** Our replacement for the console's kernel, written from psx-spx's description of it. */
export class ReplacementKernel implements Kernel {
  readonly context: Context;
  private readonly unwound = notState(new Int32Array(Reg.Ra + 1));

  constructor(board: KernelBoard, sio0: Sio0, drive: Drive) {
    stubs ??= notState(new Stubs([...SERVICES, callsBesides(SERVICES)]));
    this.context = new Context(board, stubs, sio0, drive);
  }

  /** Before an executable is placed in memory. */
  start(): void {
    fillRom(this.context);
    startKernel(this.context, DEFAULT_CONFIGURATION);
  }

  /** Throws an Error that gives the cause if the disc would not boot. */
  boot(disc: Disc): void {
    fillRom(this.context);
    this.context.board.r3000.jump(startFromDisc(this.context, readBootProgram(disc)));
  }

  trap(number: number): void {
    this.context.serve(number);
  }

  get isRunning(): boolean {
    return isInKernel(this.context);
  }

  get callerPc(): number {
    return findCaller(this.context, this.unwound);
  }

  get callersStack(): number {
    findCaller(this.context, this.unwound);
    return this.unwound[Reg.Sp];
  }

  /** So that a function of the program's can be called from wherever the kernel is. */
  adoptCallersStack(): void {
    const { context, unwound } = this;
    findCaller(context, unwound);
    context.r[Reg.Gp] = unwound[Reg.Gp];
    context.r[Reg.Sp] = unwound[Reg.Sp];
  }

  callerRegisters(): number[] {
    const { r, cop0 } = this.context.board.r3000;
    const pc = this.callerPc;
    return [...this.unwound, cop0.sr, r[Reg.Lo], r[Reg.Hi], cop0.badVaddr, cop0.cause, pc].map((value) => value >>> 0);
  }
}
