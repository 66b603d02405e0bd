import type { InputFile } from '../../../base/files/read';

const CHUNK_HEADER_SIZE = 8;
const FIRST_CHUNK = 12;
/** PCM, two channels, 44,100 samples and 176,400 bytes a second, four bytes and 16 bits a sample. */
const CD_FORMAT = Buffer.from('0100020044ac000010b1020004001000', 'hex');

/** Where the samples lie in a WAVE file of CD audio. */
export function findSamples(file: InputFile): { position: number; size: number } {
  const { head } = file;
  if (!file.startsWith('RIFF') || !file.startsWith('WAVE', CHUNK_HEADER_SIZE))
    throw file.error('it is not a WAVE file');
  let isCdAudio = false;
  for (let at = FIRST_CHUNK; at + CHUNK_HEADER_SIZE <= head.length;) {
    const size = head.readUInt32LE(at + 4);
    const position = at + CHUNK_HEADER_SIZE;
    if (file.startsWith('fmt ', at)) isCdAudio = CD_FORMAT.equals(head.subarray(position, position + CD_FORMAT.length));
    if (file.startsWith('data', at) && isCdAudio) return { position, size: Math.min(size, file.size - position) };
    at = position + size + (size % 2);
  }
  throw file.error('a CD track must be 16-bit stereo PCM at 44,100 Hz');
}
