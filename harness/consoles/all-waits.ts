/** Apart from `Platform`, so that only a program which seems to stand still loads these. */
import type { ConsoleName } from '../../cores/core';
import { GBA_WAITS } from './gba/waits';
import { PS1_WAITS } from './ps1/waits';
import type { Waits } from './waits';

export const WAITS: Readonly<Record<ConsoleName, Waits>> = { gba: GBA_WAITS, ps1: PS1_WAITS };
