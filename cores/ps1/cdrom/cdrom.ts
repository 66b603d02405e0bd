import type { Disc } from '../../disc';
import { notState } from '../../state';
import type { Board, Device, DmaDevice } from '../board';
import type { CdAudio } from '../spu/cd-audio';
import { Controller } from './controller';
import { Drive } from './drive';
import { Mailbox, type Sector } from './mailbox';
import { DATA_SIZE } from './sector';

const enum Port {
  Status,
  Result,
  Data,
  Interrupts,
}

/** What a write reaches: the bank times four, plus the port. */
const enum Register {
  Command = 1,
  Parameter,
  ChipControl,
  WriteData = 5,
  InterruptMask,
  ClearControl,
  CodingInfo = 9,
  LeftToLeft,
  LeftToRight,
  RightToRight = 13,
  RightToLeft,
  AdpcmControl,
}

const enum Hsts {
  AdpcmBusy = 1 << 2,
  ParametersEmpty = 1 << 3,
  ParametersReady = 1 << 4,
  ResultReady = 1 << 5,
  DataRequest = 1 << 6,
  Busy = 1 << 7,
}

const VOLUME_REGISTERS = [Register.LeftToLeft, Register.LeftToRight, Register.RightToRight, Register.RightToLeft];
const CHIP_READ_BUFFER = 0x80;
const CLEAR_PARAMETERS = 0x40;
const ADPCM_MUTE = 0x01;
const APPLY_VOLUME = 0x20;
const UNUSED_INTERRUPT_BITS = 0xe0;
const NO_DATA = notState(new Uint8Array(0));

const isFifo = (address: number): boolean => (address & 3) === Port.Result || (address & 3) === Port.Data;

/** The CD-ROM decoder's four banks of registers, at 0x1F801800. */
export class Cdrom implements Device, DmaDevice {
  private readonly mailbox: Mailbox;
  readonly drive: Drive;
  readonly controller: Controller;
  private bank = 0;
  private data: Uint8Array = NO_DATA;
  /** For compiled code, which cannot follow `data`. */
  private dataLength = 0;
  private dataPosition = 0;
  private taken: Sector | undefined = undefined;
  private readonly volumes: [number, number, number, number] = [0x80, 0, 0x80, 0];

  constructor(
    private readonly board: Board,
    private readonly audio: CdAudio,
    disc?: Disc,
  ) {
    this.mailbox = new Mailbox(board, (command, parameters) => this.controller.execute(command, parameters));
    this.drive = new Drive(board, this.mailbox, audio, disc);
    this.controller = new Controller(board, this.mailbox, this.drive, audio);
  }

  read(address: number): number {
    const value = this.peek(address);
    if (isFifo(address)) this.advanceFifo(address & 3);
    return value;
  }

  peek(address: number): number {
    const { mailbox } = this;
    if ((address & 3) !== Port.Interrupts) return this.peekPort(address & 3);
    return UNUSED_INTERRUPT_BITS | (this.bank & 1 ? mailbox.flags : mailbox.enabled);
  }

  write(address: number, value: number): void {
    if ((address & 3) === Port.Status) this.bank = value & 3;
    else this.writeRegister(this.bank * 4 + (address & 3), value & 0xff, address);
  }

  stableUntil(address: number): number {
    return isFifo(address) ? 0 : Infinity;
  }

  dmaReadyAt(): number {
    return 0;
  }

  dmaWrite(_words: Int32Array, _start: number, _count: number, pc: number): void {
    'use javascript';
    this.board.host.fault('unsupported', 'DMA to the CD-ROM decoder is not emulated', 0, pc >>> 0);
  }

  dmaRead(words: Int32Array, start: number, count: number): void {
    'use javascript';
    const { data, dataPosition } = this;
    const bytes = new Uint8Array(words.buffer, words.byteOffset + 4 * start, 4 * count);
    bytes.fill(this.dataByte(data.length)).set(data.subarray(dataPosition, dataPosition + bytes.length));
    this.dataPosition += bytes.length;
  }

  private peekPort(port: Port): number {
    if (port === Port.Status) return this.status();
    return port === Port.Result ? this.mailbox.resultByte : this.dataByte(this.dataPosition) | 0;
  }

  private advanceFifo(port: Port): void {
    if (port === Port.Result) this.mailbox.skipResultByte();
    else this.dataPosition++;
  }

  private writeRegister(register: Register, value: number, address: number): void {
    'use javascript';
    const { mailbox, volumes } = this;
    switch (register) {
      case Register.Command:
        return mailbox.send(value, this.controller.responseDelay(value));
      case Register.Parameter:
        return mailbox.addParameter(value);
      case Register.ChipControl:
        return this.requestData((value & CHIP_READ_BUFFER) !== 0);
      case Register.WriteData:
        return this.board.host.fault('unsupported', "The CD-ROM's sound map is not emulated", address, this.board.pc);
      case Register.InterruptMask:
        return mailbox.setMask(value);
      case Register.ClearControl:
        if (value & CLEAR_PARAMETERS) mailbox.clearParameters();
        return mailbox.acknowledge(value);
      case Register.CodingInfo:
        return;
      case Register.AdpcmControl:
        this.drive.adpcmMuted = (value & ADPCM_MUTE) !== 0;
        if (value & APPLY_VOLUME) this.audio.setVolume(...volumes);
        return;
      default:
        volumes[VOLUME_REGISTERS.indexOf(register)] = value;
    }
  }

  /** Asking again in the middle of a sector changes nothing, unless a newer one has been offered. */
  private requestData(wanted: boolean): void {
    const sector = wanted ? this.mailbox.offered : undefined;
    const data = sector?.data ?? NO_DATA;
    if (data !== this.data) this.dataPosition = 0;
    this.data = data;
    this.dataLength = data.length;
    if (!sector || sector === this.taken) return;
    this.taken = sector;
    this.board.host.discRead?.(sector.number);
  }

  /** Past its end a sector repeats one of its last bytes. */
  private dataByte(position: number): number {
    'use javascript';
    const { data } = this;
    return data[position] ?? data[data.length - (data.length === DATA_SIZE ? 8 : 4)] ?? 0;
  }

  private status(): number {
    const { mailbox } = this;
    return (
      this.bank |
      (this.drive.playingAdpcm ? Hsts.AdpcmBusy : 0) |
      (mailbox.hasParameters ? 0 : Hsts.ParametersEmpty) |
      (mailbox.hasRoom ? Hsts.ParametersReady : 0) |
      (mailbox.hasResult ? Hsts.ResultReady : 0) |
      (this.dataPosition < this.dataLength ? Hsts.DataRequest : 0) |
      (mailbox.isBusy ? Hsts.Busy : 0)
    );
  }
}
