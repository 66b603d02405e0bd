const GOLDEN_RATIO = 0x9e3779b1;

/** Adds a word to a 32-bit digest. */
export function mix(digest: number, word: number): number {
  const product = Math.imul(digest ^ word, GOLDEN_RATIO);
  return product ^ (product >>> 15);
}
