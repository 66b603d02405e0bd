import type { Picture } from '../../../cores/core';

const COLOURS = 1 << 15;
const CHANNEL_SHIFTS = [0, 5, 10];
const CHANNEL_MASK = 31;

/** The colour itself, and those that are one step darker in some of its channels. */
const shadesOf = (colour: number): number[] =>
  CHANNEL_SHIFTS.filter((shift) => (colour >> shift) & CHANNEL_MASK).reduce(
    (shades, shift) => [...shades, ...shades.map((shade) => shade - (1 << shift))],
    [colour],
  );

/** Dithering draws each channel of one colour at two levels, one step apart. This gives them all the brighter. */
export function undithered(picture: Picture): Picture {
  if (picture.depth !== 15) return picture;
  const isShown = new Uint8Array(COLOURS);
  for (const colour of picture.pixels) isShown[colour] = 1;
  const brightest = new Int16Array(COLOURS).fill(-1);
  for (let colour = COLOURS - 1; colour >= 0; colour--) {
    if (!isShown[colour] || brightest[colour] >= 0) continue;
    for (const shade of shadesOf(colour)) if (brightest[shade] < 0) brightest[shade] = colour;
  }
  const { width, height, depth, pixels } = picture;
  return { width, height, depth, pixels: pixels.map((colour) => brightest[colour]) };
}
