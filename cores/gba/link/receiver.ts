import type { CpuPort } from '../../core';
import type { Scheduler } from '../../scheduler';
import { Irq } from '../board';
import type { Interrupts } from '../interrupts';
import type { Port } from './port';
import { baudCycles, LATENCY, Mode, MULTIPLAYER_BITS, Rcnt, Signal, Siocnt } from './sio';

/** The vector that the CPU does not use: see `receive_image` in the BIOS. */
const RECEIVE_IMAGE = 0x14;
/** A start bit, seven of data and a stop bit. */
const FEWEST_UART_BITS = 9;
/** A child cannot know the parent's rate, nor whether its own turn will come. */
const SHORTEST_MULTIPLAYER = baudCycles(Siocnt.Baud, MULTIPLAYER_BITS);

export interface ReceiverBoard {
  readonly scheduler: Scheduler;
  readonly interrupts: Interrupts;
  readonly cpu: CpuPort;
}

/** What signals do to a port, and how soon one could. */
export class Receiver {
  constructor(
    private readonly board: ReceiverBoard,
    readonly port: Port,
  ) {}

  /** The fewest cycles from a post at any port to a signal that must come on time. Infinity if none must. */
  get notice(): number {
    const { port } = this;
    const { mode } = port;
    if (mode >= Mode.GeneralPurpose) return port.rcnt & Rcnt.SiIrq ? LATENCY : Infinity;
    if (port.isMaster) return port.isShifting || port.isBusy ? LATENCY : Infinity;
    if (!(port.siocnt & Siocnt.Irq)) return Infinity;
    if (mode === Mode.Multiplayer) return SHORTEST_MULTIPLAYER;
    if (mode === Mode.Uart) return this.shortestByte;
    return port.isShifting ? LATENCY : Infinity;
  }

  /** The same for a signal that changes the data registers, or with `isControl` SIOCNT. */
  delayOf(isControl: boolean): number {
    const { port } = this;
    if (port.mode === Mode.Uart) return this.shortestByte;
    // Only its own transfers change a master's data, and it is woken for those.
    return isControl || !port.isMaster ? LATENCY : Infinity;
  }

  /** Whether it may end a transfer or interrupt. Others can wait for the program to look. */
  isUrgent(signal: Signal): boolean {
    return signal >= Signal.End || (signal === Signal.Lines && this.port.mode === Mode.GeneralPurpose);
  }

  take(signal: Signal, value: number, cycle: number): void {
    const { port } = this;
    const { mode, uart } = port;
    if (signal === Signal.Lines) {
      const hasFallen = port.lines & ~value & Rcnt.Si;
      if (hasFallen && mode === Mode.GeneralPurpose && port.rcnt & Rcnt.SiIrq) this.raise(cycle);
      port.lines = value;
    } else if (signal === Signal.Shifted) {
      if (port.isShifting) this.finishShift(value, cycle);
    } else if (signal === Signal.Received || signal === Signal.Sent) {
      if (mode !== Mode.Uart) return;
      if (signal === Signal.Received) uart.receive(value, port.siocnt);
      else uart.unsent = Math.max(0, uart.unsent - 1);
      this.tell(cycle);
    } else if (signal === Signal.Begin) {
      if (mode === Mode.Multiplayer) port.beginMultiplayer();
    } else if (signal === Signal.AwaitImage) {
      this.awaitImage();
    } else if (port.isBusy) {
      if (signal === Signal.End) this.endMultiplayer(value, cycle);
      else port.setPair(signal === Signal.FirstPair ? 0 : 2, value);
    }
  }

  finishShift(data: number, cycle: number): void {
    const { port } = this;
    port.siocnt &= ~Siocnt.Start;
    if (port.mode === Mode.Normal32) port.setPair(0, data);
    else port.data8 = (port.data8 & ~0xff) | (data & 0xff);
    this.tell(cycle);
  }

  private get shortestByte(): number {
    return baudCycles(this.port.siocnt, FEWEST_UART_BITS);
  }

  private awaitImage(): void {
    'use javascript';
    this.board.cpu.jump(RECEIVE_IMAGE);
  }

  private endMultiplayer(outcome: number, cycle: number): void {
    const { port } = this;
    port.isBusy = false;
    port.siocnt &= ~Siocnt.Start;
    port.outcome = outcome;
    this.tell(cycle);
  }

  private tell(cycle: number): void {
    if (this.port.siocnt & Siocnt.Irq) this.raise(cycle);
  }

  private raise(cycle: number): void {
    this.board.interrupts.raise(Irq.Serial, cycle + 1);
  }
}
