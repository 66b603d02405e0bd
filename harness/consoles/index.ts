import type { ConsoleName } from '../../cores/core';
import { GBA } from './gba';
import type { Platform } from './platform';
import { PS1 } from './ps1';

export const PLATFORMS: Readonly<Record<ConsoleName, Platform>> = { gba: GBA, ps1: PS1 };
