import { Writer, type Core } from '../../cores/core';
import type { Undo } from '../base/emitter';
import type { Probing } from './probing';
import type { Session } from './session';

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
      // A loop that polls a watched place cannot be skipped.
      if (isRead) stopWatching();
    }),
  );
  const stopWatching = (): void => undos.splice(0).forEach((undo) => undo());
  return () => {
    stopWatching();
    // The kernel misses a poll when an SDK's handler takes the vertical blank first, and the game steps all the same.
    return isRead || (!isFilled && machine.core.inputFrames !== inputFrames);
  };
}

/** Tells at the end of each frame whether the game read the buttons in it. */
export function followInput(session: Session, listener: (hasRead: boolean) => void): Undo {
  let hasRead = watchForInput(session);
  const stopListening = session.on('frame', () => {
    const answer = hasRead();
    hasRead = watchForInput(session);
    listener(answer);
  });
  return () => {
    stopListening();
    hasRead();
  };
}
