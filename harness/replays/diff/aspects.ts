/** The ways in which two builds can differ. Each is asked whenever the two are in step, until it finds a difference. */
import type { Picture } from '../../../cores/core';
import { bytesOf } from '../../base/memory';
import type { LogRecord } from '../../base/records';
import { describeDifference } from '../../messages/difference';
import { describeRecord } from '../../messages/log';
import { describePanic } from '../../messages/panic';
import { Comparison } from '../../picture/compare';
import { onward } from '../../session/succession';
import type { Addresses } from './addresses';
import type { Build } from './build';
import { both, type Pair } from './values';

export interface Aspect {
  readonly label: string;
  /** Lines that tell how they differ now, if they do. */
  differences(): string[] | undefined;
  /** After a difference. */
  stop?(): void;
  /** What to say if it never found any. Default: that they are the same. */
  readonly verdict?: string;
}

const SIDES = ['old', 'new'];

export const sideBySide = (texts: Pair<string>): string[] =>
  texts.map((text, side) => `${SIDES[side]}: ${text.replaceAll('\n', '\n     ')}`);

/** How many pixels at the start have the first one's colour. */
function blankLength({ pixels }: Picture): number {
  const end = pixels.findIndex((pixel) => pixel !== pixels[0]);
  return end < 0 ? pixels.length : end;
}

export function pictureAspect(builds: Pair<Build>): Aspect {
  let isBlankSoFar = true;
  return {
    label: 'Picture',
    differences() {
      const pictures = both(builds, ({ session }) => session.picture());
      const [old, now] = pictures;
      if (old.depth !== now.depth) return sideBySide([`${old.depth}-bit colour`, `${now.depth}-bit colour`]);
      // Any change to the start-up code moves the point of the frame at which the display first comes on.
      const blank = isBlankSoFar ? Math.max(...both(pictures, blankLength)) : 0;
      isBlankSoFar = blank === old.pixels.length;
      const [a, b] = both(pictures, ({ pixels }) => bytesOf(pixels.subarray(isBlankSoFar ? 0 : blank)));
      if (old.width === now.width && old.pixels[0] === now.pixels[0] && Buffer.compare(a, b) === 0) return undefined;
      const difference = new Comparison(now, {}).against(old);
      return difference && [describeDifference(difference)];
    },
  };
}

const ADDRESS = /\b((?:0x)?[\da-f]{7,8})\b/i;

function isSameRecord(old: LogRecord, now: LogRecord, addresses: Addresses): boolean {
  const [oldParts, nowParts] = [old, now].map(({ text }) => text.split(ADDRESS));
  const isSame = (part: string, i: number): boolean =>
    part === nowParts[i] || (i % 2 === 1 && addresses.hasMoved(parseInt(part, 16), parseInt(nowParts[i], 16)));
  return old.level === now.level && oldParts.length === nowParts.length && oldParts.every(isSame);
}

export function logAspect(builds: Pair<Build>, addresses: Addresses): Aspect {
  const logs: Pair<LogRecord[]> = [[], []];
  const undos = both(builds, ({ session }, side) =>
    onward(session, (each) => each.on('record', (record) => logs[side].push(record))),
  );
  return {
    label: 'Log',
    differences() {
      const isOver = builds.every((build) => build.isOver);
      const [old, now] = both(builds, ({ session: { monitor } }, side) => [
        ...logs[side].splice(0),
        ...(isOver && monitor.unfinished ? [monitor.unfinished] : []),
      ]);
      for (let i = 0; i < Math.max(old.length, now.length); i++) {
        if (old[i] && now[i] && isSameRecord(old[i], now[i], addresses)) continue;
        return sideBySide(both([old[i], now[i]], (record) => (record ? describeRecord(record) : '(nothing)')));
      }
      return undefined;
    },
    stop: () => undos.forEach((undo) => undo()),
  };
}

export function soundAspect(builds: Pair<Build>): Aspect {
  const sounds: Pair<number[]> = [[], []];
  const undos = both(builds, ({ session }, side) =>
    onward(session, (each) => each.on('sample', (left, right) => sounds[side].push(left, right))),
  );
  const stop = (): void => undos.forEach((undo) => undo());
  let comparedFrames = 0;
  let isInStep = true;
  return {
    label: 'Sound',
    differences() {
      // Sound goes on through lag, so from then on the two are never at the same sample.
      isInStep &&= builds[0].frame === builds[1].frame;
      if (!isInStep) return void stop();
      comparedFrames = builds[0].frame;
      // The sample at the very end of a frame may fall on either side of it.
      const count = Math.min(...both(sounds, ({ length }) => length));
      const [old, now] = both(sounds, (samples) => samples.splice(0, count));
      const first = old.findIndex((sample, i) => sample !== now[i]);
      return first < 0 ? undefined : [`sample ${first >> 1} of the frame was ${old[first]} and is ${now[first]}`];
    },
    stop,
    get verdict() {
      return isInStep ? undefined : `not compared from frame ${comparedFrames + 1} on, where one build waited longer`;
    },
  };
}

/** A panic's line may have moved, so only its kind counts. */
export const endAspect = (builds: Pair<Build>): Aspect => ({
  label: 'Outcome',
  differences() {
    const [old, now] = both(builds, ({ session, failure }) =>
      String([session.monitor.panics.at(0)?.kind, session.exitCode, failure !== undefined]),
    );
    const describe = ({ session: { monitor, program, exitCode }, failure }: Build): string => {
      if (failure) return failure;
      if (monitor.panics.length > 0) return describePanic(program, monitor.panics[0]);
      return exitCode === undefined ? 'it goes on' : `it has exited with code ${exitCode}`;
    };
    return old === now ? undefined : sideBySide(both(builds, describe));
  },
});
