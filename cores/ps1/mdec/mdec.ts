import { DmaChannel, type Board, type Device, type DmaDevice } from '../board';
import { BLOCK_SIZE } from './block';
import { Decoder, FIFO_WORDS } from './decoder';
import { isColor } from './pixels';

const DATA_ADDRESS = 0x1f801820;
/** An estimate. */
const CYCLES_PER_BLOCK = 448;

/** The top three bits of a command word. */
const enum Command {
  Decode = 1,
  SetQuantTables,
  SetScaleTable,
}

const enum Control {
  DmaOut = 1 << 29,
  DmaIn = 1 << 30,
  Reset = 1 << 31,
}

const enum Status {
  BlockShift = 16,
  Format = 15 << 23,
  OutRequest = 1 << 27,
  InRequest = 1 << 28,
  Busy = 1 << 29,
  InFull = 1 << 30,
  OutEmpty = 1 << 31,
}

/** The macroblock decoder's two ports and both its DMA channels. */
export class Mdec implements Device, DmaDevice {
  private readonly decoder = new Decoder();
  private control = 0;
  private command = 0;
  /** Parameter words that have come, and that are still to come. */
  private received = 0;
  private remaining = 0;
  /** The low half of the status. */
  private counter = 0;
  /** The decoder starts on the FIFO once it is full or has the last word, and it counts as full until it is empty. */
  private readonly fifo = new Uint16Array(2 * FIFO_WORDS);
  private fifoEnd = 0;
  private fifoStart = 0;
  /** When the blocks decoded so far would be done. */
  private doneAt = 0;
  private lastOutput = 0;

  constructor(private readonly board: Board) {}

  read(address: number): number {
    return address === DATA_ADDRESS ? this.take(false) : this.status();
  }

  peek(address: number): number {
    return address === DATA_ADDRESS ? this.lastOutput : this.status();
  }

  write(address: number, value: number): void {
    if (address === DATA_ADDRESS) {
      this.accept(value);
    } else {
      this.control = value;
      if (value & Control.Reset) this.begin(0);
    }
    this.request();
  }

  stableUntil(address: number): number {
    if (address === DATA_ADDRESS) return 0;
    return this.isWorking ? this.doneAt : Infinity;
  }

  dmaReadyAt(toDevice: boolean): number {
    if (toDevice) return this.wantsInput ? 0 : Infinity;
    return this.offersOutput ? this.doneAt : Infinity;
  }

  dmaWrite(words: Int32Array, start: number, count: number): void {
    for (let i = 0; i < count; i++) this.accept(words[start + i]);
    this.request();
  }

  dmaRead(words: Int32Array, start: number, count: number): void {
    for (let i = 0; i < count; i++) words[start + i] = this.take(true);
  }

  private get isWorking(): boolean {
    return this.board.scheduler.now < this.doneAt;
  }

  private get isFifoFull(): boolean {
    return this.fifoEnd === this.fifo.length || (this.fifoEnd > 0 && this.remaining === 0);
  }

  private get wantsInput(): boolean {
    return (this.control & Control.DmaIn) !== 0 && this.remaining > 0 && !this.isFifoFull;
  }

  private get offersOutput(): boolean {
    const { decoder } = this;
    const isLast = this.remaining === 0 && this.fifoEnd === 0 && !isColor(this.command);
    return (this.control & Control.DmaOut) !== 0 && decoder.hasOutput && (decoder.isFull || isLast);
  }

  private status(): number {
    const { decoder, isWorking } = this;
    return (
      (this.counter & 0xffff) |
      (decoder.currentBlock << Status.BlockShift) |
      ((this.command >> 2) & Status.Format) |
      (this.control & Control.DmaOut && decoder.hasOutput && !isWorking ? Status.OutRequest : 0) |
      (this.wantsInput ? Status.InRequest : 0) |
      (this.remaining > 0 || decoder.hasOutput || isWorking ? Status.Busy : 0) |
      (this.isFifoFull ? Status.InFull : 0) |
      (decoder.hasOutput && !isWorking ? 0 : Status.OutEmpty)
    );
  }

  private begin(command: number): void {
    this.command = command;
    this.received = this.fifoStart = this.fifoEnd = this.doneAt = 0;
    this.remaining = parameterWords(command);
    this.counter = this.remaining > 0 ? this.remaining - 1 : command;
    this.decoder.begin(command);
  }

  private accept(word: number): void {
    if (this.remaining === 0) return this.begin(word);
    if (this.isFifoFull) return;
    const { quantTables, scaleTable } = this.decoder.blocks;
    const at = this.received++;
    this.counter = --this.remaining - 1;
    if (this.command >>> 29 === Command.SetQuantTables) {
      for (let i = 0; i < 4; i++) quantTables[4 * at + i] = word >> (8 * i);
    } else if (this.command >>> 29 === Command.SetScaleTable) {
      scaleTable[2 * at] = word;
      scaleTable[2 * at + 1] = word >> 16;
    } else {
      this.fifo[this.fifoEnd++] = word;
      this.fifo[this.fifoEnd++] = word >> 16;
      this.decode();
    }
  }

  private take(inRows: boolean): number {
    const { decoder } = this;
    if (!decoder.hasOutput) return this.lastOutput;
    const { isStalled } = decoder;
    this.lastOutput = decoder.take(inRows);
    if (isStalled && !decoder.isStalled) {
      this.decode();
      this.request();
    }
    return this.lastOutput;
  }

  private decode(): void {
    const { decoder } = this;
    if (this.isFifoFull) {
      while (this.fifoStart < this.fifoEnd && !decoder.isStalled) decoder.accept(this.fifo[this.fifoStart++]);
      if (this.fifoStart === this.fifoEnd) this.fifoStart = this.fifoEnd = 0;
    }
    if (decoder.blocksDone === 0) return;
    this.doneAt = Math.max(this.doneAt, this.board.scheduler.now) + decoder.blocksDone * CYCLES_PER_BLOCK;
    decoder.blocksDone = 0;
  }

  private request(): void {
    this.board.dmaRequest(DmaChannel.MdecIn);
    this.board.dmaRequest(DmaChannel.MdecOut);
  }
}

function parameterWords(command: number): number {
  switch (command >>> 29) {
    case Command.Decode:
      return command & 0xffff;
    case Command.SetQuantTables:
      return (command & 1 ? 2 : 1) * (BLOCK_SIZE / 4);
    case Command.SetScaleTable:
      return BLOCK_SIZE / 2;
    default:
      return 0;
  }
}
