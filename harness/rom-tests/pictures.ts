/** A ROM may ask for its screen to be compared with a PNG. It names the file, so the name is not trusted. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Picture } from '../../cores/core';
import { messageOf } from '../base/errors';
import { RESULTS_FOLDER, hashOf, slugOf } from '../base/files/names';
import { isBelow } from '../base/files/paths';
import { writeAtomically } from '../base/files/write';
import { printable } from '../base/format';
import { describeDifference, picturesOf } from '../messages/difference';
import { labelled } from '../messages/summary';
import { Comparison, type Difference } from '../picture/compare';
import { encodePng, readPng } from '../picture/png';

export interface PictureOptions {
  /** Whether to write the pictures that are missing or differ. */
  readonly update?: boolean;
  /** By how many of its 32 steps each colour of a pixel may differ. */
  readonly tolerance?: number;
}

export const MAX_TOLERANCE = 30;
const CHANNEL_SHIFTS = [0, 5, 10];

/** The most that any colour of any pixel differs by. */
function distanceOf({ expected, actual, changed }: Difference): number {
  if (!changed || actual.depth !== 15) return Infinity;
  let most = 0;
  actual.pixels.forEach((pixel, i) => {
    for (const shift of CHANNEL_SHIFTS) {
      most = Math.max(most, Math.abs(((pixel >> shift) & 31) - ((expected.pixels[i] >> shift) & 31)));
    }
  });
  return most;
}

/** Where a file would be written, with links followed. */
const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : realPath(dirname(path)));

function leave(test: string, path: string, files: Record<string, Uint8Array>): string {
  const folder = join(RESULTS_FOLDER, `${slugOf(test) || 'test'}.${hashOf(`${path}\n${test}`)}`);
  for (const [name, png] of Object.entries(files)) writeAtomically(join(folder, name), png);
  return labelled(
    'Pictures',
    Object.keys(files).map((name) => join(folder, name)),
  );
}

function compare(screen: Picture, test: string, path: string, options: PictureOptions): string | undefined {
  const { update, tolerance = 0 } = options;
  const [folder, file] = [process.cwd(), resolve(path)];
  if (!/\.png$/i.test(path) || !isBelow(folder, file) || (update && !isBelow(realpathSync(folder), realPath(file)))) {
    return `The ROM asked for a comparison with ${path}, which is not a .png file below the working directory`;
  }
  const exists = existsSync(path);
  const difference = exists ? new Comparison(screen, {}).against(readPng(path, screen.depth)) : undefined;
  const distance = difference ? distanceOf(difference) : 0;
  if (exists && distance <= tolerance) return undefined;
  if (update) return void writeAtomically(path, encodePng(screen));
  const advice =
    distance === 1
      ? 'No colour is off by more than one step, as when mGBA has blended it. Allow that with a tolerance of 1, or run again with -u.'
      : 'If the screen is right, run again with -u to write it there.';
  const [cause, files] = difference
    ? [`The screen does not match ${path}: ${describeDifference(difference)}`, picturesOf(difference)]
    : [`There is no ${path} to compare the screen with`, { 'actual.png': encodePng(screen) }];
  return `${cause}\n${advice}\n${leave(test, path, files)}`;
}

/** Why the screen does not equal the PNG at `path`; undefined if it does, or if `update` has made it so. */
export function checkPicture(screen: Picture, test: string, path: string, options: PictureOptions): string | undefined {
  try {
    const reason = compare(screen, test, path, options);
    return reason && printable(reason);
  } catch (error) {
    return printable(messageOf(error));
  }
}
