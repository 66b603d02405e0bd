import type { ClockState, Core } from '../../cores/core';
import type { Disc } from '../../cores/disc';
import type { BadSectors, PadModel } from '../../cores/sockets';
import type { FileSource } from '../base/files/read';

/** What is plugged in or pulled out. Ports count from 0. A card's `name` is a stock card's, or a path. */
export type PlugAction =
  | { readonly kind: 'plug'; readonly port: number; readonly model: PadModel | null }
  | {
      readonly kind: 'card';
      readonly port: number;
      readonly bytes: Uint8Array | null;
      readonly name?: string;
      readonly isStock?: boolean;
    }
  | { readonly kind: 'lid'; readonly isOpen: boolean }
  | { readonly kind: 'disc'; readonly disc: Disc | null; readonly source: FileSource | null }
  | { readonly kind: 'fail'; readonly sectors: BadSectors; readonly target: string | number }
  | { readonly kind: 'clock'; readonly state: ClockState };

const KINDS: readonly PlugAction['kind'][] = ['plug', 'card', 'lid', 'disc', 'fail', 'clock'];

export const isPlugAction = (action: { readonly kind: string }): action is PlugAction =>
  (KINDS as readonly string[]).includes(action.kind);

export function applyPlug(core: Core, action: PlugAction): void {
  const { sockets } = core;
  switch (action.kind) {
    case 'plug':
      return sockets?.plug(action.port, action.model);
    case 'card':
      return sockets?.insertCard(action.port, action.bytes);
    case 'lid':
      if (action.isOpen) sockets?.openLid();
      else if (sockets?.isLidOpen) sockets.insertDisc(sockets.disc);
      return;
    case 'disc':
      return sockets?.insertDisc(action.disc);
    case 'fail':
      return sockets?.failReads(action.sectors);
    case 'clock':
      if (core.clock) core.clock.state = action.state;
  }
}
