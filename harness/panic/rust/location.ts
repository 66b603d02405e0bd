import { type Disc, RAW_SECTOR_SIZE } from '../../../cores/disc';
import { DATA_SIZE, payloadOf } from '../../../cores/ps1/cdrom/sector';
import type { Contents, Recipe } from '../../../cores/recipe';
import { partsOf } from '../../consoles';
import { cached } from '../../symbols/lazy';
import { withSlashes } from '../../symbols/sources';
import type { Place } from '../evidence';
import type { Guest } from '../guest';

const LAST_LETTER = 's'.charCodeAt(0);
const EXTENSION = '.rs';
export const MIN_PATH = EXTENSION.length;
export const MAX_PATH = 1024;
const MAX_LINE = 1_000_000;
/** The file's name under `-Zlocation-detail=none`. */
const REDACTED = '<redacted>';
/** 8 MiB. Searching more would take longer than looking at the stack in each frame of a usual test. */
const MAX_SEARCHED_SECTORS = 4096;

const searched = new WeakMap<Contents | Disc, boolean>();

const hasName = ({ buffer, byteOffset, length }: Uint8Array): boolean =>
  [EXTENSION, REDACTED].some((name) => Buffer.from(buffer, byteOffset, length).includes(name));

/** False if no `Location` can lie in the program, unless it is packed. */
export const mayHaveLocations = ({ contents, disc }: Recipe): boolean =>
  cached(searched, contents, () => partsOf(contents).some(hasName)) ||
  (disc !== undefined && discMayHaveLocations(disc));

/** The same for all that a program can load from a disc. */
export const discMayHaveLocations = (disc: Disc): boolean =>
  cached(searched, disc, () => disc.sectorCount > MAX_SEARCHED_SECTORS || hasName(dataOf(disc)));

/** With no headers between the sectors, since a name may lie across two. */
function dataOf(disc: Disc): Uint8Array {
  const data = new Uint8Array(disc.sectorCount * DATA_SIZE);
  const raw = new Uint8Array(RAW_SECTOR_SIZE);
  for (let sector = 0; sector < disc.sectorCount; sector++) {
    disc.read(sector, raw);
    data.set(payloadOf(raw, 0), sector * DATA_SIZE);
  }
  return data;
}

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
