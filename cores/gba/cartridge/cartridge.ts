import { NO_ANSWER, type Board, type CartridgeDevice, type DeviceOptions } from '../board';
import type { AgbPrint } from '../debug/agb-print';
import { Region, Size } from '../bus/memory';
import { Backup } from './backup';
import { headerProblem } from './header';
import { Rtc } from './rtc';

const enum Gpio {
  Data = 0x080000c4,
  Direction = 0x080000c6,
  Control = 0x080000c8,
  Pins = 15,
}

const SAVE_ADDRESS_BITS = 0xffff;
/** All that an EEPROM has of the address space when the ROM is over 16 MiB. */
const LAST_PAGE = 0x0dffff00;

/** What a cartridge has besides its ROM: a save chip, and a clock on four general-purpose pins. */
export class Cartridge implements CartridgeDevice {
  private readonly backup: Backup;
  private readonly rtc: Rtc;
  private readonly eepromStart: number;
  private readonly problem: ReturnType<typeof headerProblem>;
  private outputs = 0;
  private directions = 0;
  private readable = false;

  constructor(
    private readonly board: Board,
    private readonly agbPrint: AgbPrint,
    { clock = 0, checkHeader }: DeviceOptions,
  ) {
    const { memory, scheduler } = board;
    this.backup = new Backup(memory.rom, scheduler);
    this.rtc = new Rtc(board, clock);
    this.eepromStart = memory.rom.length > Size.Rom / 2 ? LAST_PAGE : Region.Eeprom << 24;
    this.problem = checkHeader ? headerProblem(memory.rom) : undefined;
    // As an event, so that each machine hears of it when it starts.
    const event = scheduler.define(() => this.reportHeader());
    if (this.problem) scheduler.after(event, 0);
  }

  private reportHeader(): void {
    const { board, problem } = this;
    if (problem) board.host.fault('bad-header', problem.message, (Region.Rom0 << 24) + problem.offset, board.pc);
  }

  readSave(address: number): number {
    return this.backup.read(address & SAVE_ADDRESS_BITS);
  }

  writeSave(address: number, byte: number): void {
    this.backup.write(address & SAVE_ADDRESS_BITS, byte);
  }

  readRom(address: number, peeking: boolean): number {
    if (address >= this.eepromStart) return this.backup.readEeprom(peeking);
    if (address < Gpio.Data || address > Gpio.Control) return this.agbPrint.read(address);
    if (!this.readable) return NO_ANSWER;
    if (address === Gpio.Data) return (this.outputs & this.directions) | (this.rtc.driven & ~this.directions);
    return address === Gpio.Direction ? this.directions : 1;
  }

  writeRom(address: number, value: number): boolean {
    if (address >= this.eepromStart) return this.backup.writeEeprom(value);
    if (address === Gpio.Data) this.outputs = value & Gpio.Pins;
    else if (address === Gpio.Direction) this.directions = value & Gpio.Pins;
    else if (address === Gpio.Control) this.readable = (value & 1) !== 0;
    else return this.agbPrint.write(address, value);
    this.rtc.setPins(this.outputs & this.directions);
    return true;
  }

  beginDma(count: number): void {
    this.backup.beginEepromRequest(count);
  }

  save(): Uint8Array {
    return this.backup.save();
  }

  loadSave(bytes: Uint8Array): void {
    this.backup.load(bytes);
  }
}
