/** What a command plays. */
import type { Command } from 'commander';
import { loadScript } from '../input/load';
import { Script } from '../input/script';
import type { Driver } from '../session/driver';
import { wholeNumber } from './flags';

export interface InputFlags {
  input?: string;
  frames?: number;
}

const DEFAULT_FRAMES = 600;

export const addInputFlags = (command: Command): Command =>
  command
    .option(
      '--frames <n>',
      `how many frames to run (default: the whole replay, or else ${DEFAULT_FRAMES})`,
      wholeNumber(0),
    )
    .option('--input <file>', 'a .keys replay, or a .bk2 or .vbm movie');

/** `frames` cuts the script short, or runs on after its end. */
export function planOf(driver: Driver, { input, frames }: InputFlags): { steps: Script; frames: number | undefined } {
  if (input === undefined) return { steps: new Script([]), frames: frames ?? DEFAULT_FRAMES };
  return { steps: loadScript(input, driver), frames };
}
