/**
 * Main RAM refreshes one row in each period that DRAM_CTRL sets, and makes whoever comes meanwhile wait. psx-spx has DMA
 * take 110h cycles for 100h words, which is one change of row, at 5 cycles, and one refresh.
 */
export const REFRESH_CYCLES = 11;

export const refreshPeriod = (dramControl: number): number => 256 + 64 * ((dramControl >> 4) & 3);

/**
 * What a transfer of `cycles` loses to refreshes if it needs RAM once in every `wordCycles`. They are counted from its
 * start, so that a short one always takes the same time.
 */
export function refreshWaits(cycles: number, wordCycles: number, period: number): number {
  let waits = 0;
  for (let refreshAt = period; refreshAt < cycles + waits; refreshAt += period) {
    const untilNextWord = (wordCycles - ((refreshAt - waits) % wordCycles)) % wordCycles;
    waits += Math.max(REFRESH_CYCLES - untilNextWord, 0);
  }
  return waits;
}
