/** A register's key, as its device counts them, and the bits of it that read back. */
type Masks = Readonly<Record<number, number>>;

/** The masks as a table with `size` keys, in which every other key has 0. */
export const readableBits = (size: number, masks: Masks): Uint16Array =>
  Uint16Array.from({ length: size }, (_, key) => masks[key] ?? 0);
