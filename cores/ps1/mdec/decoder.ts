import { asWords } from '../../arena';
import { BLOCK_SIZE, BlockDecoder } from './block';
import { blockWords, isColor, writeColor, writeMono } from './pixels';

/** As the status register numbers them. A macroblock is sent as Cr, Cb, then Y1 to Y4. */
const enum Block {
  Y1,
  Cr = 4,
  Cb,
}

export const FIFO_WORDS = 32;
const MAX_MACROBLOCK_BYTES = 16 * 16 * 3;

/** Turns codes into pixels. It holds one macroblock of them, or a FIFO's worth of monochrome blocks. */
export class Decoder {
  readonly blocks = new BlockDecoder();
  private command = 0;
  private incoming = Block.Cr;
  /** A luminance block has ended, and waits for room. */
  private stalled = false;
  /** Luminance, Cr and Cb. */
  private readonly planes = [0, 1, 2].map(() => new Int8Array(BLOCK_SIZE));
  private readonly bytes = new Uint8Array(MAX_MACROBLOCK_BYTES);
  private readonly words = asWords(this.bytes);
  private written = 0;
  private taken = 0;
  /** Counts finished blocks, for whoever keeps the time. */
  blocksDone = 0;

  get isStalled(): boolean {
    return this.stalled;
  }

  get hasOutput(): boolean {
    return this.taken < this.written;
  }

  get isFull(): boolean {
    return this.written === (isColor(this.command) ? 4 * blockWords(this.command) : FIFO_WORDS);
  }

  get currentBlock(): number {
    return this.hasOutput && isColor(this.command) ? (this.taken / blockWords(this.command)) | 0 : this.incoming;
  }

  begin(command: number): void {
    this.command = command;
    this.incoming = Block.Cr;
    this.stalled = false;
    this.written = this.taken = 0;
    this.blocks.reset();
  }

  /** Not while it is stalled. */
  accept(code: number): void {
    const isChroma = isColor(this.command) && this.incoming >= Block.Cr;
    if (!this.blocks.accept(code, isChroma)) return;
    if (!isChroma) return this.emit();
    this.blocks.transform(this.planes[this.incoming === Block.Cr ? 1 : 2]);
    this.incoming = this.incoming === Block.Cr ? Block.Cb : Block.Y1;
    this.blocksDone++;
  }

  /** Blocks come one after another; `inRows` joins them into rows of 16 pixels, as DMA does. */
  take(inRows: boolean): number {
    const word = this.words[inRows && isColor(this.command) ? this.rowOrder(this.taken) : this.taken];
    if (this.hasOutput && ++this.taken === this.written && this.isFull) {
      this.written = this.taken = 0;
      if (this.stalled) this.emit();
    }
    return word;
  }

  private rowOrder(position: number): number {
    const rowWords = blockWords(this.command) >> 3;
    const halfRow = (position / rowWords) | 0;
    const block = ((halfRow >> 4) << 1) | (halfRow & 1);
    return (8 * block + ((halfRow >> 1) & 7)) * rowWords + (position % rowWords);
  }

  private emit(): void {
    const { command, planes } = this;
    this.stalled = this.isFull;
    if (this.stalled) return;
    this.blocks.transform(planes[0]);
    if (isColor(command)) {
      writeColor(command, this.incoming, planes, this.bytes, 4 * this.written);
      this.incoming++;
    } else {
      writeMono(command, planes[0], this.bytes, 4 * this.written);
    }
    this.written += blockWords(command);
    this.blocksDone++;
  }
}
