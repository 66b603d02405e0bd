import { isUtf8 } from 'node:buffer';
import { InputError } from '../errors';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

const BYTE_ORDER_MARKS: readonly (readonly [Encoding, string])[] = [
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];

function detect(bytes: Buffer): Encoding {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => start.startsWith(mark));
  if (marked) return marked[0];
  // Our formats start with an ASCII character, which unmarked UTF-16 pairs with a zero.
  if (bytes.length % 2 === 0 && bytes[0] > 0 && bytes[1] === 0) return 'utf-16le';
  if (bytes.length % 2 === 0 && bytes[0] === 0 && bytes[1] > 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Long text is worked on in pieces: a string built from millions of parts at once takes many times its size. */
const PIECE_LENGTH = 0x4000;

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = '';
  const piece: number[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const codePoint = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    if (piece.push(codePoint <= 0x10ffff ? codePoint : 0xfffd) === PIECE_LENGTH)
      text += String.fromCodePoint(...piece.splice(0));
  }
  return text + String.fromCodePoint(...piece);
}

/** Line ends become `\n`; byte-order marks, zero-width spaces and a closing Ctrl-Z go. */
export function normaliseText(text: string): string {
  // eslint-disable-next-line no-control-regex
  if (!/[\r\x1a\ufeff\u200b]/.test(text)) return text;
  const trimmed = text.trimEnd();
  const whole = trimmed.endsWith('\x1a') ? trimmed.slice(0, -1) : text;
  let normal = '';
  for (let start = 0, end; start < whole.length; start = end) {
    end = start + PIECE_LENGTH;
    if (whole.startsWith('\r\n', end - 1)) end++;
    normal += whole
      .slice(start, end)
      .split(/[\ufeff\u200b]/)
      .join('')
      .split(/\r\n?/)
      .join('\n');
  }
  return normal;
}

/** Reads text as editors save it: UTF-8, UTF-16 or UTF-32, or else the Western Windows code page. */
export function decodeText(contents: Uint8Array, name: string): string {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const encoding = detect(bytes);
  const text = encoding.startsWith('utf-32')
    ? decodeUtf32(bytes, encoding === 'utf-32le')
    : new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) throw new InputError(`Cannot use ${name}: it is binary data, not text`);
  return normaliseText(text);
}
