import { boot } from '../../../../harness/api';
import { bytesOf, SPIN } from '../bench';

/** A ROM that does nothing, with `text` in it. */
export function bootIdle(text = '', options = {}) {
  const rom = Buffer.concat([bytesOf([SPIN, SPIN])], 0x200);
  rom.write(text, 0x100);
  return boot(rom, options);
}
