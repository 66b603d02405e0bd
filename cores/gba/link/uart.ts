import { BAD_BYTE, FIFO_BYTES, receiveCapacity, Siocnt, Uart } from './sio';

/** What a program sees of the UART's buffers. The bytes that wait to be sent are with the cable. */
export class UartBuffers {
  hasError = false;
  /** Those in the FIFO, and the one in the shift register. */
  unsent = 0;
  private unread = 0;
  /** The oldest byte is the lowest. */
  private bytes = 0;

  get oldest(): number {
    return this.bytes & 0xff;
  }

  status(siocnt: number): number {
    const sendFull = this.hasRoom(siocnt) ? 0 : Uart.SendFull;
    return sendFull | (this.unread === 0 ? Uart.ReceiveEmpty : 0) | (this.hasError ? Siocnt.Error : 0);
  }

  hasRoom(siocnt: number): boolean {
    return this.unsent <= (siocnt & Uart.Fifo ? FIFO_BYTES : 0);
  }

  receive(byte: number, siocnt: number): void {
    const isFull = this.unread >= receiveCapacity(siocnt);
    if (isFull || byte & BAD_BYTE) this.hasError = true;
    if (!isFull) this.bytes |= (byte & 0xff) << (8 * this.unread++);
  }

  /** False if there was none. */
  dropOldest(): boolean {
    if (this.unread === 0) return false;
    this.unread--;
    this.bytes = (this.bytes >> 8) & 0xffffff;
    return true;
  }

  empty(): void {
    this.unsent = this.unread = this.bytes = 0;
    this.hasError = false;
  }
}
