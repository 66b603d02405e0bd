import { errorWithoutStack } from '../base/errors';
import { printable } from '../base/format';
import { describePlace } from '../messages/panic';
import { analysis } from '../parts';
import type { Session } from '../session/session';
import type { Finding } from './findings';
import type { Play } from './play';
import { forkOf, playFrames } from './stepping';

/** A missed frame is looked at with so many before it, which show what the game waits for. */
const LEAD_FRAMES = 4;

/** Calls `run`, which plays some of `play` on `session`, a fork of `start`. Each miss is told by its busiest function. */
export function missedFrames(
  start: Session,
  session: Session,
  play: Play,
  rate: true | number,
  run: () => void,
): Finding[] {
  const { measureFrameRate } = analysis();
  const options = { fps: rate === true ? undefined : rate };
  const { frames } = measureFrameRate(session, run, options);
  const ends = frames.flatMap(({ missed }, at) =>
    missed && frames.slice(Math.max(0, at - LEAD_FRAMES), at).every((earlier) => !earlier.missed) ? at + 1 : [],
  );
  if (ends.length === 0) return [];
  const again = forkOf(start);
  return ends.flatMap((end, index) => {
    const lead = Math.max(0, end - 1 - LEAD_FRAMES);
    playFrames(again, play.subarray(ends[index - 1] ?? 0, lead));
    const close = measureFrameRate(again, () => playFrames(again, play.subarray(lead, end)), options);
    // A game that has stopped is a hang, and has a verdict of its own.
    if (!close.worst?.missed || close.worst.missed === 'stopped') return [];
    const busiest = close.functions().at(0);
    const home = busiest ? `, most of it in ${busiest.name}${busiest.file ? ` (${describePlace(busiest)})` : ''}` : '';
    const error = errorWithoutStack(printable(`The game missed frame ${close.worst.frame}${home}`));
    return { place: `missed frame ${busiest?.name ?? ''}`, frames: end, error };
  });
}
