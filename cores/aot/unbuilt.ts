import type { Built } from './image';

/** What `#aot/NAME` is while the core is being compiled. Afterwards it is the compiler's output. */
export const built = undefined as Built | undefined;
