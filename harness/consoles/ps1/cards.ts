/** Memory cards, as a test gives them and looks at them. */
import { TextDecoder } from 'node:util';
import { decodeLatin1, encodeLatin1 } from '../../../cores/ps1/latin1';
import { CARD_BLOCK_SIZE, CARD_SIZE, CardDirectory } from '../../../cores/ps1/sio/card-directory';
import { SAVE_MAGIC } from '../../../cores/ps1/sio/card-image';

export { parseCardImage } from '../../../cores/ps1/sio/card-image';

export interface CardFile {
  readonly name: string;
  /** What the console's menu shows, with full-width letters as plain ones. Empty if the file has no title frame. */
  readonly title: string;
  /** Of 8 KiB each. */
  readonly blocks: number;
}

export interface Card {
  readonly files: CardFile[];
  /** Of 15. An unformatted card has none. */
  readonly freeBlocks: number;
  /** As an `.mcd` file holds them. */
  readonly bytes: Uint8Array;
}

/** Offsets in a file's first frame. */
const enum Title {
  IconFlag = 2,
  Text = 4,
  TextEnd = 0x44,
}
const STILL_ICON = 0x11;
const ERASED = 0xff;

function blankCard(): Uint8Array {
  const bytes = new Uint8Array(CARD_SIZE);
  new CardDirectory(bytes).format();
  return bytes;
}

/** Of other games' saves, a block each. */
function fullCard(): Uint8Array {
  const bytes = blankCard();
  const directory = new CardDirectory(bytes);
  for (let number = 1; directory.freeBlocks.length > 0; number++) {
    const frame = bytes.subarray(directory.freeBlocks[0] * CARD_BLOCK_SIZE);
    directory.create(`BASLUS-99999OTHER${String(number).padStart(2, '0')}`, 1);
    frame.set(encodeLatin1(SAVE_MAGIC));
    frame.set([STILL_ICON, 1], Title.IconFlag);
    frame.set(encodeLatin1(`Other game ${number}`), Title.Text);
  }
  return bytes;
}

export const STOCK_CARDS = {
  blank: blankCard,
  full: fullCard,
  unformatted: (): Uint8Array => new Uint8Array(CARD_SIZE).fill(ERASED),
};

function titleOf(frame: Uint8Array): string {
  if (decodeLatin1(frame.subarray(0, SAVE_MAGIC.length)) !== SAVE_MAGIC) return '';
  const [text] = new TextDecoder('shift_jis').decode(frame.subarray(Title.Text, Title.TextEnd)).split('\0');
  return text.normalize('NFKC').trimEnd();
}

export function describeCard(bytes: Uint8Array): Card {
  const directory = new CardDirectory(bytes);
  if (!directory.isFormatted) return { files: [], freeBlocks: 0, bytes };
  const files = directory.files().map((file) => ({
    name: directory.nameOf(file),
    title: titleOf(bytes.subarray(file * CARD_BLOCK_SIZE)),
    blocks: directory.blocksOf(file).length,
  }));
  return { files, freeBlocks: directory.freeBlocks.length, bytes };
}
