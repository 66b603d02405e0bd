import type { Core } from '../../cores/core';
import { STOCK_CARDS } from '../consoles/ps1/cards';

/** After a round of all the buttons, and once a disc has had time to spin up. */
const PULL_FRAME = 300;
const SWAP_FRAME = 330;

/**
 * A wait may be for the player to plug something in, to pull it out or to change it. Before each frame of a look ahead,
 * this does what is due.
 */
export function replug(core: Core, frame: number): void {
  const { sockets } = core;
  if (!sockets || (frame !== 0 && frame !== PULL_FRAME && frame !== SWAP_FRAME)) return;
  for (let port = 0; port < core.spec.padCount; port++) {
    if (frame === PULL_FRAME) {
      sockets.plug(port, null);
      sockets.insertCard(port, null);
    } else {
      if (!sockets.pad(port)) sockets.plug(port, frame === 0 ? 'digital' : 'analog');
      if (!sockets.card(port)) sockets.insertCard(port, STOCK_CARDS.blank());
    }
  }
  if (frame === PULL_FRAME && core.underWay().usesDrive) sockets.openLid();
  else if (sockets.isLidOpen) sockets.insertDisc(sockets.disc);
}
