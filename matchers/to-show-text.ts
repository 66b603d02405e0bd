import type { Picture } from '../cores/core';
import { checkOptions, shown } from '../harness/base/arguments';
import { printable } from '../harness/base/format';
import { listed } from '../harness/messages/summary';
import { screenContents } from '../harness/parts';
import { Comparison } from '../harness/picture/compare';
import { defineMatcher } from './support/define';
import { textTest } from './support/text';
import type { ShowTextOptions } from './options';

const MAX_LINES_SHOWN = 30;

export const toShowText = defineMatcher('toShowText', (subject, wanted: string | RegExp, given: ShowTextOptions) => {
  const options = checkOptions(given, ['font', 'region', 'layers', 'within']);
  const reader = new (screenContents().TextReader)(options);
  const matches = textTest('The text', wanted);
  const shows = typeof wanted === 'string' ? reader.finder(wanted) : (screen: Picture) => matches(reader.read(screen));
  let seen: { frame: number; screen: Picture } | undefined;
  const pass = subject.eventuallyShows(options, (screen) => {
    // A PS1 program may not have set its screen size yet.
    if (!Comparison.fits(screen, options) || !shows(screen)) return false;
    seen = { frame: subject.driver.frame, screen };
    return true;
  });
  // Throws if the region never came to lie on the screen.
  if (!pass) new Comparison(subject.screen(), { region: options.region });

  const explain = (): string => {
    const text = printable(reader.read(seen?.screen ?? subject.screen()));
    const verdict = seen
      ? `Frame ${seen.frame} shows ${shown(wanted)}.`
      : `The screen does not show ${shown(wanted)} ${subject.until}.`;
    return `${verdict}\n\n${text ? listed('It reads:', text.split('\n'), MAX_LINES_SHOWN) : 'It has no text in this font.'}`;
  };
  return { pass, explain: () => ({ text: explain() }) };
});
