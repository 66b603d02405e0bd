/** The kernel's sector-level driver for memory cards. Each sector takes as long as on a console. */
import { CARD_SECTOR_COUNT, CardDirectory } from '../sio/card-directory';
import type { MemoryCard } from '../sio/memory-card';
import { type CardSlot, CardStatus, FRAMES_PER_SECTOR, planEdits, writeEdit } from './card-slot';
import type { Context } from './context';
import { EventClass, Spec, thenDeliver, undeliverEvent } from './events';
import { exitCriticalSection, waitForInterrupt } from './interrupt-control';
import type { Service } from './routine';

const DIRECTORY_FRAMES = 16 * FRAMES_PER_SECTOR;
const OUTCOMES = [Spec.IoEnd, Spec.Timeout, Spec.NewDevice, Spec.Error];

/** A port is 00h or 10h; its low digit picks a card in a multitap, and there is none. */
const slotIndex = (port: number): number => (port >> 4) & 1;
export const slotAt = (k: Context, port: number): CardSlot => k.variables.cardSlots[slotIndex(port)];
export const isIdle = (k: Context, port: number): boolean => (slotAt(k, port).status & CardStatus.Ready) !== 0;

export function cardAt(k: Context, port: number): MemoryCard | undefined {
  const card = k.sio0.cards[slotIndex(port)];
  return port & 0xf || !card.isPresent ? undefined : card;
}

interface Transfer {
  readonly status: CardStatus;
  /** The sectors to move, to or from `address`. */
  readonly sectors?: readonly number[];
  readonly address?: number;
  /** Until the first of them has moved, or with none until the end. */
  readonly frames?: number;
  readonly highLevel: boolean;
  readonly descriptor?: number;
}

/** `act` gives the event spec, and the transfer goes on only after `IoEnd`. The result is 0 if the slot is busy. */
export function beginTransfer(k: Context, port: number, transfer: Transfer, act: (card: MemoryCard) => Spec): number {
  if (!isIdle(k, port)) return 0;
  for (const spec of OUTCOMES) {
    undeliverEvent(k, EventClass.CardHardware, spec);
    if (transfer.highLevel) undeliverEvent(k, EventClass.CardFiles, spec);
  }
  const card = cardAt(k, port);
  const slot = slotAt(k, port);
  slot.outcome = card ? act(card) : Spec.Timeout;
  slot.status = transfer.status;
  slot.framesLeft = (card && transfer.frames) ?? FRAMES_PER_SECTOR;
  slot.sectors = transfer.sectors ?? [];
  slot.cursor = transfer.address ?? 0;
  slot.cardChanges = card?.changes ?? 0;
  slot.highLevel = transfer.highLevel;
  slot.descriptor = transfer.descriptor ?? -1;
  k.variables.cardPort = port;
  k.variables.ignoreNewCard = false;
  return 1;
}

/** On each vertical blank. */
export function advanceCards(k: Context): undefined {
  if (!k.variables.cardsStarted) return;
  for (let index = 0; index < k.variables.cardSlots.length; index++) {
    const slot = k.variables.cardSlots[index];
    if (slot.framesLeft === 0 || --slot.framesLeft > 0) continue;
    slot.goOn(k, index);
    if (slot.framesLeft > 0) continue;
    const { outcome } = slot;
    slot.status =
      outcome === Spec.IoEnd ? CardStatus.Ready : outcome === Spec.Timeout ? CardStatus.Timeout : CardStatus.Failed;
    k.then(thenDeliver, EventClass.CardHardware, outcome);
    if (slot.highLevel) k.then(thenDeliver, EventClass.CardFiles, outcome);
    if (slot.descriptor >= 0) k.then(thenDeliver, slot.descriptor, outcome);
  }
}

/** A card refuses everything until the program has acknowledged that it is new. */
export const isRefused = (k: Context, card: MemoryCard): boolean => card.fresh && !k.variables.ignoreNewCard;

const admit = (k: Context, card: MemoryCard): Spec => (isRefused(k, card) ? Spec.NewDevice : Spec.IoEnd);

function beginSector(k: Context, status: CardStatus, port: number, sector: number, address: number): number {
  if (sector >>> 0 >= CARD_SECTOR_COUNT) return 0;
  return beginTransfer(k, port, { status, sectors: [sector], address, highLevel: false }, (card) => admit(k, card));
}

const askCard = (k: Context, port: number, highLevel: boolean): number =>
  beginTransfer(k, port, { status: CardStatus.Asking, highLevel }, (card) => admit(k, card));

/** Acknowledges a new card, and gives its directory if it has one. */
export function mount(k: Context, card: MemoryCard): CardDirectory | undefined {
  const directory = new CardDirectory(card.bytes);
  card.fresh = false;
  if (!directory.isFormatted && k.variables.autoFormat) {
    let [, edits] = planEdits(card, (blank) => blank.format());
    while (edits.length > 0) edits = writeEdit(card, edits);
  }
  return directory.isFormatted ? directory : undefined;
}

function waitForCard(k: Context, index: number): number | undefined {
  const slot = k.variables.cardSlots[index & 1];
  return slot.framesLeft > 0 ? waitForInterrupt(k, waitForCard, '_card_wait') : slot.status;
}

export const CARDS: Service = {
  routines: {
    InitCARD2(k, padsEnabled) {
      for (const slot of k.variables.cardSlots) Object.assign(slot, { status: CardStatus.Ready, framesLeft: 0 });
      k.variables.padsEnabled = padsEnabled !== 0;
      exitCriticalSection(k);
      return 0;
    },
    _bu_init(k) {
      k.variables.autoFormat = 0;
      for (const card of k.sio0.cards) if (card.isPresent) mount(k, card);
      return 0;
    },
    _card_read: (k, port, sector, to) => beginSector(k, CardStatus.Reading, port, sector, to),
    _card_write: (k, port, sector, from) => beginSector(k, CardStatus.Writing, port, sector, from),
    card_write_test: (k, port) =>
      beginTransfer(k, port, { status: CardStatus.Writing, highLevel: false }, (card) => {
        card.fresh = false;
        return Spec.IoEnd;
      }),
    _card_info: (k, port) => askCard(k, port, true),
    _card_info_subfunc: (k, port) => askCard(k, port, false),
    _card_load: (k, port) =>
      beginTransfer(k, port, { status: CardStatus.Reading, frames: DIRECTORY_FRAMES, highLevel: true }, (card) =>
        mount(k, card) ? Spec.IoEnd : Spec.NewDevice,
      ),
    _card_auto({ variables }, flag) {
      const old = variables.autoFormat;
      variables.autoFormat = flag;
      return old;
    },
    _new_card: (k) => void (k.variables.ignoreNewCard = true),
    _card_chan: (k) => k.variables.cardPort,
    _card_status: (k, index) => k.variables.cardSlots[index & 1].status,
    _card_wait: waitForCard,
  },
};
