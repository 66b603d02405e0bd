import { FRESH_RAM } from '../../../cores/gba/bus/memory';
import type { Ram } from '../ram';

export const GBA_RAM: Ram = {
  ranges: FRESH_RAM,
  loaded: ({ contents }) => (contents.console === 'gba' ? contents.segments : []),
};
