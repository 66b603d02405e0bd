import type { ConsoleName } from './core';
import * as gba from './gba/index';
import * as ps1 from './ps1/index';
import type { CoreModule } from './recipe';

const MODULES: Readonly<Record<ConsoleName, CoreModule>> = { gba, ps1 };

/** The package's Node bundles have `harness/consoles/packaged-modules.ts` in place of this. */
export const coreModule = (name: ConsoleName): CoreModule => MODULES[name];
