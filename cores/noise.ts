import type { Core } from './core';

/** MurmurHash3's finaliser. */
function scrambled(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** What RAM may hold when nothing has cleared it: the same for the same seed. Before the program is loaded. */
export function fillWithNoise(
  { arena, probes }: Pick<Core, 'arena' | 'probes'>,
  ranges: readonly { readonly start: number; readonly size: number }[],
  seed: number,
): void {
  const key = scrambled(seed);
  for (const { start, size } of ranges) {
    const words = new Int32Array(arena.buffer, probes.shadow.offsetOf(start | 0), size / 4);
    for (let i = 0; i < words.length; i++) words[i] = scrambled((start + 4 * i) ^ key);
  }
}
