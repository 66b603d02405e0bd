import type { Input } from './pad-action';
import type { Condition, PlugStep } from './step';

/** Yields before each frame, which whoever iterates then runs. */
export type Frames = Iterable<void>;

/** What the lines of a replay can do to a machine. */
export interface Stage {
  perform(input: Input): void;
  /** `pad` counts from 1. No buttons means all. */
  setButtons(pad: number, buttons: readonly string[], down: boolean): void;
  plug(step: PlugStep): void;
  link(players: readonly number[]): void;
  unplugCable(): void;
  restart(): void;
  stopAt(place: string | number, within: number): void;
  wait(frames: number): Frames;
  skipLag(): void;
  waitOutLag(most: number): Frames;
  until(condition: Condition, within: number): Frames;
  expect(condition: Condition): void;
  set(path: string, value: string): void;
}
