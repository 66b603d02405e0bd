/** Apart from `Platform`, so that a test that only compares pixels loads none of it. */
import type { ConsoleName, Core } from '../../cores/core';
import { InputError } from '../base/errors';
import { GBA_VIDEO } from './gba/video';
import { PS1_VIDEO } from './ps1/video';
import type { Commanded, Layered } from './video';

export const LAYERED: Readonly<Partial<Record<ConsoleName, Layered>>> = { gba: GBA_VIDEO };
export const COMMANDED: Readonly<Partial<Record<ConsoleName, Commanded>>> = { ps1: PS1_VIDEO };

/** `what` is the call or the option that needs it. */
export function videoFor<Video>(what: string, table: Partial<Record<ConsoleName, Video>>, { spec }: Core): Video {
  const video = table[spec.name];
  if (video) return video;
  throw new InputError(
    `${what} is for the ${Object.keys(table).join().toUpperCase()}, not the ${spec.name.toUpperCase()}`,
  );
}
