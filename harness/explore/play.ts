/** A search keeps its input frame by frame. Here it is turned into moves and scripts, and back. */
import type { ConsoleSpec } from '../../cores/core';
import { buttonMask, buttonNames } from '../input/buttons';
import { Recorder } from '../input/record';
import { PRESS_FRAMES, Script } from '../input/script';
import { framesOfMove, type Move } from '../property/moves';

/** The buttons that are down on the first pad in each frame. */
export type Play = Uint16Array;

/** A search looks at the game once in so many frames, which is the time of one `press`. */
export const BEAT = 2 * PRESS_FRAMES;

export const held = (pressed: number, frames: number): Play => new Uint16Array(frames).fill(pressed);

export function joined(...parts: readonly Play[]): Play {
  const whole = new Uint16Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** How often a button goes down in the first so many frames. `before` has those that are down before them. */
export function pressesIn(play: Play, frames = play.length, before = 0): number {
  let presses = 0;
  for (let at = 0; at < frames; before = play[at++])
    for (let down = play[at] & ~before; down !== 0; down &= down - 1) presses++;
  return presses;
}

function strokesOf(play: Play): { pressed: number; frames: number }[] {
  const strokes = [];
  for (let start = 0, end = 1; start < play.length; end++) {
    if (play[end] === play[start]) continue;
    strokes.push({ pressed: play[start], frames: end - start });
    start = end;
  }
  return strokes;
}

/** With no press or pause longer than `most`, but for the last two: a failure may take its time to show. */
export function hurried(play: Play, most: number, firstFrames: number): Play {
  const strokes = strokesOf(play.subarray(firstFrames));
  const parts = strokes.map(({ pressed, frames }, index) =>
    new Uint16Array(index < strokes.length - 2 ? Math.min(frames, most) : frames).fill(pressed),
  );
  return joined(play.subarray(0, firstFrames), ...parts);
}

/** With each press as one plain tap, and no pause longer than `most` but before the first and after the last. */
export function tapped(play: Play, most: number): Play {
  const pressAt = (frame: number): number => play[frame] & ~(play[frame - 1] ?? 0);
  const starts = [...play.keys()].filter(pressAt);
  const taps = starts.flatMap((start, index) => {
    const pause = Math.min(
      index < starts.length - 1 ? most : Infinity,
      (starts[index + 1] ?? play.length) - start - BEAT,
    );
    return [held(pressAt(start), PRESS_FRAMES), held(0, PRESS_FRAMES + Math.max(0, pause))];
  });
  return joined(play.subarray(0, starts.at(0)), ...taps);
}

export function playOfMoves(spec: ConsoleSpec, moves: readonly Move[]): Play {
  const play = new Uint16Array(moves.reduce((sum, move) => sum + framesOfMove(move), 0));
  let at = 0;
  for (const move of moves) {
    play.fill(buttonMask(spec, move.held), at, at + framesOfMove(move));
    play.fill(buttonMask(spec, [...move.held, ...move.tapped]), at, at + move.frames);
    at += framesOfMove(move);
  }
  return play;
}

export function movesOf(spec: ConsoleSpec, play: Play): Move[] {
  const strokes = strokesOf(play);
  return strokes.flatMap(({ pressed, frames }, index) => {
    if (frames === 0) return [];
    const next = strokes.at(index + 1);
    const isTap = next !== undefined && next.frames >= PRESS_FRAMES && (next.pressed & ~pressed) === 0;
    const held = isTap ? next.pressed : pressed;
    if (isTap) next.frames -= PRESS_FRAMES;
    return { held: buttonNames(spec, held), tapped: buttonNames(spec, pressed & ~held), frames };
  });
}

/** `held` has the buttons that are down on each pad before it. */
export function scriptOf(spec: ConsoleSpec, held: readonly number[], play: Play): Script {
  const recorder = new Recorder(spec, held);
  for (const { pressed, frames } of strokesOf(play)) {
    recorder.setButtons(0, pressed);
    recorder.wait(frames);
  }
  return new Script(recorder.script().steps, 'the script from exploring');
}

/** Undefined for a script that does more than wait and press the first pad's buttons. */
export function playOfScript(spec: ConsoleSpec, script: Script): Play | undefined {
  const moves: Move[] = [];
  let held: readonly string[] = [];
  for (const step of script.steps) {
    if ('pad' in step && step.pad !== 1) return undefined;
    if (step.kind === 'hold') held = [...held, ...step.buttons];
    else if (step.kind === 'wait') moves.push({ held, tapped: [], frames: step.frames });
    else if (step.kind === 'press' || step.kind === 'release') {
      held = held.filter((button) => step.buttons.length > 0 && !step.buttons.includes(button));
      if (step.kind === 'press') moves.push({ held, tapped: step.buttons, frames: step.frames });
    } else return undefined;
  }
  return playOfMoves(spec, moves);
}
