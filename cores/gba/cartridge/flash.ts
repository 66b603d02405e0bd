import { GBA_SPEC } from '../spec';
import { BLANK, type Cells, type Change } from './cells';
import type { SaveAccess } from './save-access';

const enum Command {
  EraseChip = 0x10,
  EraseSector = 0x30,
  PrepareErase = 0x80,
  EnterId = 0x90,
  WriteByte = 0xa0,
  SelectBank = 0xb0,
  Reset = 0xf0,
}

const TWO_PART_COMMANDS = [Command.PrepareErase, Command.WriteByte, Command.SelectBank];

/** What a busy chip gives in place of data. */
const enum Status {
  /** Changes with each read. */
  Toggle = 1 << 6,
  /** The opposite of the bit that the byte will have. */
  DataPolling = 1 << 7,
}

/** Every command comes after these two writes, and most go to the address of the first. */
export const UNLOCK_ADDRESS = 0x5555;
export const UNLOCK_BYTE = 0xaa;
const SECOND_ADDRESS = 0x2aaa;
const SECOND_BYTE = 0x55;

export const BANK_BYTES = 0x10000;
const SECTOR_BYTES = 0x1000;
/** Maker, then device: Panasonic's chip of 64 KiB and Sanyo's of 128. */
const SMALL_ID = [0x32, 0x1b];
const LARGE_ID = [0x62, 0x13];

const microseconds = (count: number): number => Math.round((count * GBA_SPEC.cyclesPerSecond) / 1e6);
/** SST's figures, since the other makers of cartridges' chips give none: a byte at most, and the typical erases. */
const BYTE_CYCLES = microseconds(20);
const SECTOR_CYCLES = microseconds(18_000);
const CHIP_CYCLES = microseconds(70_000);

const NO_ADDRESS = -1;
const NO_COMMAND =
  'A flash chip ignores a command that it does not know, or that is at the wrong address or out of turn';
const NOT_DATA = 'A flash chip that is still busy gives its status, not data: poll it until it is done';

/** A flash chip of one bank or two. */
export class Flash {
  private unlockWrites = 0;
  /** A command that waits for its argument or its second part. */
  private pending: Command | undefined = undefined;
  /** The command that is coming in began while the chip was busy. */
  private beganBusy = false;
  private showsId = false;
  private bank = 0;
  private toggle = 0;
  /** Where the program has asked for the status of the change that is under way. */
  private polledAddress = NO_ADDRESS;

  /** Unless `isSizeKnown`, a program that uses a second bank has one. */
  constructor(
    readonly cells: Cells,
    private readonly access: SaveAccess,
    public size: number,
    private readonly isSizeKnown: boolean,
  ) {}

  read(address: number): number {
    const { cells, access } = this;
    const offset = this.bank * BANK_BYTES + address;
    const change = access.isByHost ? undefined : cells.underWay;
    if (change) {
      const status = this.status(change);
      if (this.polledAddress === NO_ADDRESS && access.isPoll(status)) this.polledAddress = address;
      if (address === this.polledAddress) return status;
      access.fault(NOT_DATA);
      // No retail chip is specified for a read by code in ROM, and a flash cartridge answers it with data.
      if (!access.isFromRom || change.eraseCycles > 0) return status;
      access.stall(cells.cyclesLeft);
    }
    if (!this.showsId || (access.isByHost && address > 1)) return cells.bytes[offset];
    if (address > 1) access.fault('A flash chip gives its ID, not data, until it is sent the command 0xF0');
    return (this.size > BANK_BYTES ? LARGE_ID : SMALL_ID)[address & 1];
  }

  write(address: number, byte: number): void {
    const { pending, unlockWrites, access } = this;
    const isBusy = this.cells.underWay !== undefined && !access.isByHost;
    if (isBusy) access.fault('A flash chip that is still busy loses what it is sent: poll it until it is done');
    if (unlockWrites === 0) this.beganBusy = isBusy;
    this.unlockWrites = 0;
    if (pending === Command.WriteByte) this.program(this.bank * BANK_BYTES + address, byte);
    else if (pending === Command.SelectBank) this.selectBank(byte & 1);
    else if (unlockWrites === 2) this.obey(address, byte);
    else if (address === UNLOCK_ADDRESS && byte === UNLOCK_BYTE) this.unlockWrites = 1;
    else if (unlockWrites === 1 && address === SECOND_ADDRESS && byte === SECOND_BYTE) this.unlockWrites = 2;
    else if (byte === Command.Reset) this.obey(address, byte);
    else if (!isBusy) access.fault('A write to a flash chip that is no part of a command is lost');
  }

  private status({ bytes }: Change): number {
    this.toggle ^= Status.Toggle;
    return (~(bytes[0] ?? BLANK) & Status.DataPolling) | this.toggle;
  }

  private obey(address: number, command: Command): void {
    const erases = this.pending === Command.PrepareErase;
    this.pending = undefined;
    // Flash cartridges switch banks at any time, and nobody has published what a retail chip does.
    if (this.beganBusy && command !== Command.SelectBank) return;
    if (erases && command === Command.EraseSector) {
      this.erase(this.bank * BANK_BYTES + (address & -SECTOR_BYTES), SECTOR_BYTES, SECTOR_CYCLES);
    } else if (command === Command.Reset) this.showsId = false;
    else if (address !== UNLOCK_ADDRESS) this.access.fault(NO_COMMAND);
    else if (erases && command === Command.EraseChip) this.erase(0, this.size, CHIP_CYCLES);
    else if (command === Command.EnterId) this.showsId = true;
    else if (TWO_PART_COMMANDS.includes(command)) this.pending = command;
    else this.access.fault(NO_COMMAND);
  }

  private selectBank(bank: number): void {
    this.pending = undefined;
    if (bank === 1 && !this.isSizeKnown) this.size = 2 * BANK_BYTES;
    if (bank * BANK_BYTES < this.size) this.bank = bank;
    else this.access.fault('The flash chip that the ROM names has 64 KiB, so bank 1 is bank 0 again: name FLASH1M_V');
  }

  private program(offset: number, byte: number): void {
    this.pending = undefined;
    if (byte & ~this.cells.bytes[offset]) this.access.fault('Flash can only clear bits: erase the sector first');
    this.begin({ offset, length: 1, eraseCycles: 0, bytes: [byte], programCycles: BYTE_CYCLES });
  }

  private erase(offset: number, length: number, eraseCycles: number): void {
    this.begin({ offset, length, eraseCycles, bytes: [], programCycles: 0 });
  }

  private begin(change: Change): void {
    this.polledAddress = NO_ADDRESS;
    this.cells.begin(change);
    if (this.access.isByHost) this.cells.finish();
  }
}
