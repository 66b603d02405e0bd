import type { Board, Device } from '../board';
import { parseCardImage } from './card-image';
import type { SerialUnit } from './serial-unit';
import { Sio0 } from './sio0';
import { Sio1 } from './sio1';

const SIO1_ADDRESS_BIT = 0x10;

/** Both serial interfaces, at 0x1F801040 and 0x1F801050. The save is the card in the first slot. */
export class Sio implements Device {
  readonly sio0: Sio0;
  readonly sio1: Sio1;
  /** As `Core.inputFrames`. */
  inputFrames = 0;

  constructor(board: Board) {
    this.sio0 = new Sio0(board);
    this.sio1 = new Sio1(board);
  }

  read(address: number): number {
    return this.unitAt(address).read(address);
  }

  write(address: number, value: number): void {
    this.unitAt(address).write(address, value);
  }

  peek(address: number): number {
    return this.unitAt(address).peek(address);
  }

  stableUntil(address: number): number {
    return this.unitAt(address).stableUntil(address);
  }

  endFrame(): void {
    const { pads } = this.sio0;
    if (pads[0].wasPolled || pads[1].wasPolled) this.inputFrames++;
    pads[0].wasPolled = pads[1].wasPolled = false;
  }

  setButtons(pad: number, pressed: number): void {
    this.sio0.pads[pad].pressed = pressed;
  }

  setStick(pad: number, stick: 'left' | 'right', x: number, y: number): void {
    this.sio0.pads[pad].setStick(stick, x, y);
  }

  save(): Uint8Array {
    return this.sio0.cards[0].bytes.slice();
  }

  loadSave(bytes: Uint8Array): void {
    this.sio0.cards[0].bytes.set(parseCardImage(bytes));
  }

  private unitAt(address: number): SerialUnit {
    return address & SIO1_ADDRESS_BIT ? this.sio1 : this.sio0;
  }
}
