import { CARD_BLOCK_SIZE, CARD_SECTOR_SIZE, CardDirectory } from '../sio/card-directory';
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

/** What is to be written to a card's first block: for each sector that changes, its number and then its bytes. */
export type Edits = readonly number[];

/** The card stays as it is. */
export function planEdits<Result>(card: MemoryCard, edit: (directory: CardDirectory) => Result): [Result, Edits] {
  const block = card.bytes.slice(0, CARD_BLOCK_SIZE);
  const result = edit(new CardDirectory(block));
  const edits: number[] = [];
  for (let sector = 0; sector < CARD_BLOCK_SIZE / CARD_SECTOR_SIZE; sector++) {
    const bytes = block.subarray(sector * CARD_SECTOR_SIZE, (sector + 1) * CARD_SECTOR_SIZE);
    if (card.readSector(sector).some((byte, at) => byte !== bytes[at])) edits.push(sector, ...bytes);
  }
  return [result, edits];
}

/** Writes the first sector, and gives the rest. */
export function writeEdit(card: MemoryCard, edits: Edits): Edits {
  if (edits.length > 0) card.writeSector(edits[0], Uint8Array.from(edits.slice(1, 1 + CARD_SECTOR_SIZE)));
  return edits.slice(1 + CARD_SECTOR_SIZE);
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
  /** Those that a call which changes the directory has yet to write. */
  edits: Edits = [];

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
