/** Whether a program is still alive, for the ways of dying that raise no panic. */
import type { Picture } from '../../cores/core';
import type { Undo } from '../base/emitter';
import { bytesOf } from '../base/memory';
import type { Driver } from '../session/driver';
import { followInput } from '../session/lag';

export const SYMPTOMS = ['blank', 'still', 'restart'] as const;

/**
 * `blank`: the screen is one colour. `still`: the program neither reads the buttons nor changes the picture.
 * `restart`: it starts again from its entry point.
 */
export type Symptom = (typeof SYMPTOMS)[number];

/** Ten seconds, which sees most games past their logos. */
export const RUNNING_FRAMES = 600;
/** Long enough for a fade or a load from disc, in which a live game is blank and still. */
export const GRACE_FRAMES = 600;

/** Each symptom that the program has, with the frame in which it was first seen. */
export type Symptoms = Map<Symptom, number>;

const isBlank = ({ pixels }: Picture): boolean => pixels.every((pixel) => pixel === pixels[0]);

const isSame = (a: Picture, b: Picture): boolean => Buffer.compare(bytesOf(a.pixels), bytesOf(b.pixels)) === 0;

/** Runs `frames` frames, and then on until no symptom is left but the `allowed` ones. Stops at an exit or a panic. */
export function examine(driver: Driver, frames: number, allowed: readonly Symptom[]): Symptoms {
  const { session } = driver;
  const found: Symptoms = new Map();
  const hasPanicked = (): boolean => driver.unclaimedPanic !== undefined;
  const entry = session.follow(() => undefined)(0).core.cpu.pc;
  let startsDue = session.started ? 0 : 1;
  const stopWatching = session.breakAt([entry], () => {
    if (startsDue-- === 0) found.set('restart', session.core.frame + 1);
  });
  let stopFollowing: Undo | undefined;
  try {
    driver.play([{ kind: 'wait', frames }], hasPanicked);
    if (hasPanicked() || session.exitCode !== undefined) return found;

    const first = driver.picture();
    const { frame } = session.core;
    for (const symptom of ['blank', 'still'] as const) if (!allowed.includes(symptom)) found.set(symptom, frame);
    stopFollowing = followInput(session, (hasRead) => hasRead && found.delete('still'));
    driver.runUntil(() => {
      const picture = driver.picture();
      if (!isBlank(picture)) found.delete('blank');
      if (!isSame(picture, first)) found.delete('still');
      return hasPanicked() || !(found.has('blank') || found.has('still'));
    }, GRACE_FRAMES);
    return found;
  } finally {
    stopWatching();
    stopFollowing?.();
    for (const symptom of allowed) found.delete(symptom);
  }
}
