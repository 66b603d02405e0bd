/** Moves as the text of a replay. The page has this too, so that a download needs no server. */
import type { ConsoleSpec } from '../../../cores/core';
import { Recorder } from '../../input/record';
import { MAX_LAG_FRAMES } from '../../input/step';
import type { Move, Opening } from '../protocol';

const MAX_NAME_LENGTH = 80;
/** Leaves a later build room to take twice as long. */
const LONG_LAG_FRAMES = MAX_LAG_FRAMES / 2;

/** What of `typed` a `snapshot` line can hold. */
export const markName = (typed: string): string =>
  typed
    .replace(/[\s#\p{Cc}\p{Cf}]+/gu, ' ')
    .normalize()
    .slice(0, MAX_NAME_LENGTH)
    .trim();

export function transcribe(spec: ConsoleSpec, opening: Opening, moves: readonly Move[]): string {
  const recorder = new Recorder(spec, opening.pressed);
  let lag = 0;
  const tellLag = (least: number): void => {
    if (lag >= least) recorder.add({ kind: 'lag', frames: lag });
    lag = 0;
  };
  for (const move of moves) {
    if (move.kind === 'run' && move.isLag && opening.skipsLag) lag += move.frames;
    else if (move.kind === 'run') {
      tellLag(LONG_LAG_FRAMES);
      recorder.wait(move.frames);
    } else if (move.kind === 'snapshot') {
      tellLag(1);
      recorder.add({ kind: 'snapshot', name: move.name });
    } else if (move.kind === 'buttons') recorder.setButtons(move.pad, move.pressed);
    else if (move.kind === 'stick') recorder.add({ ...move, pad: move.pad + 1 });
  }
  tellLag(1);
  return (opening.text + String(recorder.script())).replaceAll('\n', opening.lineEnd);
}
