import type { FaultKind, WarningKind } from '../../core';
import { type Board, DmaChannel, RAM_SIZE } from '../board';
import { NULL_SIZE } from '../bus/address';
import type { AddressSpace } from '../bus/address-space';
import { Chip } from '../bus/memory-control';
import { MIRRORED } from '../bus/mirrors';
import { refreshWaits } from '../bus/refresh';
import { DRAM_PAGE_SHIFT } from '../bus/timing';
import { FIFO_SIZE } from '../gpu/fifo';
import { ADDRESS_MASK, type Channel, Chcr, END_MARKER, SyncMode } from './channel';
import { checkStart, checkWords } from './sanitize';

/** In CPU cycles, as RobertPeip's tests measured them on a console. A word takes one, or what the external bus needs. */
export const Cycles = {
  Block: 5,
  ExternalRead: 4,
  ExternalWrite: 7,
  PageOnRead: 4,
  PageOnWrite: 5,
  EmptyNode: 7,
  Node: 10,
  ListEnd: 6,
} as const;

/** A list with more nodes than RAM has words must have come back to one of them. */
const MAX_NODES = RAM_SIZE >> 2;

const CHIPS: Partial<Record<DmaChannel, Chip>> = {
  [DmaChannel.Cdrom]: Chip.Cdrom,
  [DmaChannel.Spu]: Chip.Spu,
  [DmaChannel.Pio]: Chip.Expansion1,
};

/** Moves a channel's data, one block or node at a time. */
export class Transfer {
  /** Set when an address was outside RAM. */
  busError = false;

  constructor(
    private readonly board: Board,
    private readonly space: AddressSpace,
  ) {}

  /** Gives the cycles for which that keeps the bus. */
  step(channel: Channel): number {
    const { mode } = channel;
    channel.steps++;
    if (mode === SyncMode.Burst || !(channel.chcr & Chcr.Pause)) channel.chcr &= ~Chcr.Force;
    if (mode === SyncMode.List) return this.stepList(channel);
    const isChopped = mode === SyncMode.Burst && (channel.chcr & Chcr.Chopping) !== 0;
    const window = isChopped ? 1 << ((channel.chcr >> Chcr.DmaWindowShift) & 7) : channel.blockSize;
    const count = Math.min(channel.blockSize, window);
    const start = channel.madr & ~3;
    const end = start + (channel.chcr & Chcr.Backward ? -4 : 4) * count;
    if (mode === SyncMode.Slice) {
      channel.bcr = (channel.bcr - 0x10000) | 0;
      channel.finished = channel.bcr >>> 16 === 0;
    } else {
      channel.finished = count === channel.blockSize;
      if (isChopped) channel.bcr = (channel.bcr & ~0xffff) | ((channel.bcr - count) & 0xffff);
    }
    if (mode === SyncMode.Slice || isChopped) channel.madr = end & ADDRESS_MASK;
    this.move(channel, start, count);
    return this.blockCycles(channel, start, end, count);
  }

  /** Walks over up to `limit` nodes with no words, which most of an ordering table is, and gives how many. */
  passEmptyNodes(channel: Channel, limit: number): number {
    const { memory } = this.space.ram;
    const { ramLimit } = this.space.control;
    let count = 0;
    let address = channel.madr;
    while (count < limit && address >= NULL_SIZE && address < ramLimit) {
      const header = memory.read(address, 32);
      if (header >>> 24 !== 0) break;
      const run = header === address - 4 && !this.board.probes.shadow.isOn ? this.linkedRun(address, limit - count) : 1;
      this.tell(channel, address & ~3, 1, false);
      address = header - 4 * (run - 1);
      count += run;
    }
    channel.madr = address;
    channel.steps += count;
    return count;
  }

  fault(channel: Channel, kind: FaultKind | WarningKind, message: string): void {
    'use javascript';
    this.board.host.fault(kind, message, channel.madr, channel.pc >>> 0);
  }

  /** How many nodes from `address` down are as `link` left them. No read waits for the one before, as in a walk. */
  private linkedRun(address: number, limit: number): number {
    const { words } = this.space.ram.memory;
    const top = (address & (RAM_SIZE - 1)) >> 2;
    const most = Math.min(limit, top + 1, ((address - NULL_SIZE) >> 2) + 1);
    let run = 0;
    for (let at = top, next = address - 4; run + 4 <= most; run += 4, at -= 4, next -= 16) {
      const firstTwo = (words[at] ^ next) | (words[at - 1] ^ (next - 4));
      if (firstTwo | (words[at - 2] ^ (next - 8)) | (words[at - 3] ^ (next - 12))) break;
    }
    while (run < most && words[top - run] === address - 4 * (run + 1)) run++;
    return run;
  }

  private stepList(channel: Channel): number {
    const address = channel.madr & ~3;
    if (address >= this.space.control.ramLimit) {
      // Many programs end a list this way, so it is no mistake, though the controller flags it.
      this.busError ||= channel.madr !== END_MARKER;
      channel.finished = true;
      if (channel.steps === 1) this.fault(channel, 'bad-dma', 'A DMA list starts outside RAM');
      return Cycles.ListEnd;
    }
    if (address < NULL_SIZE) this.fault(channel, 'null-access', 'A DMA list leads to a null pointer');
    if (channel.steps >= MAX_NODES) {
      this.fault(channel, 'bad-dma', 'A DMA list runs in a circle and never ends');
      channel.steps = 1;
    }
    const { words } = this.space.ram.memory;
    const header = words[(address & (RAM_SIZE - 1)) >> 2];
    const count = header >>> 24;
    this.tell(channel, address, 1, false);
    if (count > FIFO_SIZE && this.board.findsWarnings) {
      this.fault(
        channel,
        'unportable',
        "A DMA list has a packet larger than the GPU's 16-word queue, which can lose words",
      );
    }
    const isPlain = channel.fromRam && address + 4 * count < RAM_SIZE && !this.isWatched;
    if (isPlain && count > 0) channel.device?.dmaWrite(words, (address >> 2) + 1, count, channel.pc);
    else if (count > 0) this.move(channel, address + 4, count);
    channel.madr = header & ADDRESS_MASK;
    return count === 0 ? Cycles.EmptyNode : Cycles.Node + count;
  }

  private move(channel: Channel, address: number, count: number): void {
    const backward = channel.mode !== SyncMode.List && (channel.chcr & Chcr.Backward) !== 0;
    while (count > 0) {
      if (address >= this.space.control.ramLimit) {
        this.busError = channel.finished = true;
        return this.fault(channel, 'bad-dma', 'DMA can only reach main RAM');
      }
      const offset = address & (RAM_SIZE - 1);
      const room = backward ? (offset >> 2) + 1 : (RAM_SIZE - offset) >> 2;
      const run = Math.min(count, room);
      const isWrite = channel.number === DmaChannel.Otc || !channel.fromRam;
      const lowest = backward || channel.number === DmaChannel.Otc ? address - 4 * (run - 1) : address;
      if (lowest >= RAM_SIZE) this.checkMirror(channel, lowest, run, isWrite);
      if (channel.number === DmaChannel.Otc) this.link(address, run, run === count);
      else if (!backward) this.exchange(channel, offset >> 2, run);
      else for (let i = 0; i < run; i++) this.exchange(channel, (offset >> 2) - i, 1);
      this.tell(channel, lowest, run, isWrite);
      address = (address + (backward ? -4 : 4) * run) & ADDRESS_MASK;
      count -= run;
    }
  }

  private checkMirror(channel: Channel, address: number, words: number, isWrite: boolean): void {
    if (this.space.mirrors.collides(address, 4 * words, this.board.stackPointer, isWrite))
      this.fault(channel, 'mirrored-access', MIRRORED);
  }

  /** As a channel starts. */
  begin(channel: Channel): void {
    const { sanitizer } = this.board.probes;
    if (sanitizer.isOn) checkStart(sanitizer.transfers, this.space, channel);
  }

  /** As it ends, or is stopped. */
  end({ number }: Channel): void {
    const { sanitizer } = this.board.probes;
    if (sanitizer.isOn) sanitizer.transfers.release(number);
  }

  /** Whether `tell` has anything to do. */
  private get isWatched(): boolean {
    const { shadow, sanitizer } = this.board.probes;
    return shadow.isOn || sanitizer.isOn;
  }

  private tell(channel: Channel, address: number, words: number, isWrite: boolean): void {
    const { shadow, sanitizer } = this.board.probes;
    if (shadow.isOn) shadow.note(address, 4 * words, isWrite, channel.pc);
    if (sanitizer.isOn) checkWords(sanitizer.transfers, this.space, channel, address, words, isWrite);
  }

  private exchange({ device, fromRam, pc }: Channel, start: number, count: number): void {
    const { ram } = this.space;
    const { words } = ram.memory;
    if (fromRam) return device?.dmaWrite(words, start, count, pc);
    ram.cache.beforeWriteOfRange(4 * start, 4 * count);
    if (device) device.dmaRead(words, start, count);
    else words.fill(-1, start, start + count);
    ram.afterWriteOfRange(4 * start, 4 * count);
  }

  /** Makes an empty ordering table: each word, from `address` down, points at the one below it. */
  private link(address: number, count: number, ends: boolean): void {
    const { ram } = this.space;
    const { words } = ram.memory;
    const top = (address & (RAM_SIZE - 1)) >> 2;
    const bottom = top - count + 1;
    ram.cache.beforeWriteOfRange(4 * bottom, 4 * count);
    for (let i = 0; i < count; i++) words[top - i] = (address - 4 * (i + 1)) & ADDRESS_MASK;
    if (ends) words[bottom] = END_MARKER;
    ram.afterWriteOfRange(4 * bottom, 4 * count);
  }

  private blockCycles({ number, fromRam }: Channel, start: number, end: number, count: number): number {
    const { control } = this.space;
    const chip = CHIPS[number];
    if (chip !== undefined) {
      const cycles = control.dmaCycles(chip, count, fromRam);
      const wordCycles = control.dmaCycles(chip, count + 1, fromRam) - cycles;
      const waits = refreshWaits(cycles, wordCycles, control.refreshPeriod);
      return cycles + waits + (fromRam ? Cycles.ExternalWrite : Cycles.ExternalRead);
    }
    const last = end < start ? end + 4 : end - 4;
    const pages = Math.abs((last >> DRAM_PAGE_SHIFT) - (start >> DRAM_PAGE_SHIFT));
    const cycles = Cycles.Block + count + pages * (fromRam ? Cycles.PageOnRead : Cycles.PageOnWrite);
    return cycles + refreshWaits(cycles, 1, control.refreshPeriod);
  }
}
