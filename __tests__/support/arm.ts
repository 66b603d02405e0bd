/** GBA ROMs of a few instructions, with no header and no symbols. Code is words, in lists of any depth. */
export const assemble = (...code) => new Uint8Array(Uint32Array.from([code, PADDING].flat(Infinity)).buffer);

/** Code whose prefetch passes the end of the ROM is not compiled. */
const PADDING = [0, 0, 0, 0];

/** `ldr register, [pc]`, and a branch over the value. */
export const load = (register, value) => [0xe59f0000 | (register << 12), 0xea000000, value];

export const storeByte = (address, value = 0) => [load(0, address), load(1, value), 0xe5c01000];
export const storeHalfword = (address, value) => [load(0, address), load(1, value), 0xe1c010b0];
const storeWord = (address, value) => [load(0, address), load(1, value), 0xe5801000];

export const forever = (...code) => [code, 0xea000000 | ((-code.flat(Infinity).length - 2) & 0xffffff)];

export const SPIN = forever();
export const RETURN = 0xe12fff1e;

/** Reads VCOUNT until it is not 161, and then until it is. */
export const WAIT_FOR_VBLANK = [
  load(0, 0x04000006),
  [0x0afffffc, 0x1afffffc].map((branchBack) => [0xe1d010b0, 0xe35100a1, branchBack]),
];

/** Logs through mGBA's port. */
export function fatal(text) {
  const bytes = Buffer.concat([Buffer.from(text)], (text.length + 4) & ~3);
  const words = Array.from({ length: bytes.length / 4 }, (_, i) =>
    storeWord(0x04fff600 + 4 * i, bytes.readUInt32LE(4 * i)),
  );
  return [storeHalfword(0x04fff780, 0xc0de), words, storeHalfword(0x04fff700, 0x100)];
}
