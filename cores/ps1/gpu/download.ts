import { positionX, positionY, transferHeight, transferWidth, transferWords } from './commands';
import type { DrawQueue } from './draw-queue';
import { FIFO_SIZE } from './fifo';
import { pixelIndex } from './renderer';

/** GPUREAD, and the FIFO that GP0(C0h) keeps filled behind it. */
export class Download {
  /** The last word that was read, or the answer to GP1(10h). */
  latch = 0;
  unread = 0;
  /** What a read gives when no words are left. */
  private leftover = 0;
  private total = 0;
  private position = 0;
  private size = 0;
  private firstWord = 0;
  private readonly fifo = new Int32Array(FIFO_SIZE);

  constructor(
    private readonly queue: DrawQueue,
    private readonly vram: Uint16Array,
  ) {}

  /** Until its last word is in the FIFO, the GPU does nothing else. */
  get isRunning(): boolean {
    return this.unread > FIFO_SIZE;
  }

  get next(): number {
    return this.unread > 0 ? this.fifo[(this.total - this.unread) % FIFO_SIZE] : this.leftover;
  }

  answer(word: number): void {
    this.latch = this.leftover = word;
  }

  begin(position: number, size: number): void {
    this.position = position;
    this.size = size;
    this.unread = this.total = transferWords(size);
    for (let word = 0; word < Math.min(this.total, FIFO_SIZE); word++) this.fetch(word);
    this.firstWord = this.fifo[0];
  }

  read(): number {
    const word = this.next;
    if (this.unread === 0) return word;
    if (this.isRunning) this.fetch(this.total - this.unread + FIFO_SIZE);
    // In Amidog's test, reads past the end repeat the first word, unless that was the only one.
    if (--this.unread === 0 && this.total > 1) this.leftover = this.firstWord;
    return (this.latch = word);
  }

  private fetch(word: number): void {
    this.queue.flush();
    this.fifo[word % FIFO_SIZE] = this.pixel(2 * word) | (this.pixel(2 * word + 1) << 16);
  }

  /** The halfword that fills up an odd count is the one to the right of the last. */
  private pixel(index: number): number {
    const { position, size } = this;
    const width = transferWidth(size);
    const row = Math.min((index / width) | 0, transferHeight(size) - 1);
    return this.vram[pixelIndex(positionX(position) + index - row * width, positionY(position) + row)];
  }
}
