/** Which consoles wait for a multiboot image as they are switched on. */
import { Signal } from '../../../../cores/gba/link/sio';
import { GBA_SPEC } from '../../../../cores/gba/spec';
import type { Recipe } from '../../../../cores/recipe';

export const AWAIT_IMAGE = Signal.AwaitImage;
/** The word with which a parent looks for such children. */
export const MULTIBOOT_HELLO = 0x6200;
const MULTIBOOT_BUTTONS = (1 << GBA_SPEC.buttons.START) | (1 << GBA_SPEC.buttons.SELECT);

const hasCartridge = ({ contents }: Recipe): boolean => contents.console === 'gba' && contents.rom !== undefined;

/**
 * Why a child waits, if it does. On a console an image gets into RAM only by cable, but where the parent too has no
 * cartridge, that is taken to have happened already.
 */
export function reasonToAwaitImage(child: Recipe, pressed: number, parent: Recipe): string | undefined {
  // A console's own BIOS sees to this itself.
  if (child.options.bios) return undefined;
  if ((pressed & MULTIBOOT_BUTTONS) === MULTIBOOT_BUTTONS) return 'it held START+SELECT';
  return hasCartridge(parent) && !hasCartridge(child) ? 'it has no cartridge' : undefined;
}
