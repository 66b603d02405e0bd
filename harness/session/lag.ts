import { Writer, type Core } from '../../cores/core';
import type { Probing } from './probing';

/**
 * Call this before a frame, and its result after it, to learn whether the game read the buttons. Where the kernel
 * polls the pads in every frame, what counts is whether the game looked at the answer. The play page uses this too.
 */
export function watchForInput(machine: { readonly core: Core; readonly probing: Probing }): () => boolean {
  const { inputFrames, buttonBuffers = [] } = machine.core;
  let [isFilled, isRead] = [false, false];
  const undos = buttonBuffers.map((buffer) =>
    machine.probing.watch({ ...buffer, reads: true, writes: true }, ({ isWrite, by }) => {
      isFilled ||= isWrite && by === Writer.Bios;
      isRead ||= !isWrite;
    }),
  );
  return () => {
    for (const undo of undos) undo();
    // The kernel misses a poll when an SDK's handler takes the vertical blank first, and the game steps all the same.
    return isRead || (!isFilled && machine.core.inputFrames !== inputFrames);
  };
}
