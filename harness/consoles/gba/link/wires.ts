import { isData, LATENCY, Mode, normalCycles, type Output, Peers, Rcnt } from '../../../../cores/gba/link/sio';
import { receiveCapacity, Signal, Siocnt, Uart } from '../../../../cores/gba/link/sio';
import { Port } from './port';
import { frameCycles, multiplayerCycles, outcomeAt, pairAt, received, sendersOf, shift, upstreamOf } from './transfers';

export { LATENCY };

export type Send = (seat: number, signal: Signal, value: number, time: number) => void;

export interface Post {
  readonly time: number;
  readonly output: Output;
  readonly value: number;
}

interface Planned {
  readonly time: number;
  readonly seat: number;
  readonly signal: Signal;
  readonly value: number;
}

/** The cable itself. It hears all ports in the order of time, and sends each the signals that follow. */
export class Wires {
  /** Whether a normal or multiplayer transfer is under way. Until it ends, nothing that a port does has an effect. */
  isBusy = false;
  busyUntil = 0;
  /** What the master sent in the first transfer: in normal mode, the lower half. */
  firstWord: number | undefined;
  private ports: readonly Port[];
  /** Earliest first. */
  private planned: Planned[] = [];
  /** How many of those were sent ahead of their time. */
  private sent = 0;
  /** Whether the store that is being heard has done more than set data. */
  private isStirred = false;

  constructor(
    players: number,
    private readonly send: Send,
  ) {
    this.ports = Array.from({ length: players }, () => new Port());
  }

  /** When `goOn` is next to be called. */
  get nextTime(): number {
    return this.planned.length > 0 ? this.planned[0].time - LATENCY : Infinity;
  }

  /** The time of the first signal that is planned and not sent. */
  get nextUnsent(): number {
    return this.sent < this.planned.length ? this.planned[this.sent].time : Infinity;
  }

  clone(send: Send): Wires {
    const ports = this.ports.map((port) => port.clone());
    return Object.assign(new Wires(0, send), this, { send, ports, planned: this.planned.slice() });
  }

  /** One store may be several posts, such as a start and its data; the wires go by all of them. */
  hear(seat: number, { output, value, time }: Post, isLastOfStore: boolean): void {
    this.ports[seat].hear(output, value);
    this.isStirred ||= !isData(output);
    if (!isLastOfStore || !this.isStirred) return;
    this.isStirred = false;
    this.react(time);
  }

  goOn(): void {
    const { planned } = this;
    const { time } = planned[0];
    this.sendUpTo(time);
    for (; planned.length > 0 && planned[0].time === time; this.sent--) {
      const { seat, signal } = planned.shift() as Planned;
      const port = this.ports[seat];
      if (signal === Signal.Shifted) port.isSoHigh = (port.siocnt & Siocnt.So) !== 0;
      if (signal === Signal.Sent) port.isSending = false;
      if (signal === Signal.Received) port.unread = Math.min(port.unread + 1, receiveCapacity(port.siocnt));
    }
    this.isBusy &&= time < this.busyUntil;
    this.react(time - LATENCY);
  }

  private react(time: number): void {
    const { ports } = this;
    for (let seat = 0; seat < ports.length && !this.isBusy; seat++) {
      const port = ports[seat];
      if (port.mode === Mode.Uart) this.sendByte(seat, time);
      else if (!port.isStarted) continue;
      else if (port.isNormal && port.siocnt & Siocnt.InternalClock) this.startNormal(port, time);
      else if (port.mode === Mode.Multiplayer && seat === 0) this.startMultiplayer(time);
    }
    // Nothing can come in between, so no console need wait for the others to learn how its transfer ends.
    if (this.isBusy) return this.sendUpTo(this.busyUntil);
    for (let seat = 0; seat < ports.length; seat++) {
      const lines = this.linesAt(seat);
      if (lines !== ports[seat].lines) this.send(seat, Signal.Lines, (ports[seat].lines = lines), time + LATENCY);
    }
  }

  private sendUpTo(last: number): void {
    while (this.nextUnsent <= last) {
      const { seat, signal, value, time } = this.planned[this.sent++];
      this.send(seat, signal, value, time);
    }
  }

  /** SC and SD are common to all, and any port can pull them low. A UART's cable crosses them. */
  private linesAt(seat: number): number {
    const { ports } = this;
    let lines = Rcnt.Pins | Peers.AllMultiplayer | (ports[0].mode === Mode.Normal32 ? Peers.ParentIsNormal32 : 0);
    for (let other = 0; other < ports.length; other++) {
      if (other === seat) continue;
      const { mode, pins } = ports[other];
      if (mode !== Mode.Multiplayer) lines &= ~Peers.AllMultiplayer;
      if (mode !== Mode.Uart) lines &= pins | ~(Rcnt.Sc | Rcnt.Sd);
      else if (!(pins & Rcnt.Sd)) lines &= ~Rcnt.Sc;
    }
    const upstream = upstreamOf(seat, ports.length);
    return upstream >= 0 && ports[upstream].pins & Rcnt.So ? lines : lines & ~Rcnt.Si;
  }

  private startNormal(master: Port, time: number): void {
    this.firstWord ??= master.data32 & 0xffff;
    const end = this.occupy(time + normalCycles(master.mode, master.siocnt));
    for (const seat of shift(this.ports, master)) {
      const port = this.ports[seat];
      port.isStarted = false;
      this.plan(end, seat, Signal.Shifted, port.mode === Mode.Normal8 ? port.data8 : port.data32);
    }
  }

  private startMultiplayer(time: number): void {
    const { ports } = this;
    const senders = sendersOf(ports);
    const end = this.occupy(time + multiplayerCycles(ports[0], senders));
    ports[0].isStarted = false;
    this.firstWord ??= ports[0].data8;
    for (let seat = 0; seat < ports.length; seat++) {
      if (ports[seat].mode !== Mode.Multiplayer) continue;
      if (seat > 0) this.send(seat, Signal.Begin, 0, time + LATENCY);
      this.plan(end, seat, Signal.FirstPair, pairAt(ports, senders, seat, 0));
      if (ports.length > 2) this.plan(end, seat, Signal.SecondPair, pairAt(ports, senders, seat, 2));
      this.plan(end, seat, Signal.End, outcomeAt(ports, senders, seat));
    }
  }

  private sendByte(seat: number, time: number): void {
    const { ports } = this;
    const port = ports[seat];
    if (port.isSending || port.outgoing.length === 0 || !(port.siocnt & Uart.Send)) return;
    const to = ports.findIndex((_, other) => upstreamOf(other, ports.length) === seat);
    if (port.siocnt & Uart.Cts && !(to >= 0 && ports[to].isReadyToReceive)) return;
    const [byte, ...rest] = port.outgoing;
    const start = Math.max(time, port.sentBy);
    if (to >= 0 && ports[to].isReceiving)
      this.plan(start + frameCycles(ports[to].siocnt), to, Signal.Received, received(byte, port, ports[to]));
    port.outgoing = rest;
    port.isSending = true;
    port.sentBy = start + frameCycles(port.siocnt);
    this.plan(port.sentBy, seat, Signal.Sent, 0);
  }

  private occupy(until: number): number {
    this.isBusy = true;
    return (this.busyUntil = until);
  }

  private plan(time: number, seat: number, signal: Signal, value: number): void {
    const { planned } = this;
    let index = planned.length;
    for (; index > 0 && planned[index - 1].time > time; index--) planned[index] = planned[index - 1];
    planned[index] = { time, seat, signal, value };
  }
}
