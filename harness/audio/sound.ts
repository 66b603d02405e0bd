import type { Session } from '../session/session';
import { onward } from '../session/succession';

export const CHANNELS = 2;

export interface Sound {
  readonly sampleRate: number;
  /** Left and right by turns. */
  readonly samples: Int16Array;
}

const CHUNK_SAMPLES = 0x10000;

/** Has the session mix sound from now until the result is called, which gives what it heard. */
export function listen(session: Session): () => Sound {
  const chunks: Int16Array[] = [];
  let chunk = new Int16Array(0);
  let used = 0;
  let total = 0;
  const hear = (left: number, right: number): void => {
    if (used === chunk.length) {
      chunks.push((chunk = new Int16Array(CHUNK_SAMPLES)));
      used = 0;
    }
    chunk[used++] = left;
    chunk[used++] = right;
    total += CHANNELS;
  };
  const stopListening = onward(session, (each) => each.on('sample', hear));
  return () => {
    stopListening();
    const samples = new Int16Array(chunks.length * CHUNK_SAMPLES);
    chunks.forEach((part, i) => samples.set(part, i * CHUNK_SAMPLES));
    return { sampleRate: session.program.core.spec.sampleRate, samples: samples.subarray(0, total) };
  };
}
