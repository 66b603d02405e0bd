import type { ConsoleName } from '../../cores/core';
import type { Elf } from '../elf/elf';
import { GBA } from './gba';
import type { Platform } from './platform';
import { PS1 } from './ps1';

export const PLATFORMS: Readonly<Record<ConsoleName, Platform>> = { gba: GBA, ps1: PS1 };

const BY_MACHINE: Readonly<Record<Elf['machine'], Platform>> = { arm: GBA, mips: PS1 };

export const platformOf = ({ machine }: Elf): Platform => BY_MACHINE[machine];
