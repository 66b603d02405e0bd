import type { Core, Host } from '../core';
import type { Ps1Contents, Recipe } from '../recipe';
import { Ps1 } from './ps1';

export { StateKeeper } from '../state';

export const makeCore = ({ contents, disc, options }: Recipe<Ps1Contents>, host: Host): Core =>
  new Ps1({ executable: contents.executable, disc }, { ...options, host });
