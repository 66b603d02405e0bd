import { checkInteger, checkOptions } from '../harness/base/arguments';
import { CHANNELS, listen, type Sound } from '../harness/audio/sound';
import { encodeWav, readWav } from '../harness/audio/wav';
import { grouped, plural } from '../harness/base/format';
import { GoldenStore } from './goldens/store';
import { NOT_WRITTEN } from './jest';
import { defineMatcher } from './support/define';
import { nameAndOptions } from './support/optional';
import type { AudioOptions } from './options';

const DEFAULT_FRAMES = 60;
/** Half an hour. */
const MAX_FRAMES = 108_000;
const MAX_TOLERANCE = 0x7fff;

function describeDifference(expected: Sound, actual: Sound, tolerance: number): string | undefined {
  const { sampleRate, samples } = actual;
  if (expected.sampleRate !== sampleRate) return `its rate is ${sampleRate} Hz, not ${expected.sampleRate}`;
  if (expected.samples.length !== samples.length) {
    return `it has ${plural(samples.length / CHANNELS, 'sample')}, not ${grouped(expected.samples.length / CHANNELS)}`;
  }
  const isSilent = (sound: Sound): boolean =>
    sound.samples.every((sample, i) => sample === sound.samples[i % CHANNELS]);
  if (isSilent(actual) && !isSilent(expected)) return 'it is silent';
  const errorAt = (sample: number, i: number): number => Math.abs(sample - expected.samples[i]);
  const differs = (sample: number, i: number): boolean => errorAt(sample, i) > tolerance;
  const first = samples.findIndex(differs);
  if (first < 0) return undefined;
  const [from, to] = [first, samples.findLastIndex(differs)].map((i) => (i / CHANNELS / sampleRate).toFixed(3));
  const largest = samples.reduce((most, sample, i) => Math.max(most, errorAt(sample, i)), 0);
  return `${grouped(samples.filter(differs).length)} of ${plural(samples.length, 'value')} differ, from ${from} s to ${to} s, by up to ${grouped(largest)}`;
}

export const toMatchAudioSnapshot = defineMatcher(
  'toMatchAudioSnapshot',
  (subject, first?: string | AudioOptions, second?: AudioOptions) => {
    subject.refuseNot();
    const [name, options] = nameAndOptions(first, second);
    const { frames = DEFAULT_FRAMES, tolerance = 0 } = checkOptions(options, ['frames', 'tolerance']);
    checkInteger('frames', frames, 1, MAX_FRAMES);
    checkInteger('tolerance', tolerance, 0, MAX_TOLERANCE);
    const start = subject.driver.frame;
    const stop = listen(subject.session);
    subject.driver.play([{ kind: 'wait', frames }]);
    const sound = stop();
    subject.stopAtPanic();
    subject.requireFrames(subject.driver.frame - start, frames);

    const { pass, path, difference } = GoldenStore.of(subject.context).judge(subject.context, name, {
      extension: 'wav',
      encode: () => encodeWav(sound),
      compare: (golden) => describeDifference(readWav(golden), sound, tolerance),
    });
    return {
      pass,
      explain: () => ({
        text: difference
          ? `The sound is not the same as ${path}:\n${difference}.\n\nIf the change is intended, run Jest with -u.`
          : `There is no ${path}.\n\n${NOT_WRITTEN}`,
        candidates: [
          {
            name,
            golden: path,
            extension: 'wav',
            expected: difference ? encodeWav(readWav(path)) : undefined,
            actual: encodeWav(sound),
          },
        ],
      }),
    };
  },
);
