/** What the data line reads when nothing drives it. */
export const HIGH_Z = 0xff;

/** A pad or a memory card. A transfer is a run of byte exchanges, of which number 0 carried its address. */
export interface Peripheral {
  /** Takes byte number `position` (from 1) of a transfer, and gives the byte that is shifted out meanwhile. */
  exchange(position: number, byte: number): number;
  /** Cycles from the end of that byte to the /ACK pulse that asks for another; 0 if it was the last. */
  acknowledgeDelay(position: number): number;
}
