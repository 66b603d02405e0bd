import type { EventId } from '../../scheduler';
import { type Board, Irq } from '../board';
import { Delay } from './timing';

export const enum Interrupt {
  DataReady = 1,
  Complete,
  Acknowledge,
  DataEnd,
  Error,
}

export interface Sector {
  readonly number: number;
  readonly data: Uint8Array;
}

export interface Response {
  readonly interrupt: Interrupt;
  readonly bytes: readonly number[];
  /** What a `DataReady` offers. */
  readonly sector?: Sector;
}

const FIFO_SIZE = 16;
const FLAGS = 0x1f;
const NO_COMMAND = -1;

/**
 * The decoder's end of the talk with the drive's microcontroller. It shows one response at a time; behind that, one
 * completion and one sector can wait, and a newer one takes the older one's place.
 */
export class Mailbox {
  flags = 0;
  /** The mask of interrupts. */
  enabled = FLAGS;
  /** The sector that was offered last. */
  offered: Sector | undefined = undefined;
  private readonly parameters = new Uint8Array(FIFO_SIZE);
  private parameterCount = 0;
  /** Past its end the result is zeros, and after 16 bytes it repeats. */
  private readonly result = new Uint8Array(FIFO_SIZE);
  private resultLength = 0;
  private resultPosition = 0;
  private command = NO_COMMAND;
  private waitingCompletion: Response | undefined = undefined;
  private waitingData: Response | undefined = undefined;
  private readonly commandDue: EventId;
  private readonly nextDue: EventId;
  private readonly irqDue: EventId;

  constructor(
    private readonly board: Board,
    private readonly execute: (command: number, parameters: number[]) => Response | undefined,
  ) {
    this.commandDue = board.scheduler.define(() => this.showNext());
    this.nextDue = board.scheduler.define(() => this.showNext());
    this.irqDue = board.scheduler.define(() => board.raise(Irq.Cdrom));
  }

  get isBusy(): boolean {
    return this.command !== NO_COMMAND;
  }

  get hasParameters(): boolean {
    return this.parameterCount > 0;
  }

  get hasRoom(): boolean {
    return this.parameterCount < FIFO_SIZE;
  }

  get hasResult(): boolean {
    return this.resultPosition < this.resultLength;
  }

  get resultByte(): number {
    return this.result[this.resultPosition % FIFO_SIZE];
  }

  skipResultByte(): void {
    this.resultPosition++;
  }

  addParameter(byte: number): void {
    if (this.hasRoom) this.parameters[this.parameterCount++] = byte;
  }

  clearParameters(): void {
    this.parameterCount = 0;
  }

  /** A command that has not been taken yet is lost. */
  send(command: number, delay: number): void {
    this.command = command;
    this.board.scheduler.after(this.commandDue, delay);
  }

  setMask(mask: number): void {
    this.setLine(this.flags, mask & FLAGS);
  }

  acknowledge(flags: number): void {
    const { scheduler } = this.board;
    if (scheduler.when(this.irqDue) !== Infinity) scheduler.after(this.irqDue, 0);
    const hadInterrupt = this.flags !== 0;
    this.flags &= ~flags;
    if (hadInterrupt && this.flags === 0) scheduler.after(this.nextDue, Delay.NextInterrupt);
  }

  post(response: Response): void {
    if (response.interrupt === Interrupt.DataReady) this.waitingData = response;
    else this.waitingCompletion = response;
    this.showNext();
  }

  dropWaitingData(): void {
    this.waitingData = undefined;
  }

  private showNext(): void {
    'use javascript';
    const { scheduler } = this.board;
    if (this.flags !== 0 || scheduler.when(this.nextDue) !== Infinity) return;
    const response = this.takeNext(scheduler.when(this.commandDue) === Infinity);
    if (!response) return;
    this.result.fill(0).set(response.bytes.slice(0, FIFO_SIZE));
    this.resultLength = response.bytes.length;
    this.resultPosition = 0;
    this.offered = response.sector ?? this.offered;
    this.setLine(response.interrupt, this.enabled);
  }

  private takeNext(commandIsDue: boolean): Response | undefined {
    const { command, waitingCompletion, waitingData } = this;
    if (this.isBusy && commandIsDue) {
      const parameters = [...this.parameters.subarray(0, this.parameterCount)];
      this.command = NO_COMMAND;
      this.clearParameters();
      return this.execute(command, parameters) ?? this.takeNext(false);
    }
    if (waitingData) this.waitingData = undefined;
    else this.waitingCompletion = undefined;
    return waitingData ?? waitingCompletion;
  }

  private setLine(flags: number, mask: number): void {
    if (!(this.flags & this.enabled) && flags & mask) this.board.scheduler.after(this.irqDue, Delay.Irq);
    this.flags = flags;
    this.enabled = mask;
  }
}
