import type { Picture } from '../cores/core';
import { checkInteger, checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { hex } from '../harness/base/format';
import { fromTrueColour, swapRedAndBlue, toCss } from '../harness/picture/colour';
import { screenOf } from '../harness/picture/screen';
import { defineMatcher } from './support/define';
import type { PixelOptions } from './options';

const CSS_COLOUR = /^#[0-9a-f]{6}$/i;

function atDepth(colour: number | string, depth: Picture['depth']): number {
  if (typeof colour === 'number') return checkInteger(`A ${depth}-bit colour`, colour, 0, 2 ** depth - 1);
  if (typeof colour === 'string' && CSS_COLOUR.test(colour)) {
    return fromTrueColour(swapRedAndBlue(parseInt(colour.slice(1), 16)), depth);
  }
  throw new InputError(`A colour is a 15-bit number or '#rrggbb', not ${shown(colour)}`);
}

const describe = (pixel: number, depth: Picture['depth']): string =>
  `${hex(pixel, Math.ceil(depth / 4))} (${toCss(pixel, depth)})`;

export const toHavePixel = defineMatcher(
  'toHavePixel',
  (subject, x: number, y: number, colour: number | string, options?: PixelOptions) => {
    checkInteger('x', x, 0);
    checkInteger('y', y, 0);
    atDepth(colour, 24);
    let frame = 0;
    const pass = subject.eventuallyShows(
      checkOptions(options, ['layers', 'within']),
      ({ pixels, width, height, depth }) => {
        frame = subject.driver.frame;
        // A PS1 program may change the screen's size and depth while the matcher waits.
        const wanted = typeof colour === 'number' ? colour : atDepth(colour, depth);
        return x < width && y < height && pixels[y * width + x] === wanted;
      },
    );
    if (pass)
      return { pass, explain: () => ({ text: `The pixel at (${x}, ${y}) has that colour in frame ${frame}.` }) };

    // These throw for a place or a colour that the screen cannot have, which under .not would always pass.
    const screen = screenOf(subject.screen());
    const [expected, received] = [atDepth(colour, screen.depth), screen.pixel(x, y)];
    const { EXPECTED_COLOR, RECEIVED_COLOR } = subject.context.utils;
    const explain = (): string =>
      `The pixel at (${x}, ${y}) does not have that colour ${subject.until}.\n\n` +
      `Expected: ${EXPECTED_COLOR(describe(expected, screen.depth))}\n` +
      `Received: ${RECEIVED_COLOR(describe(received, screen.depth))}`;
    return { pass, explain: () => ({ text: explain(), files: { 'actual.png': screen.png() } }) };
  },
);
