/** The kernel's sector-level driver for memory cards. Data moves at once; the news comes as late as on a console. */
import { CARD_SECTOR_COUNT, CARD_SECTOR_SIZE, CardDirectory } from '../sio/card-directory';
import type { MemoryCard } from '../sio/memory-card';
import type { Context } from './context';
import { EventClass, Spec, thenDeliver, undeliverEvent } from './events';
import { exitCriticalSection, waitForInterrupt } from './interrupt-control';
import type { Service } from './routine';
import type { CardSlot } from './variables';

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
const DIRECTORY_SECTORS = 16;
const WRITE_TEST_SECTOR = 0x3f;
const OUTCOMES = [Spec.IoEnd, Spec.Timeout, Spec.NewDevice, Spec.Error];

/** A port is 00h or 10h; its low digit picks a card in a multitap, and there is none. */
const slotIndex = (port: number): number => (port >> 4) & 1;
const slotAt = (k: Context, port: number): CardSlot => k.variables.cardSlots[slotIndex(port)];
export const cardAt = (k: Context, port: number): MemoryCard | undefined =>
  port & 0xf ? undefined : k.sio0.cards[slotIndex(port)];
export const isIdle = (k: Context, port: number): boolean => (slotAt(k, port).status & CardStatus.Ready) !== 0;

interface Transfer {
  readonly status: CardStatus;
  readonly sectors: number;
  readonly highLevel: boolean;
  readonly descriptor?: number;
}

/** `act` does the work and gives the event spec. The result is 0 if the slot is busy. */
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
  slot.framesLeft = Math.max(transfer.sectors, 1) * FRAMES_PER_SECTOR;
  slot.highLevel = transfer.highLevel;
  slot.descriptor = transfer.descriptor ?? -1;
  k.variables.cardPort = port;
  k.variables.ignoreNewCard = false;
  return 1;
}

/** On each vertical blank. */
export function advanceCards(k: Context): undefined {
  if (!k.variables.cardsStarted) return;
  for (const slot of k.variables.cardSlots) {
    if (slot.framesLeft === 0 || --slot.framesLeft > 0) continue;
    const { outcome } = slot;
    slot.status =
      outcome === Spec.IoEnd ? CardStatus.Ready : outcome === Spec.Timeout ? CardStatus.Timeout : CardStatus.Failed;
    k.then(thenDeliver, EventClass.CardHardware, outcome);
    if (slot.highLevel) k.then(thenDeliver, EventClass.CardFiles, outcome);
    if (slot.descriptor >= 0) k.then(thenDeliver, slot.descriptor, outcome);
  }
}

/** A card refuses everything until the program has acknowledged that it is new. */
const isRefused = (k: Context, card: MemoryCard): boolean => card.fresh && !k.variables.ignoreNewCard;

function moveSector(
  k: Context,
  port: number,
  sector: number,
  status: CardStatus,
  move: (card: MemoryCard) => void,
): number {
  if (sector >>> 0 >= CARD_SECTOR_COUNT) return 0;
  return beginTransfer(k, port, { status, sectors: 1, highLevel: false }, (card) => {
    if (isRefused(k, card)) return Spec.NewDevice;
    move(card);
    return Spec.IoEnd;
  });
}

const askCard = (k: Context, port: number, highLevel: boolean): number =>
  beginTransfer(k, port, { status: CardStatus.Asking, sectors: 1, highLevel }, (card) =>
    isRefused(k, card) ? Spec.NewDevice : Spec.IoEnd,
  );

/** Acknowledges a new card, and gives its directory if it has one. */
export function mount(k: Context, card: MemoryCard): CardDirectory | undefined {
  const directory = new CardDirectory(card.bytes);
  card.fresh = false;
  if (!directory.isFormatted && k.variables.autoFormat) directory.format();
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
      for (const card of k.sio0.cards) mount(k, card);
      return 0;
    },
    _card_read: (k, port, sector, to) =>
      moveSector(k, port, sector, CardStatus.Reading, (card) => k.memory.setBytes(to, card.readSector(sector))),
    _card_write: (k, port, sector, from) =>
      moveSector(k, port, sector, CardStatus.Writing, (card) =>
        card.writeSector(sector, k.memory.bytes(from, CARD_SECTOR_SIZE)),
      ),
    card_write_test(k, port) {
      k.variables.ignoreNewCard = true;
      return moveSector(k, port, WRITE_TEST_SECTOR, CardStatus.Writing, (card) => (card.fresh = false));
    },
    _card_info: (k, port) => askCard(k, port, true),
    _card_info_subfunc: (k, port) => askCard(k, port, false),
    _card_load: (k, port) =>
      beginTransfer(k, port, { status: CardStatus.Reading, sectors: DIRECTORY_SECTORS, highLevel: true }, (card) =>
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
