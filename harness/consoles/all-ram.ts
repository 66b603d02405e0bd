/** Apart from `Platform`, so that only the sanitizer loads these. */
import type { ConsoleName } from '../../cores/core';
import { GBA_RAM } from './gba/ram';
import { PS1_RAM } from './ps1/ram';
import type { Ram } from './ram';

export const RAM: Readonly<Record<ConsoleName, Ram>> = { gba: GBA_RAM, ps1: PS1_RAM };
