import { UNPLUGGED } from '../../cable';
import type { Width } from '../../core';
import type { EventId } from '../../scheduler';
import { type Device, Irq, NO_ANSWER } from '../board';
import { Io } from '../bus/io-map';
import { FLOATING, Port } from './port';
import { Receiver } from './receiver';
import { LATENCY, Mode, normalCycles, Output, Peers, Rcnt, Signal, Siocnt, Uart } from './sio';
import { type LinkBoard, Socket } from './socket';

const JOYCNT_IRQ = 1 << 6;
const JOYSTAT_FLAGS = 0x30;

/**
 * The link port as the bus sees it. With no cable in it the inputs float high, so a transfer on its own clock receives
 * ones, and one that waits for a partner (an external clock, or multiplayer, where this unit is a child) never ends.
 */
export class Serial implements Device {
  readonly socket: Socket;
  isLinked = false;
  private readonly port = new Port();
  private readonly receiver: Receiver;
  private joycnt = 0;
  private joystat = 0;
  private readonly event: EventId;

  constructor(private readonly board: LinkBoard) {
    this.receiver = new Receiver(board, this.port);
    this.event = board.scheduler.define((due) => this.receiver.finishShift(-1, due));
    this.socket = new Socket(board, this, this.receiver);
  }

  get comingInterrupts(): number {
    if (this.isLinked) return this.cableInterrupts;
    return this.port.siocnt & Siocnt.Irq && this.board.scheduler.when(this.event) !== Infinity ? 1 << Irq.Serial : 0;
  }

  /** Those that a console at the other end of a cable could raise. */
  get cableInterrupts(): number {
    const { siocnt, rcnt } = this.port;
    const isEnabled = (siocnt & Siocnt.Irq) | (rcnt & Rcnt.SiIrq) | (this.joycnt & JOYCNT_IRQ);
    return isEnabled !== 0 && !this.socket.isDead ? 1 << Irq.Serial : 0;
  }

  /** Whether there is a cable, and the program has set the port up for it. */
  get isInUse(): boolean {
    const { mode, rcnt } = this.port;
    return this.isLinked && !this.socket.isDead && (mode <= Mode.Uart || (rcnt & ~Rcnt.Pins) !== Rcnt.NotSio);
  }

  get isParentNormal32(): boolean {
    return (this.port.lines & Peers.ParentIsNormal32) !== 0;
  }

  /** Whether a load takes a byte from the UART. */
  isConsumedBy(offset: number, width: Width): boolean {
    return this.isLinked && this.port.mode === Mode.Uart && offset === (width === 32 ? Io.Siocnt : Io.Siodata8);
  }

  /** The first cycle in which a load may give something else, if no event comes. */
  stableUntil(offset: number, width: Width): number {
    if (!this.isLinked) return Infinity;
    if (this.port.uart.hasError || this.isConsumedBy(offset, width)) return 0;
    const delay = this.delayAt(offset);
    return delay === Infinity ? Infinity : this.socket.quietUntil(delay);
  }

  /** These two go around a load from any register while there is a cable. */
  beforeLoad(offset: number): void {
    if ((offset >= Io.Siomulti0 && offset < Io.Keyinput) || (offset & ~1) === Io.Rcnt)
      this.touch(this.delayAt(offset & ~1), true);
  }

  afterLoad(offset: number, width: Width): void {
    const { uart } = this.port;
    if (offset === Io.Siocnt) uart.hasError = false;
    if (this.isConsumedBy(offset, width) && uart.dropOldest()) this.socket.post(Output.ReadByte, 0);
  }

  read(offset: number): number {
    const { port } = this;
    if (offset < Io.Siocnt) return port.received[(offset - Io.Siomulti0) >> 1];
    switch (offset) {
      case Io.Siocnt:
        return port.control;
      case Io.Siodata8:
        return port.mode === Mode.Uart ? port.uart.oldest : port.data8;
      case Io.Rcnt:
        return (port.rcnt & ~Rcnt.Pins) | port.pins;
      case Io.Joycnt:
        return this.joycnt;
      case Io.Joystat:
        return this.joystat;
      default: {
        const word = offset & ~3;
        return word === Io.Rcnt || word === Io.Joycnt || word >= Io.JoyRecv ? 0 : NO_ANSWER;
      }
    }
  }

  write(offset: number, value: number, mask: number): void {
    const { port, isLinked } = this;
    if (isLinked) this.touch(offset === Io.Siocnt ? LATENCY : this.delayAt(offset), false);
    switch (offset) {
      case Io.Siomulti0:
      case Io.Siomulti1:
        if (port.mode !== Mode.Normal32) break;
        port.received[(offset - Io.Siomulti0) >> 1] = value;
        if (isLinked) this.socket.post(Output.Data32, port.data32);
        break;
      case Io.Siocnt:
        this.setControl(((port.siocnt & ~mask) | (value & mask)) & Siocnt.Writable, port.rcnt);
        if (!isLinked) this.clockAlone();
        break;
      case Io.Siodata8:
        if (isLinked) this.postData8(value, (mask & 0xff) !== 0);
        port.data8 = value;
        break;
      case Io.Rcnt:
        this.setControl(port.siocnt, value & Rcnt.Writable);
        break;
      case Io.Joycnt:
        this.joycnt = value & JOYCNT_IRQ;
        break;
      case Io.Joystat:
        this.joystat = value & JOYSTAT_FLAGS;
        break;
    }
  }

  /** A transfer that is under way starts again with a new cable, and is cut short without the old one. */
  plug(seat: number): void {
    const { port } = this;
    const { scheduler } = this.board;
    this.isLinked = seat !== UNPLUGGED;
    port.isParent = seat === 0;
    port.lines = this.isLinked ? Rcnt.Pins : FLOATING;
    port.uart.empty();
    if (this.isLinked) return scheduler.cancel(this.event);
    this.receiver.take(Signal.End, port.outcome | Siocnt.Error, scheduler.now);
    this.clockAlone();
  }

  announce(): void {
    const { port, socket } = this;
    socket.post(Output.Data8, port.data8);
    socket.post(Output.Data32, port.data32);
    socket.post(Output.Rcnt, port.rcnt);
    socket.post(Output.Siocnt, port.siocnt);
    port.isBusy = false;
    this.start(false);
  }

  /** The fewest cycles from a post to a signal that changes this register, and for which the port is not woken. */
  private delayAt(offset: number): number {
    if (offset === Io.Rcnt) return LATENCY;
    if (offset === Io.Siodata8 && this.port.mode === Mode.Multiplayer) return Infinity;
    return this.receiver.delayOf(offset === Io.Siocnt);
  }

  private touch(delay: number, isLoad: boolean): void {
    if (delay !== Infinity) this.socket.touch(delay, isLoad);
  }

  private setControl(siocnt: number, rcnt: number): void {
    const { port, socket } = this;
    const { siocnt: oldSiocnt, rcnt: oldRcnt, mode: oldMode, isShifting } = port;
    port.siocnt = siocnt;
    port.rcnt = rcnt;
    if (!this.isLinked) return;
    if (port.mode !== Mode.Multiplayer) port.isBusy = false;
    if (rcnt !== oldRcnt) socket.post(Output.Rcnt, rcnt);
    if (!this.start(isShifting) && siocnt !== oldSiocnt) socket.post(Output.Siocnt, siocnt);
    if (oldMode === Mode.Uart && (oldSiocnt & ~siocnt & Uart.Fifo || port.mode !== Mode.Uart)) {
      port.uart.empty();
      socket.post(Output.EmptyFifos, 0);
    }
  }

  /** False if the registers do not ask for a new transfer. */
  private start(wasShifting: boolean): boolean {
    const { port } = this;
    const isFreeParent = port.mode === Mode.Multiplayer && port.isParent && !port.isBusy;
    if (isFreeParent ? !(port.siocnt & Siocnt.Start) : wasShifting || !port.isShifting) return false;
    if (isFreeParent) port.beginMultiplayer();
    this.socket.post(Output.Start, port.siocnt);
    return true;
  }

  private postData8(value: number, hasLowByte: boolean): void {
    const { port, socket } = this;
    const { mode, uart } = port;
    // Only a normal transfer changes the cable's copy.
    if (value !== port.data8 || mode <= Mode.Normal32) socket.post(Output.Data8, value);
    if (mode !== Mode.Uart || !hasLowByte || !uart.hasRoom(port.siocnt)) return;
    uart.unsent++;
    socket.post(Output.SendByte, value & 0xff);
  }

  private clockAlone(): void {
    const { port, event } = this;
    const { scheduler } = this.board;
    if (!port.isShifting || !port.isMaster) scheduler.cancel(event);
    else if (scheduler.when(event) === Infinity) scheduler.after(event, normalCycles(port.mode, port.siocnt));
  }
}
