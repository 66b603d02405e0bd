import type { EventId } from '../../scheduler';
import { type Board, Irq } from '../board';
import { CARD_ADDRESS, MemoryCard } from './memory-card';
import { Pad, PAD_ADDRESS } from './pad';
import { HIGH_Z, type Peripheral } from './peripheral';
import { Control, SerialUnit, Status } from './serial-unit';

const MODE_MASK = 0x13f;
const CONTROL_MASK = 0x3faf;
/** About three microseconds. */
const ACKNOWLEDGE_WIDTH = 100;
const NOBODY = -1;

/** The synchronous bus of the two controller ports, with room for a pad and a memory card in each. */
export class Sio0 extends SerialUnit {
  readonly pads = [new Pad(), new Pad()];
  readonly cards: readonly MemoryCard[];
  /** Bytes exchanged since /CS fell. */
  private position = 0;
  /** The pads, and then the cards. */
  private readonly peripherals: readonly Peripheral[];
  /** Which of those the transfer is for. */
  private listener = NOBODY;
  private acknowledging = false;
  private readonly acknowledgeEdge: EventId;

  constructor(board: Board) {
    super(board, Irq.Sio0, MODE_MASK, CONTROL_MASK);
    this.cards = this.pads.map((_, port) => new MemoryCard(board.host, port));
    this.peripherals = [...this.pads, ...this.cards];
    this.acknowledgeEdge = board.scheduler.define((due) => this.toggleAcknowledge(due));
  }

  /** It is being pulled out, and hears no more of a transfer that is under way. */
  cutOff(peripheral: Peripheral): void {
    if (this.peripherals[this.listener] === peripheral) this.hangUp();
  }

  protected get framingBits(): number {
    return 0;
  }

  protected get inputLines(): number {
    return this.acknowledging ? Status.Dsr : 0;
  }

  protected override deselect(): void {
    this.position = 0;
    this.hangUp();
  }

  protected deliver(byte: number, cycle: number): void {
    if (this.control & Control.Dtr) this.receive(this.exchange(byte, cycle));
    else if (this.control & Control.RxEnable) this.receive(HIGH_Z);
    this.control &= ~Control.RxEnable;
  }

  private hangUp(): void {
    this.listener = NOBODY;
    this.acknowledging = false;
    this.board.scheduler.cancel(this.acknowledgeEdge);
  }

  private exchange(byte: number, cycle: number): number {
    const position = this.position++;
    if (position === 0) {
      const port = this.control & Control.Port ? 1 : 0;
      this.listener = byte === PAD_ADDRESS ? port : byte === CARD_ADDRESS ? this.pads.length + port : NOBODY;
      if (byte === PAD_ADDRESS && !this.pads[port].isPresent) this.pads[port].wasPolled = true;
    }
    if (this.listener === NOBODY) return HIGH_Z;
    const listener = this.peripherals[this.listener];
    const reply = position === 0 ? HIGH_Z : listener.exchange(position, byte) | 0;
    const delay = listener.acknowledgeDelay(position);
    if (delay === 0) this.listener = NOBODY;
    else {
      this.acknowledging = false;
      this.board.scheduler.at(this.acknowledgeEdge, cycle + delay);
    }
    return reply;
  }

  private toggleAcknowledge(cycle: number): void {
    this.acknowledging = !this.acknowledging;
    if (this.acknowledging) this.board.scheduler.at(this.acknowledgeEdge, cycle + ACKNOWLEDGE_WIDTH);
    this.updateIrq();
  }
}
