import { InputError, messageOf } from '../../base/errors';
import { printable } from '../../base/format';
import { bk2Reader, vbmReader } from '../../parts';
import { Script } from '../script';
import type { Player } from './refusals';

export type { Player };

const FORMATS = [
  { title: 'BizHawk movie', magic: 'PK\x03\x04', extension: /\.(bk2|gbmv)$/i, reader: () => bk2Reader().readBk2 },
  { title: 'VBA movie', magic: 'VBM\x1a', extension: /\.vbm$/i, reader: () => vbmReader().readVbm },
];

/** Another emulator's input movie as a script; undefined if the file is not one, and so may be a replay. */
export function readMovie(contents: Uint8Array, name: string, player: Player): Script | undefined {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const format = FORMATS.find(({ magic }) => bytes.toString('latin1', 0, magic.length) === magic);
  try {
    if (format) return new Script(format.reader()(bytes, player), name);
    const named = FORMATS.find(({ extension }) => extension.test(name));
    if (named) throw new Error(`it does not start as a ${named.title} does`);
    return undefined;
  } catch (error) {
    throw new InputError(printable(`Cannot use ${name}: ${messageOf(error)}`));
  }
}
