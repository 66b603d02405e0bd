import type { ConsoleName } from '../../cores/core';
import type { Contents } from '../../cores/recipe';
import type { Elf } from '../elf/elf';
import { GBA } from './gba';
import type { Platform } from './platform';
import { PS1 } from './ps1';

export const PLATFORMS: Readonly<Record<ConsoleName, Platform>> = { gba: GBA, ps1: PS1 };

const BY_MACHINE: Readonly<Record<Elf['machine'], Platform>> = { arm: GBA, mips: PS1 };

export const platformOf = ({ machine }: Elf): Platform => BY_MACHINE[machine];

/** All the bytes that a program starts with, in ROM and in RAM. */
export function partsOf(contents: Contents): Uint8Array[] {
  if (contents.console === 'ps1') return contents.executable?.segments.map(({ bytes }) => bytes) ?? [];
  return [...(contents.rom ? [contents.rom] : []), ...contents.segments.map(({ bytes }) => bytes)];
}
