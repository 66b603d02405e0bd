import type { ClockState } from '../../core';
import type { Board } from '../board';
import { GBA_SPEC } from '../spec';
import { dateOf, DAY_SECONDS, daysOf } from './calendar';

/** The GPIO pins that the chip is wired to. */
const enum Pin {
  Clock = 1 << 0,
  Data = 1 << 1,
  Select = 1 << 2,
}

/** A command byte is 0110, a register, and 1 to read. */
const COMMAND_CODE = 0b0110;

const enum Register {
  Reset,
  Control,
  DateTime,
  Time,
  ForceIrq = 6,
}

const enum Control {
  MinuteIrq = 1 << 3,
  Hours24 = 1 << 6,
  Writable = 0x6a,
}

const AFTERNOON = 0x80;
/** 2000-01-01, in a week that starts on Sunday. */
const SATURDAY = 6;
const TIME_BYTES = 3;

const toBcd = (value: number): number => Math.floor(value / 10) * 16 + (value % 10);
const fromBcd = (value: number): number => (value >> 4) * 10 + (value & 15);

/** The Seiko S-3511 clock. It runs on emulated time. */
export class Rtc {
  private pins = 0;
  private output = 0;
  private bitsDone = 0;
  private command = 0;
  /** The register that is being read or written. */
  private bytes: number[] = [];
  private control: number = Control.Hours24;
  private firstWeekday = SATURDAY;

  /** `start` is the time at cycle 0, in seconds since 2000-01-01. */
  constructor(
    private readonly board: Board,
    private start: number,
  ) {}

  /** The pins as the chip drives them. */
  get driven(): number {
    return this.output ? Pin.Data : 0;
  }

  get state(): ClockState {
    return { time: this.time, settings: [this.control, this.firstWeekday] };
  }

  set state({ time, settings }: ClockState) {
    this.start += time - this.time;
    [this.control, this.firstWeekday] = settings;
  }

  private get time(): number {
    return this.start + this.board.scheduler.now / GBA_SPEC.cyclesPerSecond;
  }

  private get seconds(): number {
    return Math.floor(this.time);
  }

  private set seconds(seconds: number) {
    this.start += seconds - this.seconds;
  }

  private get reading(): boolean {
    return (this.command & 1) !== 0;
  }

  private get register(): Register {
    return (this.command >> 1) & 7;
  }

  /** The chip takes a bit as the clock rises, and puts one out as it falls. */
  setPins(pins: number): void {
    const before = this.pins;
    this.pins = pins;
    if (!(pins & before & Pin.Select)) this.bitsDone = this.command = 0;
    else if (pins & ~before & Pin.Clock) this.takeBit(pins & Pin.Data ? 1 : 0);
    else if (before & ~pins & Pin.Clock && this.bitsDone >= 8 && this.reading) {
      this.output = ((this.bytes[(this.bitsDone >> 3) - 1] ?? 0xff) >> (this.bitsDone & 7)) & 1;
    }
  }

  /** A command comes highest bit first, and its bytes lowest bit first. */
  private takeBit(bit: number): void {
    const index = this.bitsDone++;
    if (index < 8) {
      this.command = (this.command << 1) | bit;
      if (index === 7) this.beginCommand();
    } else if (!this.reading && index < 8 + 8 * this.bytes.length) {
      const byte = (index >> 3) - 1;
      this.bytes[byte] = (this.bytes[byte] >> 1) | (bit << 7);
      if (index === 7 + 8 * this.bytes.length) this.finishWrite();
    }
  }

  private beginCommand(): void {
    const { register } = this;
    this.bytes = [];
    if (this.command >> 4 !== COMMAND_CODE) return;
    if (register === Register.Control) this.bytes = [this.control];
    else if (register === Register.DateTime) this.bytes = this.dateTime();
    else if (register === Register.Time) this.bytes = this.dateTime().slice(-TIME_BYTES);
    else if (register === Register.ForceIrq) this.lackInterrupt();
    else if (register === Register.Reset) {
      this.control = this.firstWeekday = 0;
      this.seconds = 0;
    }
  }

  private finishWrite(): void {
    const { bytes, register } = this;
    if (register !== Register.Control) return this.setDateTime([...this.dateTime().slice(0, -bytes.length), ...bytes]);
    this.control = bytes[0] & Control.Writable;
    if (this.control & Control.MinuteIrq) this.lackInterrupt();
  }

  private dateTime(): number[] {
    const days = Math.floor(this.seconds / DAY_SECONDS);
    const second = this.seconds - days * DAY_SECONDS;
    const hour = Math.floor(second / 3600);
    return [
      ...dateOf(days).map(toBcd),
      (((days + this.firstWeekday) % 7) + 7) % 7,
      toBcd(this.control & Control.Hours24 ? hour : hour % 12) | (hour >= 12 ? AFTERNOON : 0),
      toBcd(Math.floor(second / 60) % 60),
      toBcd(second % 60),
    ];
  }

  private setDateTime([year, month, day, weekday, hour, minute, second]: number[]): void {
    const days = daysOf(fromBcd(year), fromBcd(month & 0x1f), fromBcd(day & 0x3f));
    const hours = fromBcd(hour & 0x3f) + (hour & AFTERNOON && !(this.control & Control.Hours24) ? 12 : 0);
    this.seconds = days * DAY_SECONDS + hours * 3600 + fromBcd(minute & 0x7f) * 60 + fromBcd(second & 0x7f);
    this.firstWeekday = ((weekday & 7) - days) % 7;
  }

  private lackInterrupt(): void {
    this.board.host.fault('unsupported', "The cartridge clock's interrupt is not emulated", 0, this.board.pc);
  }
}
