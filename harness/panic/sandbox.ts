import type { Observer } from '../../cores/core';

/** Gives whether the function returned within `maxCycles`, and before the observer stopped the core. */
type SandboxCall = (address: number, args: number[], maxCycles: number, observer: Observer) => boolean;

/** Runs `body`, which may use `size` bytes of guest memory at `scratch` and make one call, and then undoes all of it. */
export type Sandbox = <T>(size: number, body: (scratch: number, call: SandboxCall) => T) => T;
