/** All that makes a core, as plain data, so that Node and a browser page can build the same one. */
import type { Core, CoreOptions, Host } from './core';
import type { Disc } from './disc';
import type { GbaProgram } from './gba/gba';
import type { Ps1 } from './ps1/ps1';
import type { StateKeeper } from './state';

export type GbaContents = { readonly console: 'gba' } & GbaProgram;
export type Ps1Contents = { readonly console: 'ps1' } & Pick<ConstructorParameters<typeof Ps1>[0], 'executable'>;
export type Contents = GbaContents | Ps1Contents;

export interface HardwareOptions extends Omit<CoreOptions, 'host'> {
  /** Seconds since 2000 began. */
  readonly clock?: number;
  readonly region?: 'ntsc' | 'pal';
  readonly exitCall?: { readonly swi: number; readonly register: number };
}

export interface Recipe<Kind = Contents> {
  readonly contents: Kind;
  readonly disc?: Disc;
  readonly options: HardwareOptions;
}

/** What a console's `index.ts` exports. Each is bundled alone, so its cores need its own copy of the keeper. */
export interface CoreModule {
  makeCore(recipe: Recipe, host: Host): Core;
  readonly StateKeeper: typeof StateKeeper;
}
