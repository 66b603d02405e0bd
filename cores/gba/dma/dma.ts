import { Writer } from '../../core';
import { type Device, Irq, NO_ANSWER } from '../board';
import { DmaChannel, DmaControl, DmaRegister, Timing } from './channel';
import { checkAddresses, checkControl } from './checks';
import { Pace, type PaceBoard } from './pace';
import { moveRun, type RunBoard, runLength } from './run';
import { checkStart, checkUnit } from './sanitize';
import type { Faults } from '../faults';
import { type Interrupts, Power } from '../interrupts';
import { Io } from '../bus/io-map';
import { isRom, Offset, Region } from '../bus/memory';
import { isPastEnd } from '../bus/mirrors';
import type { SoundPort } from '../sound-port';
import type { Bus } from '../bus/bus';
import { GamePak } from '../bus/timing';
import type { WriteLog } from '../../write-log';
import { Access } from '../bus/waitstates';

const CHANNELS = 4;
const CONTROL_WRITABLE = 0xffe0;
/** From a start condition to the request for the bus: GBATEK, and hw-test's `start-delay`. */
const START_DELAY = 2;
/** From a timer's overflow to the FIFO's request: fitted to alyosha's `fifo_2`. */
const FIFO_DELAY = 1;
/** From the last write to the channel's bit in IF: fitted to alyosha's `fifo_6`. */
const IRQ_DELAY = 2;
/** Fewer units than this are quicker one by one. */
const MIN_RUN = 4;
/** No ROM address. */
const NO_BURST = 0;
const NO_CHANNEL = -1;

export interface DmaBoard extends RunBoard, PaceBoard {
  readonly bus: Bus;
  readonly interrupts: Interrupts;
  readonly faults: Faults;
  readonly writeLog: WriteLog;
  readonly sound: SoundPort;
  /** The instruction to blame for a write to a register. */
  readonly pc: number;
  /** Frames that have ended and that `run` has not yet returned for. */
  readonly framesOwed: number;
  /** The next frame has begun before the host could say whether it wants it drawn. */
  drawAhead(): void;
  /** A channel has been enabled or changed. */
  dmaChanged(channel: DmaChannel): void;
}

/** The four DMA channels, and their use of the bus. */
export class Dma implements Device {
  /** A bit for each channel that wants the bus. */
  requests = 0;
  /** The last value that DMA put on the bus, and the cycle in which it let the bus go. */
  lastValue = 0;
  releasedAt = -Infinity;
  private readonly channels: DmaChannel[] = [];
  /** The channel that moved the last unit, while DMA holds the bus. */
  private current = NO_CHANNEL;
  /** Where the cartridge's own address counter stands. In a burst it ignores the address that DMA gives. */
  private burst = NO_BURST;
  private foundCpuAsleep = false;
  private readonly pace: Pace;

  constructor(private readonly board: DmaBoard) {
    this.pace = new Pace(board);
    for (let index = 0; index < CHANNELS; index++) {
      const event = board.scheduler.define((due) => {
        this.requests |= 1 << index;
        this.channels[index].askedAt = due;
      });
      this.channels.push(new DmaChannel(index, event));
    }
  }

  /** The bits of IF that DMA may set if left alone. */
  get comingInterrupts(): number {
    let sources = 0;
    for (const { enabled, control, index } of this.channels) {
      if (enabled && control & DmaControl.Irq) sources |= 1 << (Irq.Dma0 + index);
    }
    return sources;
  }

  /** Whether DMA wants the bus, or still holds it. */
  get busy(): boolean {
    return this.requests !== 0 || this.current !== NO_CHANNEL;
  }

  waitsFor(timing: Timing): boolean {
    for (const channel of this.channels) if (channel.enabled && channel.timing === timing) return true;
    return false;
  }

  trigger(timing: Timing, cycle: number): void {
    for (const channel of this.channels) if (channel.enabled && channel.timing === timing) this.request(channel, cycle);
  }

  /** FIFO A is wired to channel 1 and FIFO B to channel 2, wherever they write. */
  requestFifo(fifo: number, cycle: number): void {
    const channel = this.channels[1 + fifo];
    if (channel.enabled && channel.timing === Timing.Fifo) this.request(channel, cycle + FIFO_DELAY);
  }

  endCapture(): void {
    const channel = this.channels[3];
    if (channel.timing === Timing.Capture) this.setControl(channel, channel.control & ~DmaControl.Enable);
  }

  read(offset: number): number {
    const register = (offset - Io.Dma) % DmaRegister.End;
    if (register === DmaRegister.Control) return this.channelAt(offset).control;
    return register === DmaRegister.Count ? 0 : NO_ANSWER;
  }

  write(offset: number, value: number, mask: number): void {
    const channel = this.channelAt(offset);
    const register = (offset - Io.Dma) % DmaRegister.End;
    if (register < DmaRegister.Destination) channel.sourceRegister = withHalf(channel.sourceRegister, offset, value);
    else if (register < DmaRegister.Count)
      channel.destinationRegister = withHalf(channel.destinationRegister, offset, value);
    else if (register === DmaRegister.Count) channel.countRegister = value;
    else this.setControl(channel, (channel.control & ~mask) | (value & mask));
  }

  /**
   * Serves the channels, the lowest first, until none wants the bus or more than `maxFramesOwed` frames have ended.
   * Taking the bus and giving it back cost a cycle each.
   */
  run(maxFramesOwed: number): void {
    const { board } = this;
    if (this.current === NO_CHANNEL) {
      this.foundCpuAsleep = board.interrupts.power !== Power.Running;
      if (this.requests === 0 || !this.foremost.hasReadAhead) this.pass(board.timing.idle(1));
    }
    while (this.requests !== 0) {
      const channel = this.foremost;
      if (channel.index !== this.current) this.burst = NO_BURST;
      this.current = channel.index;
      if (board.framesOwed > maxFramesOwed) return;
      if (board.framesOwed > 0) board.drawAhead();
      if (channel.timing !== Timing.Fifo || channel.hasReadAhead || !this.fillFifo(channel)) {
        if (channel.remaining > MIN_RUN) this.moveMany(channel);
        if (!channel.hasReadAhead) this.readUnit(channel);
        this.writeUnit(channel);
        channel.remaining--;
      }
      if (channel.remaining === 0) this.finish(channel);
    }
    this.current = NO_CHANNEL;
    // A CPU that woke meanwhile is a cycle into its next instruction already: see `Interrupts.setPower`.
    if (!this.foundCpuAsleep || board.interrupts.power !== Power.Running) this.pass(board.timing.idle(1));
    this.releasedAt = board.scheduler.now;
  }

  private get foremost(): DmaChannel {
    return this.channels[31 - Math.clz32(this.requests & -this.requests)];
  }

  private channelAt(offset: number): DmaChannel {
    return this.channels[((offset - Io.Dma) / DmaRegister.End) | 0];
  }

  private setControl(channel: DmaChannel, value: number): void {
    const { board } = this;
    const { sanitizer } = board.probes;
    const wasEnabled = channel.enabled;
    channel.control = value & (channel.index === 3 ? CONTROL_WRITABLE : CONTROL_WRITABLE & ~DmaControl.GamePakDrq);
    if (!channel.enabled) {
      board.scheduler.cancel(channel.event);
      this.requests &= ~(1 << channel.index);
      if (sanitizer.isOn) sanitizer.transfers.release(channel.index);
      return this.tellSound(channel);
    }
    if (!wasEnabled) {
      channel.load(board.pc);
      checkControl(board.faults, channel, value);
      if (sanitizer.isOn) checkStart(sanitizer.transfers, channel);
      if (channel.timing === Timing.Immediate) this.request(channel, board.scheduler.now);
    }
    this.tellSound(channel);
    board.dmaChanged(channel);
  }

  /** A FIFO that nothing feeds would ask at each of its timer's overflows. */
  private tellSound({ index, enabled, timing }: DmaChannel): void {
    if (index === 1 || index === 2) this.board.sound.setFed(index - 1, enabled && timing === Timing.Fifo);
  }

  private request(channel: DmaChannel, cycle: number): void {
    const { scheduler } = this.board;
    // A FIFO's request may still arrive after the transfer under way has ended.
    const isUnderWay = (this.requests & (1 << channel.index)) !== 0 && channel.timing !== Timing.Fifo;
    if (isUnderWay || scheduler.when(channel.event) !== Infinity) return;
    scheduler.at(channel.event, cycle + START_DELAY);
    if (!channel.hasStarted) checkAddresses(this.board.faults, channel);
    channel.hasStarted = true;
  }

  /**
   * A FIFO's request that arrives as the last word is written gets as far as the next read. That word is written when
   * the FIFO next asks, with no cycle to take the bus: measured on a GBA SP for mattrbeck/dingbat.
   */
  private finish(channel: DmaChannel): void {
    const { interrupts, scheduler } = this.board;
    this.requests &= ~(1 << channel.index);
    if (channel.control & DmaControl.Irq) interrupts.raise(Irq.Dma0 + channel.index, scheduler.now + IRQ_DELAY);
    channel.finish();
    if (!channel.enabled && channel.timing === Timing.Fifo) this.tellSound(channel);
    if (channel.askedAt !== scheduler.now || channel.timing !== Timing.Fifo || !channel.enabled) return;
    this.readUnit(channel);
    channel.hasReadAhead = true;
  }

  /** Does at once what `readUnit` and `writeUnit` would do before the next event, short of the last unit. */
  private moveMany(channel: DmaChannel): void {
    const { scheduler, timing } = this.board;
    const { source } = channel;
    const fromRom = isRom(source >>> 24);
    if (fromRom && (this.burst !== source || channel.sourceStep <= 0)) return;
    const { pace } = this;
    pace.measure(channel, runLength(this.board, channel, channel.remaining - 1));
    if (pace.units < 1) return;
    moveRun(this.board, channel, pace.units);
    channel.remaining -= pace.units;
    scheduler.budget -= timing.idle(pace.cycles);
    if (fromRom) this.burst = channel.source;
  }

  /** Sound DMA as games set it up, from work RAM, with no event inside: as unit by unit, by a shorter way. */
  private fillFifo(channel: DmaChannel): boolean {
    const { scheduler, timing, space, memory, writeLog, sound } = this.board;
    const { source, destination, remaining, pc } = channel;
    const from = space.locate(source);
    const size = 4 * remaining;
    const cycles = timing.waitStates.table[Access.Nonsequential32 | (source >>> 24)] + 1;
    const isPlain = from >>> 0 < Offset.Vram && space.locate(source + size) === from + size && channel.sourceStep === 4;
    if (!isPlain || (destination & ~4) !== Io.Base + Io.FifoA || scheduler.budget <= remaining * cycles) return false;
    for (let at = from; at < from + size; at += 4) {
      const word = (this.lastValue = channel.latch = memory.words[at >> 2]);
      scheduler.budget -= timing.idle(cycles);
      writeLog.add(destination, word, 32, Writer.Dma, pc, false);
      memory.words[(Offset.Io + destination - Io.Base) >> 2] = word;
      sound.push(destination - Io.Base, word);
    }
    sound.plan();
    if (this.board.probes.shadow.isOn) this.board.probes.shadow.note(source, size, false, pc);
    channel.source = source + size;
    channel.remaining = 0;
    return true;
  }

  private readUnit(channel: DmaChannel): void {
    const { space } = this.board;
    const { shadow } = this.board.probes;
    const { unit, source, pc } = channel;
    const width = unit === 4 ? 32 : 16;
    channel.source = (source + channel.sourceStep) & channel.sourceMask;
    const from = (channel.readFrom = this.occupy(source, unit));
    if (source >>> 24 >= Region.Ewram) {
      // Sound DMA has no length, and runs on unheard in games that only turn the volume down.
      if (isPastEnd(from) && channel.timing !== Timing.Fifo)
        space.mirrors.checkLoad(from, space.locate(from), width, pc);
      const value = space.read(from, width, Writer.Dma);
      channel.latch = unit === 4 ? value : value | (value << 16);
      if (shadow.isOn) shadow.note(from, unit, false, pc);
    }
    this.lastValue = channel.latch;
  }

  private writeUnit(channel: DmaChannel): void {
    const { space } = this.board;
    const { shadow, sanitizer } = this.board.probes;
    const { unit, destination, latch, pc } = channel;
    const width = unit === 4 ? 32 : 16;
    channel.destination = (destination + channel.destinationStep) & channel.destinationMask;
    channel.hasReadAhead = false;
    const to = this.occupy(destination, unit);
    space.write(to, width, unit === 4 ? latch : (latch >>> ((destination & 2) << 3)) & 0xffff, Writer.Dma, pc);
    if (shadow.isOn) shadow.note(to, unit, true, pc);
    if (sanitizer.isOn) checkUnit(sanitizer.transfers, space, channel, channel.readFrom & -unit, to);
  }

  /** Passes the time of one access, and gives the address that the memory takes it to be for. */
  private occupy(address: number, unit: number): number {
    const { timing, bus, space } = this.board;
    if (!isRom(address >>> 24)) {
      this.pass(timing.access(address, unit === 4, false) + bus.waitFor(space.locate(address), unit === 4));
      return address;
    }
    const sequential = this.burst !== NO_BURST;
    const seen = sequential ? this.burst : address;
    // Bit 1 keeps the bus from taking a boundary for the start of a burst: DMA has its own rule for that.
    this.pass(timing.access(address | 2, unit === 4, sequential));
    const endsBlock = ((address + unit) & GamePak.BurstMask) === 0;
    this.burst = endsBlock ? NO_BURST : (seen & ~GamePak.BurstMask) | ((seen + unit) & GamePak.BurstMask);
    return seen;
  }

  private pass(cycles: number): void {
    const { scheduler } = this.board;
    if ((scheduler.budget -= cycles) <= 0) scheduler.runDue();
  }
}

const withHalf = (word: number, offset: number, half: number): number =>
  offset & 2 ? (word & 0xffff) | (half << 16) : (word & ~0xffff) | half;
