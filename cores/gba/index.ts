import type { Core, Host } from '../core';
import type { GbaContents, Recipe } from '../recipe';
import { Gba } from './gba';

export { StateKeeper } from '../state';

export const makeCore = ({ contents, options }: Recipe<GbaContents>, host: Host): Core =>
  new Gba(contents, { ...options, host });
