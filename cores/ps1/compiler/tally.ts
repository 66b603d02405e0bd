/** What the engine has done, for tests: they cannot watch calls within compiled code. */
export class Tally {
  /** Entries into compiled guest code. */
  runs = 0;
  skips = 0;
  /** In cycles. */
  longestSkip = 0;
  skippedCycles = 0;

  noteRun(): void {
    this.runs = (this.runs + 1) | 0;
  }

  noteSkip(cycles: number): void {
    this.skips = (this.skips + 1) | 0;
    this.longestSkip = Math.max(this.longestSkip, cycles);
    this.skippedCycles += cycles;
  }
}
