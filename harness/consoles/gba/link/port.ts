import { drivenPins, Mode, modeOf, Output, Rcnt, receiveCapacity, Siocnt, Uart } from '../../../../cores/gba/link/sio';

/** One console's link port, as the cable knows it from what it has posted. */
export class Port {
  siocnt = 0;
  rcnt: number = Rcnt.NotSio;
  data8 = 0;
  data32 = 0;
  /** Whether it has set its start bit for a transfer that is yet to come. */
  isStarted = false;
  /** Normal mode: the level of SO, and the bits shifted so far by a clock that stopped too soon. */
  isSoHigh = false;
  shifted = 0;
  /** UART: what waits to be sent, when the last byte's stop bit ends, and how many bytes the program has yet to read. */
  outgoing: readonly number[] = [];
  isSending = false;
  sentBy = -Infinity;
  unread = 0;
  /** What it was last told of the others. */
  lines = -1;

  get mode(): Mode {
    return modeOf(this.siocnt, this.rcnt);
  }

  get isNormal(): boolean {
    return this.mode <= Mode.Normal32;
  }

  get isReceiving(): boolean {
    return this.mode === Mode.Uart && (this.siocnt & Uart.Receive) !== 0;
  }

  get isReadyToReceive(): boolean {
    return this.isReceiving && this.unread < receiveCapacity(this.siocnt);
  }

  /** The levels at which it leaves SC, SD and SO between transfers, as in RCNT. */
  get pins(): number {
    if (this.isNormal) return Rcnt.Sc | (this.isSoHigh ? Rcnt.So : 0);
    if (this.mode === Mode.GeneralPurpose) return drivenPins(this.rcnt);
    return this.isReadyToReceive ? Rcnt.Pins & ~Rcnt.Sd : Rcnt.Pins;
  }

  clone(): Port {
    return Object.assign(new Port(), this);
  }

  hear(output: Output, value: number): void {
    switch (output) {
      case Output.Siocnt:
        this.siocnt = value;
        // Once the start bit is up, SO stays low until the transfer is over.
        this.isSoHigh = (value & Siocnt.So) !== 0 && (this.isSoHigh || !(value & Siocnt.Start));
        if (!(value & Siocnt.Start)) this.isStarted = false;
        break;
      case Output.Rcnt:
        this.rcnt = value;
        break;
      case Output.Data8:
        this.data8 = value;
        break;
      case Output.Data32:
        this.data32 = value;
        break;
      case Output.Start:
        this.hear(Output.Siocnt, value);
        this.isStarted = true;
        this.shifted = 0;
        break;
      case Output.SendByte:
        this.outgoing = [...this.outgoing, value];
        break;
      case Output.ReadByte:
        this.unread = Math.max(0, this.unread - 1);
        break;
      case Output.EmptyFifos:
        this.outgoing = [];
        this.unread = 0;
        break;
    }
  }
}
