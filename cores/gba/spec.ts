import type { ConsoleSpec } from '../core';
import { GBA_BUTTONS } from './buttons';
import { GBA_REGISTERS } from './registers';

export const GBA_SPEC: ConsoleSpec = {
  name: 'gba',
  cyclesPerSecond: 1 << 24,
  sampleRate: 32768,
  buttons: GBA_BUTTONS,
  padCount: 1,
  registers: GBA_REGISTERS,
};
