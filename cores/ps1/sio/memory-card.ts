import type { Host } from '../../core';
import { CARD_SECTOR_COUNT, CARD_SECTOR_SIZE, CARD_SIZE, CardDirectory, checksumOf } from './card-directory';
import { HIGH_Z, type Peripheral } from './peripheral';

export const CARD_ADDRESS = 0x81;

const enum Command {
  Read = 0x52,
  GetId = 0x53,
  Write = 0x57,
}

/** Byte numbers in a transfer. */
const enum At {
  Command = 1,
  Id = 2,
  SectorHigh = 4,
  SectorLow = 5,
  Body = 6,
  ReadData = 10,
  ReadChecksum = ReadData + CARD_SECTOR_SIZE,
  WriteChecksum = Body + CARD_SECTOR_SIZE,
  WriteEnd = WriteChecksum + 3,
}

const enum EndByte {
  Good = 0x47,
  BadChecksum = 0x4e,
  BadSector = 0xff,
}

const FLAG_FRESH = 0x08;
const COMMAND_ACKNOWLEDGE = [0x5c, 0x5d];
/** The reply to GetId. The other commands begin with its first two bytes. */
const IDENTITY = [0x5a, 0x5d, ...COMMAND_ACKNOWLEDGE, 0x04, 0x00, 0x00, 0x80];

/** With a byte's own 1,088 cycles, this makes psx-spx's "circa 1500". */
const ACKNOWLEDGE_DELAY = 400;
/** Sony's cards fetch the sector before they confirm its number, in this time by psx-spx. */
const FETCH_DELAY = 31_000;

/** Nobody has published how a card programs a sector, so a power cut is taken to leave it old, new, or half of each. */
const WRITE_STEPS = 2;

/** The 128 KiB card in one slot, formatted and empty at first. */
export class MemoryCard implements Peripheral {
  readonly bytes = new Uint8Array(CARD_SIZE);
  /** Nothing was written since the card was plugged in: this is how programs notice a changed card. */
  fresh = true;
  isPresent = true;
  /** How often a card has been put in or pulled out. */
  changes = 0;

  private command = 0;
  private sector = 0;
  private previous = 0;
  private ending = EndByte.Good;
  private readonly incoming = new Uint8Array(CARD_SECTOR_SIZE);

  constructor(
    private readonly host: Host,
    private readonly port: number,
  ) {
    new CardDirectory(this.bytes).format();
  }

  replace(bytes: Uint8Array | null): void {
    this.isPresent = bytes !== null;
    this.fresh = true;
    this.changes++;
    if (!bytes) return;
    this.bytes.set(bytes);
    this.host.saved?.(this.port, 0, bytes, 1);
  }

  readSector(sector: number): Uint8Array {
    return this.bytes.subarray(sector * CARD_SECTOR_SIZE, (sector + 1) * CARD_SECTOR_SIZE);
  }

  writeSector(sector: number, data: Uint8Array): void {
    this.readSector(sector).set(data);
    this.fresh = false;
    this.host.saved?.(this.port, sector * CARD_SECTOR_SIZE, data, WRITE_STEPS);
  }

  exchange(position: number, byte: number): number {
    'use javascript';
    const reply = this.reply(position, byte);
    this.previous = byte;
    return reply;
  }

  acknowledgeDelay(position: number): number {
    if (!this.isPresent || (position > 0 && position >= this.lastPosition())) return 0;
    return this.command === Command.Read && position === At.Body ? ACKNOWLEDGE_DELAY + FETCH_DELAY : ACKNOWLEDGE_DELAY;
  }

  private lastPosition(): number {
    switch (this.command) {
      case Command.Read:
        return this.sector < CARD_SECTOR_COUNT ? At.ReadChecksum + 1 : At.ReadData - 1;
      case Command.Write:
        return At.WriteEnd;
      case Command.GetId:
        return At.Id + IDENTITY.length - 1;
      default:
        return At.Command;
    }
  }

  private reply(position: number, byte: number): number {
    if (position === At.Command) {
      this.command = byte;
      return this.fresh ? FLAG_FRESH : 0;
    }
    if (position < At.SectorHigh || this.command === Command.GetId) return IDENTITY[position - At.Id];
    if (position <= At.SectorLow) {
      this.sector = ((this.sector << 8) | byte) & 0xffff;
      return this.previous;
    }
    return this.command === Command.Read ? this.replyToRead(position) : this.replyToWrite(position, byte);
  }

  private replyToRead(position: number): number {
    const { sector } = this;
    if (position < At.Body + COMMAND_ACKNOWLEDGE.length) return COMMAND_ACKNOWLEDGE[position - At.Body];
    if (sector >= CARD_SECTOR_COUNT) return HIGH_Z;
    if (position < At.ReadData) return position === At.ReadData - 1 ? sector & 0xff : sector >> 8;
    if (position < At.ReadChecksum) return this.bytes[sector * CARD_SECTOR_SIZE + position - At.ReadData];
    return position === At.ReadChecksum ? this.checksumWith(this.readSector(sector)) : EndByte.Good;
  }

  private replyToWrite(position: number, byte: number): number {
    if (position === At.WriteEnd) return this.ending;
    if (position > At.WriteChecksum) return COMMAND_ACKNOWLEDGE[position - At.WriteChecksum - 1];
    if (position < At.WriteChecksum) this.incoming[position - At.Body] = byte;
    else if (this.sector >= CARD_SECTOR_COUNT) this.ending = EndByte.BadSector;
    else if (byte !== this.checksumWith(this.incoming)) this.ending = EndByte.BadChecksum;
    else {
      this.ending = EndByte.Good;
      this.writeSector(this.sector, this.incoming);
    }
    return this.previous;
  }

  private checksumWith(data: Uint8Array): number {
    return (this.sector >> 8) ^ (this.sector & 0xff) ^ checksumOf(data);
  }
}
