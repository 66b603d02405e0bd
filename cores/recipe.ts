/** All that makes a core, as plain data, so that Node and a browser page can build the same one. */
import type { Core, CoreOptions, Host } from './core';
import type { Disc } from './disc';
import { Gba, type GbaProgram } from './gba/gba';
import { Ps1 } from './ps1/ps1';

export type Contents =
  | ({ readonly console: 'gba' } & GbaProgram)
  | ({ readonly console: 'ps1' } & Pick<ConstructorParameters<typeof Ps1>[0], 'executable'>);

export interface HardwareOptions extends Omit<CoreOptions, 'host'> {
  /** Seconds since 2000 began. */
  readonly clock?: number;
  readonly region?: 'ntsc' | 'pal';
  readonly exitCall?: { readonly swi: number; readonly register: number };
}

export interface Recipe {
  readonly contents: Contents;
  readonly disc?: Disc;
  readonly options: HardwareOptions;
}

export function makeCore({ contents, disc, options }: Recipe, host: Host): Core {
  return contents.console === 'gba'
    ? new Gba(contents, { ...options, host })
    : new Ps1({ executable: contents.executable, disc }, { ...options, host });
}
