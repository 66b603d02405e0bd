import { Writer } from '../../core';
import { NO_ANSWER, type Board, type CartridgeDevice, type DeviceOptions } from '../board';
import type { AgbPrint } from '../debug/agb-print';
import { Io } from '../bus/io-map';
import { Region, Size } from '../bus/memory';
import { firstWaits } from '../bus/waitstates';
import type { DmaChannel } from '../dma/channel';
import { Backup } from './backup';
import { headerProblem } from './header';
import { Rtc } from './rtc';
import { SaveAccess } from './save-access';

const enum Gpio {
  Data = 0x080000c4,
  Direction = 0x080000c6,
  Control = 0x080000c8,
  Pins = 15,
}

const SAVE_START = Region.Save << 24;
/** It answers in the last of the ROM's mirrors. */
const EEPROM_MIRROR = 2;
const EEPROM_WAITS = 8;
/** All that an EEPROM has of the address space when the ROM is over 16 MiB. */
const LAST_PAGE = 0x0dffff00;

/** What a cartridge has besides its ROM: a save chip, and a clock on four general-purpose pins. */
export class Cartridge implements CartridgeDevice {
  private readonly backup: Backup;
  private readonly access: SaveAccess;
  readonly rtc: Rtc;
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
    this.access = new SaveAccess(board);
    this.backup = new Backup(memory.rom, scheduler, this.access);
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

  readSave(address: number, by: Writer | undefined): number {
    this.access.begin(address, by);
    return this.backup.read(address - SAVE_START);
  }

  writeSave(address: number, byte: number, by: Writer | undefined): void {
    this.access.begin(address, by);
    this.backup.write(address - SAVE_START, byte);
  }

  readRom(address: number, by: Writer | undefined): number {
    this.access.begin(address, by);
    if (address >= this.eepromStart) return this.backup.readEeprom();
    if (address < Gpio.Data || address > Gpio.Control) return this.agbPrint.read(address);
    if (!this.readable) return NO_ANSWER;
    if (address === Gpio.Data) return (this.outputs & this.directions) | (this.rtc.driven & ~this.directions);
    return address === Gpio.Direction ? this.directions : 1;
  }

  writeRom(address: number, value: number, by: Writer | undefined): boolean {
    this.access.begin(address, by);
    if (address >= this.eepromStart) return this.backup.writeEeprom(value);
    if (address === Gpio.Data) this.outputs = value & Gpio.Pins;
    else if (address === Gpio.Direction) this.directions = value & Gpio.Pins;
    else if (address === Gpio.Control) this.readable = (value & 1) !== 0;
    else return this.agbPrint.write(address, value);
    this.rtc.setPins(this.outputs & this.directions);
    return true;
  }

  beginDma({ source, destination, remaining, unit }: DmaChannel): void {
    const { access, backup, board } = this;
    const isRequest = destination >>> 24 === Region.Eeprom;
    const address = isRequest ? destination : source;
    if (address < this.eepromStart) return;
    access.begin(address, Writer.Dma);
    if (!isRequest) return backup.beginEepromReply(remaining);
    const waits = firstWaits(board.memory.io[Io.Waitcnt >> 1], EEPROM_MIRROR);
    if (!backup.beginEepromRequest(remaining, unit === 2) || waits === EEPROM_WAITS) return;
    access.warn('An EEPROM needs 8 wait states (WAITCNT bits 8 and 9), though a flash cartridge may do with fewer');
  }

  save(): Uint8Array {
    return this.backup.save();
  }

  loadSave(bytes: Uint8Array): void {
    this.backup.load(bytes);
  }
}
