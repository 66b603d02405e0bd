import type { Core } from '../../../cores/core';
import { Video } from '../../../cores/gba/board';
import { Region } from '../../../cores/gba/bus/memory';
import { GBA_REGISTERS as GBA } from '../../../cores/gba/registers';
import type { Contents } from '../../../cores/recipe';
import { peekRegister } from '../registers';

/** Mode 3 with its one background, and nothing else. */
const SHOW_MODE = 0x0403;
const HEADING_COLOUR = 31 | (7 << 5) | (7 << 10);
const HEADING_ROWS = 48;
const VRAM = Region.Vram << 24;

/** Butano draws an error in light red on black, under a heading that is in the ROM. */
export function showsButanoError(core: Core, contents: Contents, heading: string): boolean {
  if (peekRegister(core, GBA.DISPCNT) !== SHOW_MODE || core.peek(VRAM, 16) !== 0) return false;
  const pixels = Array.from({ length: Video.Width * HEADING_ROWS }, (_, index) => core.peek(VRAM + 2 * index, 16));
  const rom = contents.console === 'gba' ? contents.rom : undefined;
  if (!rom || !pixels.includes(HEADING_COLOUR)) return false;
  return Buffer.from(rom.buffer, rom.byteOffset, rom.length).includes(`${heading}\0`);
}
