import { EXTENSION, MAX_PATH, MIN_PATH, REDACTED } from '../../../cores/rust-panic';
import { withSlashes } from '../../symbols/sources';
import type { Place } from '../evidence';
import type { Guest } from '../guest';

const LAST_LETTER = 's'.charCodeAt(0);
const MAX_LINE = 1_000_000;

/** A `core::panic::Location`: a string, a line and a column. Undefined if something else lies at `address`. */
export function readLocation(guest: Guest, address: number): { place?: Place } | undefined {
  if (!guest.isPointer(address, 4)) return undefined;
  const length = guest.word(address + 4);
  if (length < MIN_PATH || length > MAX_PATH) return undefined;
  const [line, column] = [guest.word(address + 8), guest.word(address + 12)];
  if (line > MAX_LINE || column > MAX_LINE) return undefined;
  const start = guest.word(address);
  // This may be asked in every frame, and rubbish is slow to decode.
  if (length !== REDACTED.length && guest.byte(start + length - 1) !== LAST_LETTER) return undefined;
  const file = guest.text(start, length);
  if (file !== REDACTED && !file?.endsWith(EXTENSION)) return undefined;
  if (file === REDACTED || line === 0) return {};
  return { place: { file: withSlashes(file), line, column: column || undefined } };
}
