import type { Scheduler } from '../../scheduler';
import { notState } from '../../state';
import { NO_ANSWER } from '../board';
import { Eeprom, eepromSizeFor, SMALL_EEPROM } from './eeprom';
import { BANK_BYTES, Flash, UNLOCK_ADDRESS, UNLOCK_BYTE } from './flash';
import { chipBytes, MAX_SAVE_BYTES } from './save-file';
import { findSaveIds, SRAM_BYTES, type SaveId } from './save-id';

const BLANK = 0xff;

class Sram {
  constructor(
    private readonly data: Uint8Array,
    readonly size: number,
  ) {}

  read(address: number): number {
    return this.data[address % this.size];
  }

  write(address: number, byte: number): void {
    this.data[address % this.size] = byte;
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
  /** Searching the ROM is put off, since it may be 32 MiB. */
  private readonly found = notState<{ ids?: SaveId[] }>({});

  constructor(
    private readonly rom: Uint8Array,
    private readonly scheduler: Scheduler,
  ) {}

  private get ids(): SaveId[] {
    return (this.found.ids ??= findSaveIds(this.rom));
  }

  private get storage(): Uint8Array {
    return (this.data ??= new Uint8Array(MAX_SAVE_BYTES).fill(BLANK));
  }

  /** `address` is within the 64 KiB that the bus has for SRAM and flash. */
  read(address: number): number {
    const { chip, data } = this;
    if (chip) return chip instanceof Eeprom ? BLANK : chip.read(address);
    return data ? data[address % this.sramSize] : BLANK;
  }

  write(address: number, byte: number): void {
    const chip = (this.chip ??= this.chipForWrite(address === UNLOCK_ADDRESS && byte === UNLOCK_BYTE));
    if (chip && !(chip instanceof Eeprom)) chip.write(address, byte);
  }

  beginEepromRequest(bits: number): void {
    const size = eepromSizeFor(bits);
    if (size === undefined) return;
    this.chip ??= new Eeprom(this.storage, size, this.scheduler);
    if (this.chip instanceof Eeprom) this.chip.beginRequest(size);
  }

  readEeprom(peeking: boolean): number {
    if (this.chip) return this.chip instanceof Eeprom ? this.chip.read(peeking) : NO_ANSWER;
    return this.sizeById('eeprom') > 0 ? 1 : NO_ANSWER;
  }

  /** False if there is no EEPROM. */
  writeEeprom(value: number): boolean {
    if (this.chip instanceof Eeprom) this.chip.write(value & 1);
    return this.chip instanceof Eeprom;
  }

  /** Never shorter than the file that was loaded. Empty if nothing shows that there is a chip. */
  save(): Uint8Array {
    const size = this.chip?.size ?? (this.loadedBytes >= SMALL_EEPROM ? 0 : (this.ids[0]?.size ?? 0));
    const length = Math.max(size, this.loadedBytes);
    return this.data?.slice(0, length) ?? new Uint8Array(length).fill(BLANK);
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

  private sizeById(chip: SaveId['chip']): number {
    return Math.max(0, ...this.ids.filter((id) => id.chip === chip).map((id) => id.size));
  }

  private chipForWrite(unlocksFlash: boolean): Sram | Flash | undefined {
    const flashSize = this.sizeById('flash');
    const namesSram = this.sizeById('sram') > 0;
    if (!namesSram && flashSize === 0 && this.sizeById('eeprom') > 0) return undefined;
    const namesOne = namesSram !== flashSize > 0;
    if (namesOne ? namesSram : !unlocksFlash) return new Sram(this.storage, this.sramSize);
    return new Flash(this.storage, flashSize || (this.loadedBytes > BANK_BYTES ? 2 * BANK_BYTES : BANK_BYTES));
  }
}
