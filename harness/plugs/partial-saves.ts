import { checkInteger, checkOptions } from '../base/arguments';
import { InputError } from '../base/errors';
import { grouped } from '../base/format';
import { STOCK_CARDS } from '../consoles/ps1/cards';
import type { Session } from '../session/session';
import { contentsOf, emptySlot, slotIndex } from './contents';
import { SaveStates } from './save-states';

export interface PartialSaveOptions {
  /** Start with the save as it was when this many frames had run. Default 0. */
  from?: number;
  /** PS1: the card's slot. Default 1. */
  port?: number;
}

const MAX_STATES = 1_000_000;

export function partialSavesOf(session: Session, options: PartialSaveOptions | undefined): Uint8Array[] {
  const { core } = session;
  const { from = 0, port = 1 } = checkOptions(options, ['from', 'port']);
  const slot = slotIndex(core, port);
  checkInteger('from', from, 0, core.frame);
  const { length } = contentsOf(core, slot) ?? STOCK_CARDS.blank();

  const catchUp = session.follow(() => undefined, session.checkpointBefore(from)?.session);
  const again = catchUp(from);
  const states = new SaveStates(contentsOf(again.core, slot), length);
  again.on('saved', (changed, offset, bytes, steps) => {
    if (changed === slot && states.count <= MAX_STATES) states.write(offset, bytes, steps);
  });
  // A chip that is still at work tells how far it has come when it is looked at.
  contentsOf(catchUp().core, slot);

  if (states.count === 0) throw emptySlot(slot);
  if (states.count > MAX_STATES)
    throw new InputError(
      `The save has had more contents than the limit of ${grouped(MAX_STATES)}: give a later \`from\``,
    );
  return states.list();
}
