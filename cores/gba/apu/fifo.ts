const CAPACITY = 7;
/** With this many words or fewer, there is room for a DMA's four. */
const LOW_WATER = 3;

/** A direct sound channel: a queue of seven words, and an eighth that is being played a byte at a time. */
export class Fifo {
  /** The signed byte that is sounding. */
  sample = 0;
  /** Whether a DMA channel would answer a request. */
  fed = false;
  private readonly words = new Int32Array(CAPACITY + 1);
  private first = 0;
  private count = 0;
  private playing = 0;
  private bytesLeft = 0;

  get wantsData(): boolean {
    return this.fed && this.count <= LOW_WATER;
  }

  /** Counts the step that finds `wantsData` true. */
  get stepsToRequest(): number {
    if (!this.fed) return Infinity;
    return this.wantsData ? 1 : this.bytesLeft + 4 * (this.count - LOW_WATER - 1) + 2;
  }

  /** A word too many empties the queue. */
  push(word: number): void {
    this.words[(this.first + this.count) & CAPACITY] = word;
    this.count = (this.count + 1) & CAPACITY;
  }

  clear(): void {
    this.count = 0;
  }

  /** Also drops the word that is being played. */
  silence(): void {
    this.count = this.bytesLeft = this.playing = this.sample = 0;
  }

  /** Plays `steps` bytes. An empty queue holds its last sample. */
  step(steps = 1): void {
    while (steps > 0) {
      if (this.bytesLeft === 0) {
        if (this.count === 0) return;
        this.playing = this.words[this.first];
        this.first = (this.first + 1) & CAPACITY;
        this.count--;
        this.bytesLeft = 4;
      }
      const bytes = Math.min(steps, this.bytesLeft);
      const rest = this.playing >> (8 * (bytes - 1));
      this.sample = (rest << 24) >> 24;
      this.playing = rest >> 8;
      this.bytesLeft -= bytes;
      steps -= bytes;
    }
  }
}
