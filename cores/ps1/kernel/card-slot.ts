import { CARD_SECTOR_SIZE } from '../sio/card-directory';
import type { MemoryCard } from '../sio/memory-card';
import type { Context } from './context';
import { Spec } from './events';

export const enum CardStatus {
  Ready = 0x01,
  Reading = 0x02,
  Writing = 0x04,
  Asking = 0x08,
  Timeout = 0x11,
  Failed = 0x21,
}

/** The two slots take turns, one sector in each frame. */
export const FRAMES_PER_SECTOR = 2;

export function moveSector(k: Context, card: MemoryCard, status: CardStatus, sector: number, address: number): void {
  if (status === CardStatus.Reading) k.memory.setBytes(address, card.readSector(sector));
  else card.writeSector(sector, k.memory.bytes(address, CARD_SECTOR_SIZE));
}

/** A transfer that the kernel carries out on vertical blanks while the program runs on. */
export class CardSlot {
  status = 0;
  /** Until the next sector has moved, or the transfer ends. */
  framesLeft = 0;
  /** The event spec to deliver at the end. */
  outcome = 0;
  /** Whether the file system hears of the end too, and the file's descriptor or -1. */
  highLevel = false;
  descriptor = -1;
  /** Those still to move, and where in memory the first of them is. */
  sectors: readonly number[] = [];
  cursor = 0;
  /** `MemoryCard.changes` as the transfer began. */
  cardChanges = 0;

  /** When `framesLeft` has run out. It is set again if there is more to do. */
  goOn(k: Context, index: number): void {
    'use javascript';
    const card = k.sio0.cards[index];
    if (this.outcome !== Spec.IoEnd) return;
    if (card.changes !== this.cardChanges) this.outcome = card.isPresent ? Spec.NewDevice : Spec.Timeout;
    else if (this.sectors.length > 0) {
      moveSector(k, card, this.status, this.sectors[0], this.cursor);
      this.sectors = this.sectors.slice(1);
      this.cursor += CARD_SECTOR_SIZE;
      if (this.sectors.length > 0) this.framesLeft = FRAMES_PER_SECTOR;
    }
  }
}
