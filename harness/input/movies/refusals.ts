/** Why a sound movie cannot be played. Playing it anyway would put the input on a different game state. */
import type { ConsoleName } from '../../../cores/core';
import { grouped } from '../../format';
import { MAX_SCRIPT_FRAMES } from '../script';

const RECORD_AGAIN = 'Record it from power-on';

export const otherConsole = (recordedOn: string, console: ConsoleName): Error =>
  new Error(`it is a movie for another console (${recordedOn}), and this is a ${console.toUpperCase()} program`);

export const startsFromState = (): Error =>
  new Error(`it starts from a save state, which only the emulator that made it can load. ${RECORD_AGAIN}`);

export const startsFromSave = (): Error =>
  new Error(`it starts from saved data (SRAM), which playing it would not load. ${RECORD_AGAIN}`);

export const usesControl = (control: string, frame: number): Error =>
  new Error(`it uses "${control}" in frame ${grouped(frame)}, and a replay has only the pads' buttons and sticks`);

export const tooLong = (): Error =>
  new Error(`it is over the limit of ${grouped(MAX_SCRIPT_FRAMES)} frames for a replay`);
