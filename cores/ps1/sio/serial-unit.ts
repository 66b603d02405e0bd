import type { EventId } from '../../scheduler';
import type { Board, Irq } from '../board';

/** Offsets in a unit's 16 bytes. */
const enum Register {
  Data = 0x0,
  Status = 0x4,
  Mode = 0x8,
  Control = 0xa,
  Baud = 0xe,
}
const REGISTER_MASK = 0xe;

export const enum Status {
  TxReady = 1 << 0,
  RxReady = 1 << 1,
  TxIdle = 1 << 2,
  Dsr = 1 << 7,
  Cts = 1 << 8,
  Irq = 1 << 9,
}

export const enum Control {
  TxEnable = 1 << 0,
  Dtr = 1 << 1,
  RxEnable = 1 << 2,
  Acknowledge = 1 << 4,
  Reset = 1 << 6,
  TxIrq = 1 << 10,
  RxIrq = 1 << 11,
  DsrIrq = 1 << 12,
  Port = 1 << 13,
}
const SELECTION = Control.Dtr | Control.Port;
const RX_IRQ_MODE_SHIFT = 8;

export const enum Mode {
  Factor = 3 << 0,
  LengthShift = 2,
  Parity = 1 << 4,
  TwoStopBits = 3 << 6,
}
const BAUD_FACTORS = [1, 1, 16, 64];
const MIN_CHARACTER_BITS = 5;

const RX_FIFO_SIZE = 8;
const NONE = -1;

/** What SIO0 and SIO1 have in common: the registers, a byte waiting behind the one being sent, and the RX FIFO. */
export abstract class SerialUnit {
  protected mode = 0;
  protected control = 0;
  private baud = 0;
  private irqFlag = false;
  private waiting = NONE;
  private shifting = NONE;
  private readonly received = new Uint8Array(RX_FIFO_SIZE);
  private receivedCount = 0;
  private lastReceived = 0xff;
  private readonly sent: EventId;

  constructor(
    protected readonly board: Board,
    private readonly irq: Irq,
    private readonly modeMask: number,
    private readonly controlMask: number,
  ) {
    this.sent = board.scheduler.define((due) => this.finishByte(due));
  }

  /** Bits on the wire for each character, besides its data and parity. */
  protected abstract get framingBits(): number;
  /** The DSR and CTS bits of the status. */
  protected abstract get inputLines(): number;
  protected abstract deliver(byte: number, cycle: number): void;

  read(address: number): number {
    const value = this.peek(address);
    if ((address & REGISTER_MASK) === Register.Data && this.receivedCount > 0) {
      this.received.copyWithin(0, 1);
      this.receivedCount--;
    }
    return value;
  }

  peek(address: number): number {
    switch (address & REGISTER_MASK) {
      case Register.Data:
        return this.receivedAt(0) | (this.receivedAt(1) << 8);
      case Register.Status:
        return this.status();
      case Register.Mode:
        return this.mode;
      case Register.Control:
        return this.control;
      case Register.Baud:
        return this.baud;
      default:
        return 0;
    }
  }

  write(address: number, value: number): void {
    switch (address & REGISTER_MASK) {
      case Register.Data:
        return this.send(value & 0xff);
      case Register.Mode:
        this.mode = value & this.modeMask;
        return;
      case Register.Control:
        return this.setControl(value);
      case Register.Baud:
        this.baud = value & 0xffff;
    }
  }

  /** Only events change the registers: the baud timer in the top of the status reads as zero. */
  stableUntil(address: number): number {
    return (address & REGISTER_MASK) === Register.Data ? 0 : Infinity;
  }

  protected send(byte: number): void {
    this.waiting = byte;
    this.startByte(this.board.scheduler.now);
  }

  /** The unit is reset, or /CS changes. */
  protected deselect(): void {
    // Only SIO0 has anything that listens to it.
  }

  private setControl(value: number): void {
    if (value & Control.Reset || (value ^ this.control) & SELECTION) this.deselect();
    if (value & Control.Reset) {
      this.board.scheduler.cancel(this.sent);
      this.waiting = this.shifting = NONE;
      this.receivedCount = this.mode = this.control = 0;
      this.irqFlag = false;
      return;
    }
    if (value & Control.Acknowledge) this.irqFlag = false;
    this.control = value & this.controlMask;
    this.startByte(this.board.scheduler.now);
  }

  protected receive(byte: number): void {
    this.receivedCount = Math.min(this.receivedCount + 1, RX_FIFO_SIZE);
    this.received[this.receivedCount - 1] = this.lastReceived = byte;
  }

  protected updateIrq(): void {
    if (this.irqFlag) return;
    const { control } = this;
    this.irqFlag =
      (!!(control & Control.TxIrq) && this.waiting === NONE) ||
      (!!(control & Control.RxIrq) && this.receivedCount >= 1 << ((control >> RX_IRQ_MODE_SHIFT) & 3)) ||
      (!!(control & Control.DsrIrq) && !!(this.inputLines & Status.Dsr));
    if (this.irqFlag) this.board.raise(this.irq);
  }

  private receivedAt(index: number): number {
    return index < this.receivedCount ? this.received[index] : this.lastReceived;
  }

  private status(): number {
    return (
      (this.waiting === NONE ? Status.TxReady : 0) |
      (this.receivedCount > 0 ? Status.RxReady : 0) |
      (this.waiting === NONE && this.shifting === NONE ? Status.TxIdle : 0) |
      (this.irqFlag ? Status.Irq : 0) |
      this.inputLines
    );
  }

  private startByte(cycle: number): void {
    if (this.waiting !== NONE && this.shifting === NONE && this.control & Control.TxEnable) {
      const { mode } = this;
      const factor = BAUD_FACTORS[mode & Mode.Factor];
      const dataBits = MIN_CHARACTER_BITS + ((mode >> Mode.LengthShift) & 3);
      const bits = dataBits + (mode & Mode.Parity ? 1 : 0) + this.framingBits;
      this.shifting = this.waiting;
      this.waiting = NONE;
      this.board.scheduler.at(this.sent, cycle + bits * Math.max((this.baud * factor) & ~1, factor));
    }
    this.updateIrq();
  }

  private finishByte(cycle: number): void {
    const byte = this.shifting;
    this.shifting = NONE;
    this.deliver(byte, cycle);
    this.startByte(cycle);
  }
}
