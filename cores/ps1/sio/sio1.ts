import { type Board, Irq } from '../board';
import { Mode, SerialUnit, Status } from './serial-unit';

const MODE_MASK = 0xff;
const CONTROL_MASK = 0x1faf;

/** The serial port, wired to a terminal that is always ready and never types: what is sent goes to the log. */
export class Sio1 extends SerialUnit {
  bytesSent = 0;

  constructor(board: Board) {
    super(board, Irq.Sio1, MODE_MASK, CONTROL_MASK);
  }

  /** A start bit and the stop bits. */
  protected get framingBits(): number {
    return (this.mode & Mode.TwoStopBits) === Mode.TwoStopBits ? 3 : 2;
  }

  protected get inputLines(): number {
    return Status.Dsr | Status.Cts;
  }

  /** The log gets a byte as soon as the port has it, so that a program's last words come before its crash or exit. */
  protected override send(byte: number): void {
    'use javascript';
    this.bytesSent++;
    this.board.host.print(byte);
    super.send(byte);
  }

  protected deliver(): void {
    // The terminal has it already.
  }
}
