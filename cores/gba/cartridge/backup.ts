import type { Scheduler } from '../../scheduler';
import { notState } from '../../state';
import { NO_ANSWER } from '../board';
import { BLANK, Cells } from './cells';
import { Eeprom, eepromSizeFor, SMALL_EEPROM } from './eeprom';
import { BANK_BYTES, Flash, UNLOCK_ADDRESS, UNLOCK_BYTE } from './flash';
import type { SaveAccess } from './save-access';
import { chipBytes, MAX_SAVE_BYTES } from './save-file';
import { findSaveIds, SRAM_BYTES, type SaveId } from './save-id';

const NO_ID =
  'The ROM has no ID string for its save chip (such as SRAM_Vnnn), so some cartridges will not keep the save';

const NO_REQUEST = 'A request to an EEPROM is a DMA of 9, 17, 73 or 81 halfwords';

class Sram {
  constructor(
    private readonly data: Uint8Array,
    private readonly access: SaveAccess,
    readonly size: number,
  ) {}

  read(address: number): number {
    return this.data[address % this.size];
  }

  write(address: number, byte: number): void {
    const offset = address % this.size;
    if (this.data[offset] === byte) return;
    this.data[offset] = byte;
    this.access.changed(offset, this.data.subarray(offset, offset + 1));
  }
}

/**
 * The save chip. Nothing in a header says which it is, so the program's first write decides: a flash command, a
 * request to an EEPROM or a plain store. The ROM's ID strings settle what that leaves open.
 */
export class Backup {
  private chip: Sram | Flash | Eeprom | undefined = undefined;
  /** Absent until it is needed, so that programs which never save are cheaper to fork. */
  private data: Uint8Array | undefined = undefined;
  private loadedBytes = 0;
  /** The program has read the first byte past an SRAM's end out of turn, as it does to try out whether there is more. */
  private probesSize = false;
  private lastRead = 0;
  /** Searching the ROM is put off, since it may be 32 MiB. */
  private readonly found = notState<{ ids?: SaveId[] }>({});

  constructor(
    private readonly rom: Uint8Array,
    private readonly scheduler: Scheduler,
    private readonly access: SaveAccess,
  ) {}

  private get ids(): SaveId[] {
    return (this.found.ids ??= findSaveIds(this.rom));
  }

  private get storage(): Uint8Array {
    return (this.data ??= new Uint8Array(MAX_SAVE_BYTES).fill(BLANK));
  }

  /** `offset` counts from the start of the space that SRAM and flash share. */
  read(offset: number): number {
    const { chip, data } = this;
    if (!this.access.isByHost) {
      if (offset === SRAM_BYTES) this.probesSize = this.lastRead !== offset - 1;
      this.lastRead = offset;
    }
    this.checkEnd(offset);
    if (chip) return chip instanceof Eeprom ? BLANK : chip.read(offset % BANK_BYTES);
    return data ? data[offset % this.sramSize] : BLANK;
  }

  write(offset: number, byte: number): void {
    const address = offset % BANK_BYTES;
    const chip = (this.chip ??= this.chipForWrite(address === UNLOCK_ADDRESS && byte === UNLOCK_BYTE));
    if (!chip || chip instanceof Eeprom)
      return this.access.fault('A cartridge with an EEPROM has no SRAM: the write is lost');
    this.checkEnd(offset);
    this.checkId(chip instanceof Flash ? 'flash' : 'sram');
    chip.write(address, byte);
  }

  /** False if the cartridge has no EEPROM. */
  beginEepromRequest(bits: number, isByHalfwords: boolean): boolean {
    const size = isByHalfwords ? eepromSizeFor(bits) : undefined;
    if (size === undefined) {
      if (this.chip instanceof Eeprom) this.chip.refuse(NO_REQUEST);
      else if (this.hasEeprom) this.access.fault(NO_REQUEST);
      return false;
    }
    this.chip ??= new Eeprom(this.newCells(), this.access, size);
    if (!(this.chip instanceof Eeprom)) return false;
    this.checkId('eeprom');
    this.chip.beginRequest(size, bits);
    return true;
  }

  beginEepromReply(bits: number): void {
    if (!this.hasEeprom) return;
    if (this.chip instanceof Eeprom) this.chip.beginReply(bits);
    else if (bits > 1) this.access.fault('An EEPROM gives no data until it is sent a request to read');
  }

  readEeprom(): number {
    if (this.chip instanceof Eeprom) return this.chip.read();
    return this.hasEeprom ? 1 : NO_ANSWER;
  }

  /** False if there is no EEPROM. */
  writeEeprom(value: number): boolean {
    const { chip, access, hasEeprom } = this;
    if (hasEeprom && !access.isByDma) access.fault('An EEPROM takes a request only from DMA 3: the write is lost');
    else if (chip instanceof Eeprom) chip.write(value & 1);
    return hasEeprom;
  }

  /** Never shorter than the file that was loaded. Empty if nothing shows that there is a chip. */
  save(): Uint8Array {
    const size = this.chip?.size ?? (this.loadedBytes >= SMALL_EEPROM ? 0 : (this.ids[0]?.size ?? 0));
    const length = Math.max(size, this.loadedBytes);
    const bytes = this.chip && !(this.chip instanceof Sram) ? this.chip.cells.bytes : this.data;
    return bytes?.slice(0, length) ?? new Uint8Array(length).fill(BLANK);
  }

  load(file: Uint8Array): void {
    const bytes = chipBytes(file);
    this.storage.set(bytes);
    this.loadedBytes = bytes.length;
  }

  /** Flash cartridges have 64 KiB of SRAM; a save of that size comes from one. */
  private get sramSize(): number {
    return this.loadedBytes > SRAM_BYTES ? BANK_BYTES : SRAM_BYTES;
  }

  /** What can be read before a write has chosen the chip: as much as any that it may be has. */
  private get unwrittenSize(): number {
    return this.sizeById('sram') > 0 && this.sizeById('flash') === 0 ? this.sramSize : BANK_BYTES;
  }

  private get hasEeprom(): boolean {
    return this.chip ? this.chip instanceof Eeprom : this.sizeById('eeprom') > 0;
  }

  private checkEnd(offset: number): void {
    if (offset < SRAM_BYTES || (offset === SRAM_BYTES && this.probesSize)) return;
    if (offset < Math.min(this.chip?.size ?? this.unwrittenSize, BANK_BYTES)) return;
    this.access.fault('An address past the end of the save chip is one at its start');
  }

  /** A multiboot program has no ROM of its own to name a chip in. */
  private checkId(chip: SaveId['chip']): void {
    if (this.rom.length > 0 && !this.ids.some((id) => id.chip === chip)) this.access.warn(NO_ID);
  }

  private newCells(): Cells {
    return new Cells(this.storage, this.scheduler, this.access);
  }

  private sizeById(chip: SaveId['chip']): number {
    return Math.max(0, ...this.ids.filter((id) => id.chip === chip).map((id) => id.size));
  }

  private chipForWrite(unlocksFlash: boolean): Sram | Flash | undefined {
    const flashSize = this.sizeById('flash');
    const namesSram = this.sizeById('sram') > 0;
    if (!namesSram && flashSize === 0 && this.sizeById('eeprom') > 0) return undefined;
    const namesOne = namesSram !== flashSize > 0;
    if (namesOne ? namesSram : !unlocksFlash) return new Sram(this.storage, this.access, this.sramSize);
    const size = Math.max(flashSize, this.loadedBytes > BANK_BYTES ? 2 * BANK_BYTES : BANK_BYTES);
    return new Flash(this.newCells(), this.access, size, flashSize > 0);
  }
}
