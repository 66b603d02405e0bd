import type { Width } from '../../core';
import type { EventId } from '../../scheduler';
import { type Device, Irq, NO_ANSWER } from '../board';
import { Io } from '../bus/io-map';
import { baudCycles, drivenPins, Mode, modeOf, MULTIPLAYER_BITS, normalCycles } from './sio';
import { Output, Peers, Rcnt, Signal, Siocnt, Uart } from './sio';
import { type LinkBoard, Socket } from './socket';
import { UartBuffers } from './uart';

const JOYCNT_IRQ = 1 << 6;
const JOYSTAT_FLAGS = 0x30;
const FLOATING = Rcnt.Pins | Peers.AllMultiplayer;
const NO_DATA = 0xffff;
/** A start bit, seven of data and a stop bit. */
const FEWEST_UART_BITS = 9;

/**
 * The link port. With no cable in it the inputs float high, so a transfer on its own clock receives ones, and one
 * that waits for a partner (an external clock, or multiplayer, where this unit finds itself a child) never ends.
 */
export class Serial implements Device {
  readonly socket: Socket;
  isLinked = false;
  private siocnt = 0;
  private rcnt = 0;
  private readonly received = new Uint16Array(4);
  private data8 = 0;
  private joycnt = 0;
  private joystat = 0;
  /** As `Signal.Lines` last gave them. */
  private lines: number = FLOATING;
  /** Multiplayer: whether a transfer is under way, and the ID and the error flag that the last one left. */
  private isBusy = false;
  private outcome = 0;
  private readonly uart = new UartBuffers();
  private readonly event: EventId;

  constructor(private readonly board: LinkBoard) {
    this.event = board.scheduler.define((due) => this.finishShift(-1, due));
    this.socket = new Socket(board, this);
  }

  get comingInterrupts(): number {
    if (this.isLinked) return this.cableInterrupts;
    return this.siocnt & Siocnt.Irq && this.board.scheduler.when(this.event) !== Infinity ? 1 << Irq.Serial : 0;
  }

  /** Those that a console at the other end of a cable could raise. */
  get cableInterrupts(): number {
    return this.siocnt & Siocnt.Irq || this.rcnt & Rcnt.SiIrq || this.joycnt & JOYCNT_IRQ ? 1 << Irq.Serial : 0;
  }

  /** Whether there is a cable, and the program has set the port up for it. */
  get isInUse(): boolean {
    return this.isLinked && (this.mode <= Mode.Uart || (this.rcnt & ~Rcnt.Pins) !== Rcnt.NotSio);
  }

  get isParentNormal32(): boolean {
    return (this.lines & Peers.ParentIsNormal32) !== 0;
  }

  get isMaster(): boolean {
    const { mode } = this;
    if (mode === Mode.Multiplayer) return this.socket.seat === 0;
    return mode <= Mode.Normal32 && (this.siocnt & Siocnt.InternalClock) !== 0;
  }

  /** See `LinkPort`. */
  get notice(): number {
    const { mode, siocnt } = this;
    if (mode >= Mode.GeneralPurpose) return this.rcnt & Rcnt.SiIrq ? 0 : Infinity;
    if (this.isMaster) return this.isShifting || this.isBusy ? 0 : Infinity;
    if (!(siocnt & Siocnt.Irq)) return Infinity;
    if (mode === Mode.Multiplayer) return baudCycles(Siocnt.Baud, MULTIPLAYER_BITS);
    if (mode === Mode.Uart) return baudCycles(siocnt, FEWEST_UART_BITS);
    return this.isShifting ? 0 : Infinity;
  }

  private get mode(): Mode {
    return modeOf(this.siocnt, this.rcnt);
  }

  private get isShifting(): boolean {
    return this.mode <= Mode.Normal32 && (this.siocnt & Siocnt.Start) !== 0;
  }

  /** Whether a load takes a byte from the UART. */
  isConsumedBy(offset: number, width: Width): boolean {
    return this.isLinked && this.mode === Mode.Uart && offset === (width === 32 ? Io.Siocnt : Io.Siodata8);
  }

  /** The first cycle in which a load may give something else, if no event comes. */
  stableUntil(offset: number, width: Width): number {
    return this.uart.hasError || this.isConsumedBy(offset, width) ? 0 : this.socket.quietUntil;
  }

  /** These two go around a load from any register while there is a cable. */
  beforeLoad(offset: number): void {
    if (offset >= Io.Siomulti0 && offset < Io.Keyinput) this.touch((offset & ~1) === Io.Siocnt, true);
    else if ((offset & ~1) === Io.Rcnt) this.touch(true, true);
  }

  afterLoad(offset: number, width: Width): void {
    if (offset === Io.Siocnt) this.uart.hasError = false;
    if (this.isConsumedBy(offset, width) && this.uart.dropOldest()) this.socket.post(Output.ReadByte, 0);
  }

  read(offset: number): number {
    if (offset < Io.Siocnt) return this.received[(offset - Io.Siomulti0) >> 1];
    switch (offset) {
      case Io.Siocnt:
        return this.control();
      case Io.Siodata8:
        return this.mode === Mode.Uart ? this.uart.oldest : this.data8;
      case Io.Rcnt:
        return (this.rcnt & ~Rcnt.Pins) | this.pins();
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
    if (this.isLinked) this.touch(offset === Io.Siocnt || offset === Io.Rcnt, false);
    switch (offset) {
      case Io.Siomulti0:
      case Io.Siomulti1:
        if (this.mode !== Mode.Normal32) break;
        this.received[(offset - Io.Siomulti0) >> 1] = value;
        if (this.isLinked) this.postData32();
        break;
      case Io.Siocnt:
        this.setControl(((this.siocnt & ~mask) | (value & mask)) & Siocnt.Writable, this.rcnt);
        if (!this.isLinked) this.clockAlone();
        break;
      case Io.Siodata8:
        if (this.isLinked) this.postData8(value, (mask & 0xff) !== 0);
        this.data8 = value;
        break;
      case Io.Rcnt:
        this.setControl(this.siocnt, value & Rcnt.Writable);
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
  setLinked(isLinked: boolean): void {
    const { scheduler } = this.board;
    this.isLinked = isLinked;
    this.lines = isLinked ? Rcnt.Pins : FLOATING;
    this.uart.empty();
    if (isLinked) return scheduler.cancel(this.event);
    this.take(Signal.End, this.outcome | Siocnt.Error, scheduler.now);
    this.clockAlone();
  }

  announce(): void {
    this.socket.post(Output.Data8, this.data8);
    this.postData32();
    this.socket.post(Output.Rcnt, this.rcnt);
    this.socket.post(Output.Siocnt, this.siocnt);
    this.isBusy = false;
    this.start(false);
  }

  take(signal: Signal, value: number, cycle: number): void {
    const { mode, uart } = this;
    if (signal === Signal.Lines) {
      const hasFallen = this.lines & ~value & Rcnt.Si;
      if (hasFallen && mode === Mode.GeneralPurpose && this.rcnt & Rcnt.SiIrq) this.raise(cycle);
      this.lines = value;
    } else if (signal === Signal.Shifted) {
      if (this.isShifting) this.finishShift(value, cycle);
    } else if (signal === Signal.Received || signal === Signal.Sent) {
      if (mode !== Mode.Uart) return;
      if (signal === Signal.Received) uart.receive(value, this.siocnt);
      else uart.unsent = Math.max(0, uart.unsent - 1);
      this.tell(cycle);
    } else if (signal === Signal.Begin) {
      if (mode === Mode.Multiplayer) this.beginMultiplayer();
    } else if (this.isBusy) {
      if (signal === Signal.End) this.endMultiplayer(value, cycle);
      else this.setPair(signal === Signal.FirstPair ? 0 : 2, value);
    }
  }

  /** Only its own transfers change a master's data. */
  private touch(isControl: boolean, isLoad: boolean): void {
    if (isControl || !this.isMaster) this.socket.touch(isLoad);
  }

  private control(): number {
    const { mode, siocnt, lines } = this;
    if (mode === Mode.Uart) return siocnt | this.uart.status(siocnt);
    if (mode !== Mode.Multiplayer) return (siocnt & ~Siocnt.Si) | (lines & Rcnt.Si ? Siocnt.Si : 0);
    const pins = (this.isMaster ? 0 : Siocnt.Si) | (lines & Peers.AllMultiplayer ? Siocnt.Sd : 0);
    return (siocnt & ~(Siocnt.Si | Siocnt.Sd)) | pins | this.outcome | (this.isBusy ? Siocnt.Start : 0);
  }

  private pins(): number {
    const { lines } = this;
    switch (this.mode) {
      case Mode.Normal8:
      case Mode.Normal32:
        return (lines & (Rcnt.Sc | Rcnt.Si)) | (this.siocnt & Siocnt.So ? Rcnt.So : 0);
      case Mode.Multiplayer: {
        const idle = Rcnt.So | Rcnt.Sc | (this.isMaster ? 0 : Rcnt.Si);
        return (this.isBusy ? 0 : idle) | (lines & Peers.AllMultiplayer ? Rcnt.Sd : 0);
      }
      case Mode.GeneralPurpose:
        return drivenPins(this.rcnt) & (lines | (this.rcnt >> Rcnt.DirectionShift));
      case Mode.JoyBus:
        return Rcnt.Si | Rcnt.So;
      default:
        return lines & Rcnt.Pins;
    }
  }

  private setControl(siocnt: number, rcnt: number): void {
    const { siocnt: oldSiocnt, rcnt: oldRcnt, mode: oldMode, isShifting, socket } = this;
    this.siocnt = siocnt;
    this.rcnt = rcnt;
    if (!this.isLinked) return;
    if (this.mode !== Mode.Multiplayer) this.isBusy = false;
    if (rcnt !== oldRcnt) socket.post(Output.Rcnt, rcnt);
    if (!this.start(isShifting) && siocnt !== oldSiocnt) socket.post(Output.Siocnt, siocnt);
    if (oldMode === Mode.Uart && (oldSiocnt & ~siocnt & Uart.Fifo || this.mode !== Mode.Uart)) {
      this.uart.empty();
      socket.post(Output.EmptyFifos, 0);
    }
  }

  /** False if the registers do not ask for a new transfer. */
  private start(wasShifting: boolean): boolean {
    const isFreeParent = this.mode === Mode.Multiplayer && this.isMaster && !this.isBusy;
    if (isFreeParent ? !(this.siocnt & Siocnt.Start) : wasShifting || !this.isShifting) return false;
    if (isFreeParent) this.beginMultiplayer();
    this.socket.post(Output.Start, this.siocnt);
    return true;
  }

  private postData8(value: number, hasLowByte: boolean): void {
    const { mode, uart, socket } = this;
    // Only a normal transfer changes the cable's copy.
    if (value !== this.data8 || mode <= Mode.Normal32) socket.post(Output.Data8, value);
    if (mode !== Mode.Uart || !hasLowByte || !uart.hasRoom(this.siocnt)) return;
    uart.unsent++;
    socket.post(Output.SendByte, value & 0xff);
  }

  private postData32(): void {
    this.socket.post(Output.Data32, this.received[0] | (this.received[1] << 16));
  }

  private clockAlone(): void {
    const { scheduler } = this.board;
    if (!this.isShifting || !this.isMaster) scheduler.cancel(this.event);
    else if (scheduler.when(this.event) === Infinity) scheduler.after(this.event, normalCycles(this.mode, this.siocnt));
  }

  private finishShift(data: number, cycle: number): void {
    this.siocnt &= ~Siocnt.Start;
    if (this.mode === Mode.Normal32) this.setPair(0, data);
    else this.data8 = (this.data8 & ~0xff) | (data & 0xff);
    this.tell(cycle);
  }

  private beginMultiplayer(): void {
    this.isBusy = true;
    this.received.fill(NO_DATA);
  }

  private endMultiplayer(outcome: number, cycle: number): void {
    this.isBusy = false;
    this.siocnt &= ~Siocnt.Start;
    this.outcome = outcome;
    this.tell(cycle);
  }

  private setPair(first: number, word: number): void {
    this.received[first] = word;
    this.received[first + 1] = word >> 16;
  }

  private tell(cycle: number): void {
    if (this.siocnt & Siocnt.Irq) this.raise(cycle);
  }

  private raise(cycle: number): void {
    this.board.interrupts.raise(Irq.Serial, cycle + 1);
  }
}
