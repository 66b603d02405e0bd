import type { Board } from '../board';
import { Port, VOICE_COUNT, type Ports } from './ports';
import { CYCLES_PER_TICK, RAM_MASK } from './sample';
import type { SoundRam } from './sound-ram';

const TRANSFER_ADDRESS = 0x1f801da6;
const PAST_THE_END = 'An upload runs past the end of sound RAM, and wraps around onto its start';
const FIFO_SIZE = 32;
/** Transfers get one access to RAM beside each voice's. */
const CYCLES_PER_HALFWORD = CYCLES_PER_TICK / VOICE_COUNT;
/** What a write of a full FIFO takes on top of that, by RobertPeip's DMATimingToDevice. */
const FILL_CYCLES = 80;

/** Bits 1 to 3 of the transfer control register. The other values fill RAM with the FIFO's last halfword. */
const enum Type {
  Normal = 2,
  Repeat2,
  Repeat4,
  Repeat8,
}

/** The way in and out of sound RAM. Data moves at once, and the unit is then busy for as long as it would have been. */
export class Transfer {
  address = 0;
  /** When the FIFO is ready for the next block. */
  readyAt = -Infinity;
  private readonly fifo = new Int16Array(FIFO_SIZE);
  private count = 0;
  /** Halfwords read since the address was set. */
  private reads = 0;
  private hasWrapped = false;

  constructor(
    private readonly board: Board,
    private readonly ram: SoundRam,
    private readonly ports: Ports,
  ) {}

  /** The last halfword is still on its way by then, so the busy flag stays up between the blocks of a DMA. */
  get busyUntil(): number {
    return this.readyAt + CYCLES_PER_HALFWORD;
  }

  get isFull(): boolean {
    return this.count === FIFO_SIZE;
  }

  seek(address: number): void {
    this.address = address;
    this.reads = 0;
    this.hasWrapped = false;
  }

  push(halfword: number): void {
    if (!this.isFull) this.fifo[this.count++] = halfword;
  }

  /** Empties the FIFO into RAM. `pc` is the instruction that asked for it. */
  flush(pc: number): void {
    const { fifo, count, ram, address, type } = this;
    const normal = type >= Type.Normal && type <= Type.Repeat8;
    for (let i = 0; i < count; i++) {
      const source = !normal ? count - 1 : type === Type.Repeat8 ? i | 7 : i & -this.repeats;
      ram.halfwords[(address + i) & RAM_MASK] = fifo[Math.min(source, count - 1)];
    }
    ram.touch(address, count);
    const { board } = this;
    if (board.findsWarnings && count > 0 && (this.hasWrapped || address + count > RAM_MASK + 1)) {
      board.host.fault('unportable', PAST_THE_END, TRANSFER_ADDRESS, pc >>> 0);
    }
    this.hasWrapped ||= address + count > RAM_MASK;
    this.address = (address + count) & RAM_MASK;
    this.count = 0;
    if (count > 0) this.spend(FILL_CYCLES + count * CYCLES_PER_HALFWORD);
  }

  read(): number {
    const { ram, address } = this;
    ram.touch(address, 1);
    if (++this.reads % this.repeats === 0) this.address = (address + 1) & RAM_MASK;
    this.spend(CYCLES_PER_HALFWORD);
    return ram.halfwords[address] & 0xffff;
  }

  private get type(): Type {
    return (this.ports.signed[Port.TransferControl] >> 1) & 7;
  }

  private get repeats(): number {
    const { type } = this;
    return type > Type.Normal && type <= Type.Repeat8 ? 1 << (type - Type.Normal) : 1;
  }

  private spend(cycles: number): void {
    this.readyAt = Math.max(this.readyAt, this.board.scheduler.now) + cycles;
  }
}
