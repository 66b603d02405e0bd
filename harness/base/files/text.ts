import { InputError } from '../errors';
import { iconv, jschardet } from '../libraries';

const ENCODINGS = ['utf-8', 'utf-16', 'utf-16le', 'utf-16be', 'utf-32', 'utf-32le', 'utf-32be', 'windows-1252'];

/** Long text is worked on in pieces: a string built from millions of parts at once takes many times its size. */
const PIECE_LENGTH = 0x4000;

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
export function decodeText(bytes: Buffer, name: string): string {
  const { encoding } = jschardet().chardet.detect(bytes, { includeEncodings: ENCODINGS, maxBytes: bytes.length + 1 });
  const text = iconv().decode(bytes, encoding ?? 'utf-8');
  if (text.includes('\0')) throw new InputError(`Cannot use ${name}: it is binary data, not text`);
  return normaliseText(text);
}
