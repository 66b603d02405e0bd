import { drivenPins, Mode, modeOf, Peers, Rcnt, Siocnt } from './sio';
import { UartBuffers } from './uart';

/** The pins of a port with no cable in it. */
export const FLOATING = Rcnt.Pins | Peers.AllMultiplayer;
const NO_DATA = 0xffff;

/** What the link port's registers hold, and what they show in each mode. */
export class Port {
  siocnt = 0;
  rcnt = 0;
  /** SIOMULTI0 to 3; the first two are also SIODATA32. */
  readonly received = new Uint16Array(4);
  data8 = 0;
  readonly uart = new UartBuffers();
  /** As `Signal.Lines` last gave them. */
  lines: number = FLOATING;
  isParent = false;
  /** Multiplayer: whether a transfer is under way, and the ID and the error flag that the last one left. */
  isBusy = false;
  outcome = 0;

  get mode(): Mode {
    return modeOf(this.siocnt, this.rcnt);
  }

  /** Whether it drives the clock. */
  get isMaster(): boolean {
    const { mode } = this;
    if (mode === Mode.Multiplayer) return this.isParent;
    return mode <= Mode.Normal32 && (this.siocnt & Siocnt.InternalClock) !== 0;
  }

  get isShifting(): boolean {
    return this.mode <= Mode.Normal32 && (this.siocnt & Siocnt.Start) !== 0;
  }

  /** SIOCNT as it reads. */
  get control(): number {
    const { mode, siocnt, lines } = this;
    if (mode === Mode.Uart) return siocnt | this.uart.status(siocnt);
    if (mode !== Mode.Multiplayer) return (siocnt & ~Siocnt.Si) | (lines & Rcnt.Si ? Siocnt.Si : 0);
    const pins = (this.isParent ? 0 : Siocnt.Si) | (lines & Peers.AllMultiplayer ? Siocnt.Sd : 0);
    return (siocnt & ~(Siocnt.Si | Siocnt.Sd)) | pins | this.outcome | (this.isBusy ? Siocnt.Start : 0);
  }

  /** The low bits of RCNT. */
  get pins(): number {
    const { lines } = this;
    switch (this.mode) {
      case Mode.Normal8:
      case Mode.Normal32:
        return (lines & (Rcnt.Sc | Rcnt.Si)) | (this.siocnt & Siocnt.So ? Rcnt.So : 0);
      case Mode.Multiplayer: {
        const idle = Rcnt.So | Rcnt.Sc | (this.isParent ? 0 : Rcnt.Si);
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

  get data32(): number {
    return this.received[0] | (this.received[1] << 16);
  }

  setPair(first: number, word: number): void {
    this.received[first] = word;
    this.received[first + 1] = word >> 16;
  }

  beginMultiplayer(): void {
    this.isBusy = true;
    this.received.fill(NO_DATA);
  }
}
