import type { EventId } from '../../scheduler';
import { type Board, type Device, DmaChannel, type DmaDevice, Irq } from '../board';
import type { AddressSpace } from '../bus/address-space';
import type { BusTiming } from '../bus/timing';
import { ADDRESS_MASK, Channel, Chcr, SyncMode } from './channel';
import { Cycles, Transfer } from './transfer';

const enum Port {
  Madr = 0x0,
  Bcr = 0x4,
  Dpcr = 0x1f8010f0,
  Dicr = 0x1f8010f4,
  Unknown = 0x1f8010f8,
}

const enum Dicr {
  BusError = 1 << 15,
  MaskShift = 16,
  Enable = 1 << 23,
  FlagShift = 24,
  Flags = 0x7f << FlagShift,
  Irq = 1 << 31,
  Writable = 0xff807f,
}

const CHANNELS = 7;
const NO_CHANNEL = -1;
/** As the BIOS leaves it: every priority set, and the CD-ROM's channel on. */
const DPCR_AFTER_BOOT = 0x3333b333;
const DPCR_ENABLE = 8;
/** What the two words after DICR usually hold. */
const UNKNOWN_WORDS = [0x7ffac68b, 0x00fffff7];

/** By channel, the largest block that psx-spx allows: 32 words for the MDEC, and 16 for the GPU and the SPU. */
const QUEUE_WORDS = Int32Array.of(32, 32, 16, 0x10000, 16, 0x10000, 0x10000);

/** A load this long after the store to CHCR comes too late to have the bus first. */
const CLAIM_CYCLES = 4;
/** From when that store leaves the write queue until the transfer begins. */
const START_CYCLES = 2;
/** A program may start a channel first and enable it in DPCR afterwards, but not as late as this. */
const ENABLE_CYCLES = 4096;
/** What the CPU has of the bus between two blocks: time for one access. */
const GAP_CYCLES = 3;

/**
 * After its first few steps a channel takes many in one turn, as far as this many cycles ahead, and then leaves the CPU
 * all their gaps at once. The transfer takes as long, and a frame has tens of turns instead of thousands.
 */
const SINGLE_STEPS = 8;
const TURN_CYCLES = 16384;
const NODES_AT_ONCE = 256;

/** The DMA controller: its registers, and which channel has the bus when. */
export class Dma implements Device {
  private readonly channels = Array.from({ length: CHANNELS }, (_, number) => new Channel(number));
  private readonly transfer: Transfer;
  private readonly event: EventId;
  private dpcr = DPCR_AFTER_BOOT;
  private dicr = 0;
  private busyUntil = 0;
  private startsAt = 0;

  constructor(
    private readonly board: Board,
    space: AddressSpace,
    private readonly timing: BusTiming,
  ) {
    this.transfer = new Transfer(board, space);
    this.event = board.scheduler.define((due) => this.run(due));
  }

  connect(channel: DmaChannel, device: DmaDevice): void {
    this.channels[channel].device = device;
  }

  request(channel: DmaChannel): void {
    if (this.channels[channel].isActive) this.schedule(this.board.scheduler.now);
  }

  read(address: number): number {
    return this.peek(address);
  }

  peek(address: Port): number {
    if (address >= Port.Unknown) return UNKNOWN_WORDS[(address >> 2) & 1];
    if (address >= Port.Dpcr) return address === Port.Dpcr ? this.dpcr : this.dicr;
    const channel = this.channelAt(address);
    const port: Port = address & 15;
    return port === Port.Madr ? channel.madr : port === Port.Bcr ? channel.bcr : channel.chcr;
  }

  write(address: Port, value: number, lanes = -1): void {
    const { now } = this.board.scheduler;
    const port: Port = address & 15;
    if (address === Port.Dicr) return this.setDicr((value & Dicr.Writable) | (this.dicr & Dicr.Flags & ~value));
    if (address === Port.Dpcr) {
      this.dpcr = value;
      this.busyUntil = Math.max(this.busyUntil, now + CLAIM_CYCLES);
    } else if (address < Port.Dpcr) {
      const channel = this.channelAt(address);
      if (port === Port.Madr) channel.madr = value & ADDRESS_MASK;
      else if (port === Port.Bcr) channel.bcr = (channel.bcr & ~lanes) | (value & lanes);
      else this.setControl(channel, value);
    }
    this.schedule(now);
  }

  stableUntil(): number {
    return Infinity;
  }

  private channelAt(address: number): Channel {
    return this.channels[(address >> 4) & 7];
  }

  private setControl(channel: Channel, value: number): void {
    'use no inline';
    const wasActive = channel.isActive;
    channel.setControl(value);
    if (!channel.isActive) this.transfer.end(channel);
    if (!channel.isActive || (wasActive && !channel.finished)) return;
    // The write would have waited in the queue for the end of the transfer before.
    if (wasActive) {
      this.finish(channel);
      channel.setControl(value);
    }
    channel.pc = this.board.pc | 0;
    channel.steps = 0;
    channel.finished = channel.isStranded = false;
    channel.dueAt = this.board.scheduler.now + CLAIM_CYCLES;
    this.startsAt = this.timing.storeStartsAt + START_CYCLES;
    this.check(channel);
    this.transfer.begin(channel);
  }

  private check(channel: Channel): void {
    const { transfer } = this;
    const { number, mode, fromRam } = channel;
    const onlyToRam = number === DmaChannel.MdecOut || number === DmaChannel.Cdrom;
    const isWholeBurst = mode === SyncMode.Burst && !(channel.chcr & Chcr.Chopping);
    const comesInBlocks = mode === SyncMode.Slice || (isWholeBurst && fromRam);
    if (mode === SyncMode.Reserved) transfer.fault(channel, 'reserved-value', 'DMA was started in sync mode 3');
    else if (mode === SyncMode.Slice && channel.chcr & Chcr.Chopping) {
      transfer.fault(channel, 'bad-dma', 'DMA was started in slices with chopping, which hangs it');
    } else if (fromRam ? onlyToRam : number === DmaChannel.MdecIn || mode === SyncMode.List) {
      transfer.fault(channel, 'bad-dma', 'DMA was started in a direction that its channel or mode does not have');
    } else if (number === DmaChannel.Gpu && fromRam && channel.isUnasked) {
      transfer.fault(channel, 'bad-dma', 'DMA was forced on a GPU that does not ask for it: set GP1(04h) first');
    } else if (this.board.findsWarnings && comesInBlocks && channel.blockSize > QUEUE_WORDS[number]) {
      transfer.fault(
        channel,
        'unportable',
        "DMA was started with blocks larger than the device's queue, which can lose words",
      );
    }
  }

  private settingOf(channel: DmaChannel): number {
    return (this.dpcr >> (4 * channel)) & 15;
  }

  private isEnabled(channel: Channel): boolean {
    return (this.settingOf(channel.number) & DPCR_ENABLE) !== 0;
  }

  private nextActionAt(channel: Channel): number {
    if (!channel.isActive) return Infinity;
    if (channel.finished) return channel.dueAt;
    if (this.isEnabled(channel)) return Math.max(channel.dueAt, this.busyUntil, channel.requestAt);
    return channel.isStranded ? Infinity : channel.dueAt + ENABLE_CYCLES;
  }

  private schedule(notBefore: number): void {
    let next = Infinity;
    for (const channel of this.channels) if (channel.isActive) next = Math.min(next, this.nextActionAt(channel));
    this.board.scheduler.at(this.event, Math.max(Math.ceil(next), notBefore));
  }

  private run(due: number): void {
    const { now } = this.board.scheduler;
    let winner = NO_CHANNEL;
    for (const channel of this.channels) {
      if (!channel.isActive || this.nextActionAt(channel) > now) continue;
      if (channel.finished) this.finish(channel);
      else if (!this.isEnabled(channel)) {
        channel.isStranded = true;
        this.transfer.fault(channel, 'bad-dma', 'DMA was started on a channel that DPCR has not enabled');
      } else if (winner === NO_CHANNEL || this.settingOf(channel.number) <= this.settingOf(winner))
        winner = channel.number;
    }
    if (winner !== NO_CHANNEL) this.takeTurn(this.channels[winner], due);
    this.schedule(due);
  }

  private takeTurn(channel: Channel, due: number): void {
    const start = Math.max(due, this.startsAt, Math.ceil(this.nextActionAt(channel)));
    const { chcr } = channel;
    const chopped = channel.mode === SyncMode.Burst;
    const gap = chopped ? 1 << ((chcr >> Chcr.CpuWindowShift) & 7) : GAP_CYCLES;
    const interruptsEachStep = this.dicr & (this.dicr >> Dicr.MaskShift) & (1 << channel.number);
    // Only the GPU can take its words early and still give them their time.
    const horizon = channel.number === DmaChannel.Gpu ? start + TURN_CYCLES : start;

    let busCycles = this.transfer.step(channel);
    let end = start + busCycles;
    while (!channel.finished && channel.steps >= SINGLE_STEPS && !interruptsEachStep && end < start + TURN_CYCLES) {
      const { requestAt } = channel;
      if (requestAt > horizon) break;
      const passed = channel.mode === SyncMode.List ? this.transfer.passEmptyNodes(channel, NODES_AT_ONCE) : 0;
      const cycles = passed * Cycles.EmptyNode + this.transfer.step(channel);
      busCycles += cycles;
      end = Math.max(end + gap, Math.ceil(requestAt)) + passed * gap + cycles;
    }

    this.busyUntil = this.timing.lendToDma(start, busCycles);
    const doneAt = this.busyUntil + (end - start - busCycles);
    channel.dueAt = channel.finished ? doneAt : doneAt + gap;
    if (interruptsEachStep && !channel.finished && !chopped) this.flag(channel);
  }

  private finish(channel: Channel): void {
    channel.chcr &= ~(Chcr.Start | Chcr.Force);
    this.transfer.end(channel);
    this.flag(channel);
    if (this.transfer.busError) this.setDicr(this.dicr | Dicr.BusError);
    this.transfer.busError = false;
  }

  private flag({ number }: Channel): void {
    const needed = Dicr.Enable | (1 << (Dicr.MaskShift + number));
    if ((this.dicr & needed) === needed) this.setDicr(this.dicr | (1 << (Dicr.FlagShift + number)));
  }

  private setDicr(value: number): void {
    const asserted = value & Dicr.BusError || (value & Dicr.Enable && value & Dicr.Flags);
    if (asserted && !(this.dicr & Dicr.Irq)) this.board.raise(Irq.Dma);
    this.dicr = asserted ? value | Dicr.Irq : value & ~Dicr.Irq;
  }
}
