import { endsPolyline, Family, packetLength, Render, transferWords } from './commands';

/** In words, for commands and for a download alike. */
export const FIFO_SIZE = 16;

/** The words that wait at GP0, each with the instruction that wrote it. */
export class CommandFifo {
  count = 0;
  /** Words have been lost since it was cleared. */
  private overflowed = false;
  private first = 0;
  private readonly words = new Int32Array(FIFO_SIZE);
  private readonly pcs = new Int32Array(FIFO_SIZE);

  /** The next word would be the first to overwrite another. */
  get overflowsNext(): boolean {
    return this.count === FIFO_SIZE && !this.overflowed;
  }

  get nextPc(): number {
    return this.pcs[this.first];
  }

  /** As psx-spx and Amidog's test have it, a word too many overwrites the oldest, and the count goes round at twice the size. */
  push(word: number, pc: number): void {
    const at = (this.first + this.count) % FIFO_SIZE;
    this.words[at] = word;
    this.pcs[at] = pc;
    this.overflowed ||= this.count === FIFO_SIZE;
    this.count = (this.count + 1) % (2 * FIFO_SIZE);
  }

  shift(): number {
    const word = this.words[this.first];
    this.first = (this.first + 1) % FIFO_SIZE;
    this.count--;
    return word;
  }

  clear(): void {
    this.count = 0;
    this.overflowed = false;
  }
}

/** Tells the trace where packets begin among words that the GPU has not read yet, and may never. */
export class PacketEdges {
  /** An upload has begun since `restart`. */
  hasUpload = false;
  private command = 0;
  private missing = 0;
  private inPolyline = false;

  get inPacket(): boolean {
    return this.missing > 0 || this.inPolyline;
  }

  restart(inPolyline: boolean, uploadWords: number): void {
    this.command = 0;
    this.missing = uploadWords;
    this.hasUpload = false;
    this.inPolyline = inPolyline;
  }

  see(word: number): void {
    if (this.inPolyline) {
      this.inPolyline = !endsPolyline(word);
      return;
    }
    if (this.missing === 0) {
      this.command = word;
      this.missing = packetLength(word);
      this.hasUpload ||= word >>> 29 === Family.Upload;
    }
    if (--this.missing > 0) return;
    const family = this.command >>> 29;
    if (family === Family.Upload) this.missing = transferWords(word);
    this.inPolyline = family === Family.Line && (this.command & Render.Polyline) !== 0;
    this.command = 0;
  }
}
