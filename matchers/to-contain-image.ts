import { checkOptions } from '../harness/base/arguments';
import type { FileSource } from '../harness/base/files/read';
import { plural } from '../harness/base/format';
import { screenContents } from '../harness/parts';
import type { Explanation } from './failure/message';
import { defineMatcher } from './support/define';
import type { ContainImageOptions } from './options';

export const toContainImage = defineMatcher(
  'toContainImage',
  (subject, png: FileSource, given?: ContainImageOptions) => {
    const options = checkOptions(given, ['at', 'region', 'layers', 'within']);
    const search = new (screenContents().ImageSearch)(png, options);
    let seen = '';
    const pass = subject.eventuallyShows(options, (screen) => {
      const sighting = search.fits(screen) && search.find(screen);
      if (sighting) seen = `Frame ${subject.driver.frame} has ${search.name} at (${sighting.x}, ${sighting.y}).`;
      return Boolean(sighting);
    });
    // Throws if it could never have been found, which under .not would always pass.
    if (!pass && !search.fits(subject.screen())) search.find(subject.screen());

    const explain = (): Explanation => {
      const absent = `The screen does not have ${search.name} ${subject.until}.`;
      const { sighting, difference } = search.nearest(subject.screen()) ?? {};
      if (!sighting) return { text: `${absent} No place on it is even half like that.` };
      const elsewhere = options.at && new (screenContents().ImageSearch)(png, {});
      const other = elsewhere?.fits(subject.screen()) ? elsewhere.find(subject.screen()) : undefined;
      const place = `(${sighting.x}, ${sighting.y})`;
      return {
        text:
          `${absent}\n${options.at ? `At ${place} it` : `The nearest match is at ${place}, where it`} has ${plural(sighting.wrong, 'pixel')} wrong.` +
          (other ? ` It is at (${other.x}, ${other.y}).` : ''),
        differences: difference && [{ ...difference, name: search.name }],
      };
    };
    return { pass, explain: () => (pass ? { text: seen } : explain()) };
  },
);
