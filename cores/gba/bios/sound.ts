/**
 * The parts of the BIOS's sound driver that need no mixer. Each gives its cycles, less those of its loads and stores;
 * all are fitted to PeterLemon's BIOS tests.
 */
import type { Arm7Bus } from '../../arm7/bus';
import { Call } from './calls';

/** What the driver's calls take to find that it was never started. */
export const IDLE_DRIVER_CYCLES: Readonly<Partial<Record<Call, number>>> = {
  [Call.SoundDriverMode]: 32,
  [Call.SoundDriverMain]: 17,
  [Call.SoundDriverVSync]: 19,
  [Call.SoundChannelClear]: 34,
  [Call.SoundDriverVSyncOff]: 33,
};

const MIDI_KEY_CYCLES = 91;
const HIGHEST_KEY = 178;
const FINE_STEPS = 256;
/** The key at which a sample's `freq` field is its rate. */
const UNIT_KEY = 180;

/** 2 to the power of (key - 180) / 12, in 0.32 fixed point. */
const ratioOf = (key: number): number =>
  Math.round(2 ** (31 + (key % 12) / 12)) >>> (UNIT_KEY / 12 - 1 - Math.floor(key / 12));

export function midiKeyToFrequency(r: Int32Array, bus: Arm7Bus): number {
  const tooHigh = (r[1] & 0xff) > HIGHEST_KEY;
  const key = tooHigh ? HIGHEST_KEY : r[1] & 0xff;
  const fine = tooHigh ? FINE_STEPS - 1 : r[2] & 0xff;
  const ratio = ratioOf(key) + Math.floor(((ratioOf(key + 1) - ratioOf(key)) * fine) / FINE_STEPS);
  r[0] = Number((BigInt(bus.read32((r[0] + 4) | 0, false) >>> 0) * BigInt(ratio)) >> 32n);
  return MIDI_KEY_CYCLES;
}

const JUMP_LIST_CYCLES = 1158;
const END_OF_TRACK = 0x2665;
/** The Thumb entry points of the sequencer's commands and helpers. Ours only report that they are not emulated. */
// prettier-ignore
export const JUMP_LIST: readonly number[] = [
  END_OF_TRACK, 0x26cf, 0x26ef, 0x2709, 0x271d, END_OF_TRACK, END_OF_TRACK, END_OF_TRACK, END_OF_TRACK,
  0x274b, 0x2755, 0x2769, 0x277b, 0x27a9, 0x27bb, 0x27cf, 0x27e3, 0x27f5,
  0x2805, 0x280f, 0x281f, END_OF_TRACK, END_OF_TRACK, 0x2837, END_OF_TRACK, END_OF_TRACK, END_OF_TRACK,
  0x284b, END_OF_TRACK, 0x2629, 0x170b, 0x23e7, 0x1535, 0x159d, 0x23c7, 0x23b1,
];

export function getJumpList(r: Int32Array, bus: Arm7Bus): number {
  for (const entry of JUMP_LIST) {
    bus.write32(r[0], entry, false);
    r[0] += 4;
  }
  return JUMP_LIST_CYCLES;
}
