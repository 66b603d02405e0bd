import type { Picture } from '../cores/core';
import { checkOptions, shown } from '../harness/base/arguments';
import { printable } from '../harness/base/format';
import { listed } from '../harness/messages/summary';
import { screenContents } from '../harness/parts';
import { Comparison } from '../harness/picture/compare';
import { defineMatcher } from './support/define';
import { Undecided } from './support/subject';
import { textTest } from './support/text';
import type { ShowTextOptions } from './options';

const MAX_LINES_SHOWN = 30;

export const toShowText = defineMatcher('toShowText', (subject, wanted: string | RegExp, given: ShowTextOptions) => {
  const options = checkOptions(given, ['font', 'region', 'layers', 'within']);
  const reader = new (screenContents().TextReader)(options, subject.session.program.platform);
  const matches = textTest('The text', wanted);
  const find =
    typeof wanted === 'string'
      ? reader.finder(wanted)
      : (screen: Picture) => (matches(reader.read(screen)) ? 'found' : 'absent');
  let doubtfulFrame: number | undefined;
  let seen: { frame: number; screen: Picture } | undefined;
  const pass = subject.eventuallyShows(options, (screen) => {
    // A PS1 program may not have set its screen size yet.
    const finding = Comparison.fits(screen, options) && find(screen);
    if (finding === 'doubtful') doubtfulFrame ??= subject.driver.frame;
    if (finding === 'found') seen = { frame: subject.driver.frame, screen };
    return finding === 'found';
  });
  // Throws if the region never came to lie on the screen.
  if (!pass) new Comparison(subject.screen(), { region: options.region });
  if (!pass && doubtfulFrame !== undefined) {
    throw new Undecided(
      `Frame ${doubtfulFrame} has shapes that spell ${shown(wanted)}, but with no letter beside them they may be scenery.\n` +
        'Give a `region` or `layers` that holds only the place of the text.',
    );
  }

  const explain = (): string => {
    const text = printable(reader.read(seen?.screen ?? subject.screen()));
    const verdict = seen
      ? `Frame ${seen.frame} shows ${shown(wanted)}.`
      : `The screen does not show ${shown(wanted)} ${subject.until}.`;
    return `${verdict}\n\n${text ? listed('It reads:', text.split('\n'), MAX_LINES_SHOWN) : 'It has no text in this font.'}`;
  };
  return { pass, explain: () => ({ text: explain() }) };
});
