import { crc32 } from 'node:zlib';
import type { Screen } from '../../harness/api';

/** zlib's CRC of a screen's little-endian 15-bit pixels, as eight hex digits. */
export function frameCrc(screen: Screen): string {
  const { width, height } = screen;
  const bytes = Buffer.alloc(width * height * 2);
  for (let at = 0; at < width * height; at++)
    bytes.writeUInt16LE(screen.pixel(at % width, Math.floor(at / width)), at * 2);
  return crc32(bytes).toString(16).padStart(8, '0');
}
