/** What no loop can show of itself: whether a button, a plug, a slow timer or a handler's later work ends it after all. */
import type { Core, Picture } from '../../cores/core';
import { mix } from '../base/mix';
import type { Waits } from '../consoles/waits';
import { TraceBuffer } from '../trace/buffer';
import type { Location } from './flow';
import { MAX_INSTRUCTIONS } from './loop';
import { Rehearsal } from './rehearsal';
import { replug } from './replugging';

/** Ten seconds, more than either console's slowest timer takes to come round twice. */
const FRAMES = 600;
const PRESS_FRAMES = 4;
/** Time for a handler to see that a button is up again, and to forget it. */
const RELEASE_FRAMES = 4;
/** A game that runs in its handler may begin with a still picture that no button skips. */
const STILL_FRAMES = 300;
const GLANCE_INSTRUCTIONS = 1000;

/** Whether `holds` after each frame, with the buttons first left alone and then pressed one after another. */
export function lasts(rehearsal: Rehearsal, holds: () => boolean, frames = FRAMES): boolean {
  const presses = [0, ...rehearsal.presses];
  for (let frame = 0; frame < frames; frame++) {
    replug(rehearsal.core, frame);
    rehearsal.hold(presses[Math.floor(frame / PRESS_FRAMES) % presses.length]);
    if (!rehearsal.run(1) || !holds()) return false;
  }
  return true;
}

/** Whether the main program at once goes through more code than any loop that is judged has. */
export function isAtWork(rehearsal: Rehearsal): boolean {
  const { core } = rehearsal;
  const code = new Set<number>();
  let left = GLANCE_INSTRUCTIONS;
  rehearsal.observe(1, {
    instruction(pc) {
      if (!core.inHandler) code.add(pc);
      if (--left === 0 || code.size > MAX_INSTRUCTIONS) core.stop();
    },
  });
  return code.size > MAX_INSTRUCTIONS;
}

/** Gives a test of whether these hold what they do now. */
export function unchanged({ core }: Rehearsal, locations: readonly Location[]): () => boolean {
  const values = locations.map(({ address, width }) => core.peek(address, width));
  return () => locations.every(({ address, width }, index) => core.peek(address, width) === values[index]);
}

/**
 * For a program whose handlers read the buttons: whether there is a game in them. There is none if the picture stands
 * still, and pressing buttons changes neither it, nor how much is written to the hardware, nor for good any variable.
 */
export function handlersPlay(rehearsal: Rehearsal): boolean {
  if (answersButtons(rehearsal)) return true;
  rehearsal.run(STILL_FRAMES);
  return answersButtons(rehearsal);
}

function answersButtons(rehearsal: Rehearsal): boolean {
  const { core, waits, program, presses } = rehearsal;
  const [picture, scene] = [rehearsal.picture(), digestOf(core, waits.sceneRam)];
  /** Undefined if anything moves. */
  const play = (isPressing: boolean): number | undefined => {
    const trace = new TraceBuffer();
    const outcome = (trial: Rehearsal): number | undefined => {
      for (const [index, pressed] of presses.entries()) {
        trial.hold(isPressing ? pressed & ~(waits.modeButtons ?? 0) : 0);
        // For different times, so that LEFT does not undo RIGHT.
        trial.run(1 + index);
        if (!isSame(trial.picture(), picture) || digestOf(core, waits.sceneRam) !== scene) return undefined;
        trial.hold(0);
        trial.run(RELEASE_FRAMES);
      }
      return mix(digestOf(core, waits.ram), trace.count);
    };
    return Rehearsal.of(program, outcome, trace);
  };
  const pressed = play(true);
  return pressed === undefined || pressed !== play(false);
}

const isSame = (a: Picture, b: Picture): boolean =>
  a.pixels.length === b.pixels.length && a.pixels.every((pixel: number, index: number) => pixel === b.pixels[index]);

function digestOf(core: Core, memory: Waits['ram']): number {
  let digest = 0;
  for (const { start, size } of memory) {
    for (let address = start; address < start + size; address += 4) digest = mix(digest, core.peek(address, 32));
  }
  return digest;
}
