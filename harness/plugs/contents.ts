/** What a machine's save and cards hold now. */
import type { Core } from '../../cores/core';
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { type Card, describeCard } from '../consoles/ps1/cards';
import { portIndex, socketsOf } from './sockets';

/** As `portIndex`, for a console that may have a cartridge in place of cards. */
export function slotIndex(core: Core, port: unknown): number {
  if (core.sockets || port === 1) return portIndex(core, port);
  throw new InputError(`The ${core.spec.name.toUpperCase()} has one save, so there is no slot ${shown(port)}`);
}

/** Null for an empty slot. A core may have been loaded outside of the test's sandbox, so this is a copy of our own. */
export function contentsOf(core: Core, slot: number): Uint8Array | null {
  const bytes = core.sockets ? core.sockets.card(slot) : core.save();
  return bytes && new Uint8Array(bytes);
}

export const emptySlot = (slot: number): InputError => new InputError(`There is no memory card in slot ${slot + 1}`);

export function saveOf(core: Core, port: number): Uint8Array {
  const slot = slotIndex(core, port);
  const bytes = contentsOf(core, slot);
  if (!bytes) throw emptySlot(slot);
  return bytes;
}

export function cardIn(core: Core, port: number): Card {
  socketsOf(core, 'memory cards; save() gives its save');
  return describeCard(saveOf(core, port));
}
