import type { ConsoleSpec } from '../core';
import { CYCLES_PER_SECOND } from './board';
import { PS1_REGISTERS } from './registers';
import { PS1_BUTTONS } from './sio/pad';

export const PS1_SPEC: ConsoleSpec = {
  name: 'ps1',
  cyclesPerSecond: CYCLES_PER_SECOND,
  sampleRate: 44_100,
  buttons: PS1_BUTTONS,
  padCount: 2,
  registers: PS1_REGISTERS,
};
