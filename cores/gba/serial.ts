import type { EventId, Scheduler } from '../scheduler';
import { type Device, Irq, NO_ANSWER } from './board';
import type { Interrupts } from './interrupts';
import { Io } from './bus/io-map';

const enum Mode {
  Normal8,
  Normal32,
  Multiplayer,
  Uart,
  GeneralPurpose,
  JoyBus,
}

const enum Siocnt {
  InternalClock = 1 << 0,
  Fast = 1 << 1,
  /** The SI pin, which is pulled high. */
  Si = 1 << 2,
  /** Normal mode: the level of SO between transfers. Multiplayer: the SD pin. */
  Bit3 = 1 << 3,
  UartReceiveEmpty = 1 << 5,
  Start = 1 << 7,
  Irq = 1 << 14,
  Writable = 0x7f8f,
}

const enum Rcnt {
  Sc = 1 << 0,
  Sd = 1 << 1,
  Si = 1 << 2,
  So = 1 << 3,
  Pins = 0xf,
  JoyBus = 1 << 14,
  NotSio = 1 << 15,
  Writable = 0xc1ff,
}

const JOYCNT_IRQ = 1 << 6;
const JOYSTAT_FLAGS = 0x30;
const FAST_BIT_CYCLES = 8;
const SLOW_BIT_CYCLES = 64;
/** Fitted to alyosha's `serial_time` tests. */
const START_CYCLES = 6;

/**
 * The link port with no cable in it. Its inputs float high, so a transfer on its own clock receives ones, and one
 * that waits for a partner (an external clock, or multiplayer, where this unit finds itself a child) never ends.
 */
export class Serial implements Device {
  private siocnt = 0;
  private rcnt = 0;
  private readonly received = new Uint16Array(2);
  private data8 = 0;
  private joycnt = 0;
  private joystat = 0;
  private readonly event: EventId;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly interrupts: Interrupts,
  ) {
    this.event = scheduler.define((due) => this.finish(due));
  }

  get comingInterrupts(): number {
    return this.siocnt & Siocnt.Irq && this.scheduler.when(this.event) !== Infinity ? 1 << Irq.Serial : 0;
  }

  /** Those that a console at the other end of a cable could raise. */
  get cableInterrupts(): number {
    return this.siocnt & Siocnt.Irq || this.joycnt & JOYCNT_IRQ ? 1 << Irq.Serial : 0;
  }

  private get mode(): Mode {
    if (this.rcnt & Rcnt.NotSio) return this.rcnt & Rcnt.JoyBus ? Mode.JoyBus : Mode.GeneralPurpose;
    return (this.siocnt >> 12) & 3;
  }

  read(offset: number): number {
    switch (offset) {
      case Io.Siomulti0:
      case Io.Siomulti1:
        return this.received[(offset - Io.Siomulti0) >> 1];
      case Io.Siocnt:
        return this.siocnt | this.status();
      case Io.Siodata8:
        return this.mode === Mode.Uart ? 0 : this.data8;
      case Io.Rcnt:
        return (this.rcnt & ~Rcnt.Pins) | this.pins();
      case Io.Joycnt:
        return this.joycnt;
      case Io.Joystat:
        return this.joystat;
      default: {
        const word = offset & ~3;
        return word === Io.Siomulti2 || word === Io.Rcnt || word === Io.Joycnt || word >= Io.JoyRecv ? 0 : NO_ANSWER;
      }
    }
  }

  write(offset: number, value: number, mask: number): void {
    switch (offset) {
      case Io.Siomulti0:
      case Io.Siomulti1:
        if (this.mode === Mode.Normal32) this.received[(offset - Io.Siomulti0) >> 1] = value;
        break;
      case Io.Siocnt:
        this.setControl((this.siocnt & ~mask) | (value & mask));
        break;
      case Io.Siodata8:
        this.data8 = value;
        break;
      case Io.Rcnt:
        this.rcnt = value & Rcnt.Writable;
        break;
      case Io.Joycnt:
        this.joycnt = value & JOYCNT_IRQ;
        break;
      case Io.Joystat:
        this.joystat = value & JOYSTAT_FLAGS;
        break;
    }
  }

  private status(): number {
    const { mode } = this;
    if (mode === Mode.Uart) return Siocnt.UartReceiveEmpty;
    return mode === Mode.Multiplayer ? Siocnt.Si | Siocnt.Bit3 : Siocnt.Si;
  }

  private pins(): number {
    switch (this.mode) {
      case Mode.Normal8:
      case Mode.Normal32:
        return Rcnt.Sc | Rcnt.Si | (this.siocnt & Siocnt.Bit3 ? Rcnt.So : 0);
      case Mode.GeneralPurpose:
        return (this.rcnt | ~(this.rcnt >> 4)) & Rcnt.Pins;
      case Mode.JoyBus:
        return Rcnt.Si | Rcnt.So;
      default:
        return Rcnt.Pins;
    }
  }

  private setControl(value: number): void {
    this.siocnt = value & Siocnt.Writable;
    const { mode, scheduler } = this;
    const clocks = mode <= Mode.Normal32 && value & Siocnt.InternalClock && value & Siocnt.Start;
    if (!clocks) return scheduler.cancel(this.event);
    if (scheduler.when(this.event) !== Infinity) return;
    const bitCycles = value & Siocnt.Fast ? FAST_BIT_CYCLES : SLOW_BIT_CYCLES;
    scheduler.after(this.event, START_CYCLES + (mode === Mode.Normal8 ? 8 : 32) * bitCycles);
  }

  private finish(cycle: number): void {
    this.siocnt &= ~Siocnt.Start;
    if (this.mode === Mode.Normal32) this.received.fill(0xffff);
    else this.data8 |= 0xff;
    if (this.siocnt & Siocnt.Irq) this.interrupts.raise(Irq.Serial, cycle + 1);
  }
}
