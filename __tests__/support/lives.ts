/** A GBA game of one dot, and the ways in which it dies after half a second. */
import { SPIN, WAIT_FOR_VBLANK, assemble, forever, load, storeByte, storeHalfword } from './arm';

const [DISPCNT, KEYINPUT, PALETTE, VRAM, OAM] = [0x04000000, 0x04000130, 0x05000000, 0x06000000, 0x07000000];
const [MODE_3, FORCED_BLANK, RED] = [0x0403, 0x0080, 0x001f];
/** `swi 0` and `swi 0x27`; `push {lr}` and `bl` to that. */
const [SOFT_RESET, EXIT, RECURSE] = [0xef000000, 0xef270000, [0xe92d4000, 0xebfffffd]];

const DRAW = [storeHalfword(DISPCNT, MODE_3), storeHalfword(VRAM + 2, RED)];
const STEP = [WAIT_FOR_VBLANK, load(0, KEYINPUT), 0xe1d010b0];
const HALF_A_SECOND = Array(30).fill(STEP);
const ERASE = storeHalfword(VRAM + 2, 0);

/** A loop in the last words of a ROM fetches past its end, and is neither compiled nor skipped. */
const rom = (...code) => assemble(code, Array(16).fill(0));
const later = (...code) => rom(DRAW, HALF_A_SECOND, code);

export const WORKING = later(forever(STEP));
export const STILL = rom(DRAW, SPIN);
export const FLAT = rom(storeHalfword(DISPCNT, 0), storeHalfword(PALETTE, RED), SPIN);
export const FAULTY = later(storeByte(OAM), forever(STEP));
export const BLACK = rom(storeHalfword(DISPCNT, 0), SPIN);

export const DEATHS = {
  'hangs on a black screen at once': BLACK,
  'goes black but runs on': later(ERASE, forever(STEP)),
  'leaves the display off': later(storeHalfword(DISPCNT, FORCED_BLANK), forever(STEP)),
  'stops reading the buttons': later(forever(WAIT_FOR_VBLANK, storeHalfword(VRAM + 2, RED))),
  restarts: later(SOFT_RESET),
  exits: later(load(0, 0), EXIT),
  'recurses without end': later(RECURSE),
  'gains a kind of fault': later(storeByte(OAM), storeHalfword(0x10000000, 1), forever(STEP)),
};
