import type { Picture } from '../cores/core';
import { checkOptions, shown } from '../harness/base/arguments';
import { InputError } from '../harness/base/errors';
import { COMPARE_OPTIONS, Comparison, type Difference } from '../harness/picture/compare';
import { readPng } from '../harness/picture/png';
import { defineMatcher } from './support/define';
import { describeChange } from './support/golden-frame';
import type { ImageOptions } from './options';

export const toMatchImage = defineMatcher('toMatchImage', (subject, path: string, given?: ImageOptions) => {
  if (typeof path !== 'string') throw new InputError(`toMatchImage takes the path of a PNG, not ${shown(path)}`);
  const options = checkOptions(given, [...COMPARE_OPTIONS, 'within']);
  const images: Partial<Record<Picture['depth'], Picture>> = { 15: readPng(path, 15) };
  let difference: Difference | undefined;
  let matchedFrame = 0;
  const pass = subject.eventuallyShows(options, (screen) => {
    // A PS1 program may not have set its screen size yet.
    if (options.within && !Comparison.fits(screen, options)) return false;
    difference = new Comparison(screen, options).against((images[screen.depth] ??= readPng(path, screen.depth)));
    matchedFrame = subject.driver.frame;
    return difference === undefined;
  });
  // Throws if the region or mask never came to lie on the screen.
  if (matchedFrame === 0) new Comparison(subject.screen(), options);
  return {
    pass,
    explain: () =>
      difference
        ? {
            text: `The screen is not the same as ${path} ${subject.until}:\n${describeChange(subject.view, difference)}.`,
            differences: [{ ...difference, name: path }],
          }
        : { text: `Frame ${matchedFrame} is the same as ${path}.` },
  };
});
