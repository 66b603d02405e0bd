/** Why an undamaged movie cannot be played. Playing it anyway would put the input on a different game state. */
import type { ConsoleSpec } from '../../../cores/core';
import { grouped } from '../../base/format';
import { MAX_SCRIPT_FRAMES } from '../script';

/** The machine that is to play a movie. */
export interface Player {
  readonly spec: ConsoleSpec;
  readonly hasSave: boolean;
}

export const otherConsole = (recordedOn: string, spec: ConsoleSpec): Error =>
  new Error(`it is a movie for another console (${recordedOn}), and this is a ${spec.name.toUpperCase()} program`);

export const startsFromState = (): Error =>
  new Error(`it starts from a save state, which only the emulator that made it can load. Record it from power-on`);

export const startsFromSave = (): Error =>
  new Error('it starts from saved data (SRAM). Boot with that data as the "save" option, or --save');

export const usesControl = (control: string, frame: number): Error =>
  new Error(`it uses "${control}" in frame ${grouped(frame)}, and a replay has only the pads' buttons and sticks`);

export const tooLong = (): Error =>
  new Error(`it is over the limit of ${grouped(MAX_SCRIPT_FRAMES)} frames for a replay`);
