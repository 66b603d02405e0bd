/** The input with which GBA games are played: lines of `FRAME MASK`, the buttons in KEYINPUT's order. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GBA_SPEC } from '../../cores/gba/spec';
import { LISTS } from './corpus';

export const MASKS = join(LISTS, 'benchmark.masks');

/** For each change of the buttons within `frames`: the replay lines that make it, and how long it lasts. */
export function stretches(frames: number): { input: string; frames: number }[] {
  const lines = readFileSync(MASKS, 'utf8').trim().split('\n');
  const changes = [[1, 0], ...lines.map((line) => line.split(' ').map(Number))].filter(([frame]) => frame <= frames);
  return changes.map(([frame, mask], index) => {
    const held = Object.keys(GBA_SPEC.buttons).filter((button) => mask & (1 << GBA_SPEC.buttons[button]));
    return {
      input: held.length > 0 ? `release\nhold ${held.join('+')}\n` : 'release\n',
      frames: (changes[index + 1]?.[0] ?? frames + 1) - frame,
    };
  });
}

export const maskReplay = (frames: number): string =>
  stretches(frames)
    .map((stretch) => `${stretch.input}wait ${stretch.frames}\n`)
    .join('');
