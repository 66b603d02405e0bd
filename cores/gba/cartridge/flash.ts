const enum Command {
  EraseChip = 0x10,
  EraseSector = 0x30,
  PrepareErase = 0x80,
  EnterId = 0x90,
  WriteByte = 0xa0,
  SelectBank = 0xb0,
  Reset = 0xf0,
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

/** A flash chip of one bank or two, on which every operation ends at once. */
export class Flash {
  private unlockWrites = 0;
  /** A command that waits for its argument or its second part. */
  private pending: Command | undefined = undefined;
  private showsId = false;
  private bank = 0;

  constructor(
    private readonly data: Uint8Array,
    public size: number,
  ) {}

  read(address: number): number {
    if (this.showsId && address < 2) return (this.size > BANK_BYTES ? LARGE_ID : SMALL_ID)[address];
    return this.data[this.bank * BANK_BYTES + address];
  }

  write(address: number, byte: number): void {
    const { pending, unlockWrites } = this;
    this.unlockWrites = 0;
    if (pending === Command.WriteByte) {
      // Writing can only clear bits.
      this.data[this.bank * BANK_BYTES + address] &= byte;
      this.pending = undefined;
    } else if (pending === Command.SelectBank) {
      this.bank = byte & 1;
      // A program that uses a second bank has one, whether or not it says so.
      if (this.bank === 1) this.size = 2 * BANK_BYTES;
      this.pending = undefined;
    } else if (unlockWrites === 2) this.obey(address, byte);
    else if (address === UNLOCK_ADDRESS && byte === UNLOCK_BYTE) this.unlockWrites = 1;
    else if (unlockWrites === 1 && address === SECOND_ADDRESS && byte === SECOND_BYTE) this.unlockWrites = 2;
    else if (byte === Command.Reset) this.obey(UNLOCK_ADDRESS, byte);
  }

  private obey(address: number, command: Command): void {
    const erases = this.pending === Command.PrepareErase;
    this.pending = undefined;
    if (erases && command === Command.EraseSector) {
      const start = this.bank * BANK_BYTES + (address & -SECTOR_BYTES);
      this.data.fill(0xff, start, start + SECTOR_BYTES);
    } else if (address !== UNLOCK_ADDRESS) return;
    else if (erases && command === Command.EraseChip) this.data.fill(0xff);
    else if (command === Command.EnterId || command === Command.Reset) this.showsId = command === Command.EnterId;
    else this.pending = command;
  }
}
