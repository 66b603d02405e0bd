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
/** Only its end shows that slow work was not an endless loop. */
const LONGEST_STREAK = 120;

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
  const again = forkOf(start);
  let played = 0;
  return frames.flatMap(({ missed }, first) => {
    const lead = Math.max(0, first - LEAD_FRAMES);
    if (!missed || frames.slice(lead, first).some((earlier) => earlier.missed)) return [];
    const streak = frames.slice(first, first + LONGEST_STREAK);
    const end = first + (streak.findIndex((frame) => !frame.missed) + 1 || streak.length);
    playFrames(again, play.subarray(played, lead));
    const close = measureFrameRate(again, () => playFrames(again, play.subarray(Math.max(played, lead), end)), options);
    played = end;
    // A game that has stopped is a hang, and has a verdict of its own.
    if (!close.worst?.missed || close.worst.missed === 'stopped') return [];
    const busiest = close.functions().at(0);
    const home = busiest ? `, most of it in ${busiest.name}${busiest.file ? ` (${describePlace(busiest)})` : ''}` : '';
    const error = errorWithoutStack(printable(`The game missed frame ${close.worst.frame}${home}`));
    return { place: `missed frame ${busiest?.name ?? ''}`, frames: end, error };
  });
}
