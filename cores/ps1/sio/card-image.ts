/** The forms in which emulators and card readers store a memory card, or one save from it. */
import { decodeLatin1 } from '../latin1';
import {
  BlockState,
  CARD_BLOCK_SIZE,
  CARD_MAGIC,
  CARD_SECTOR_SIZE,
  CARD_SIZE,
  CardDirectory,
  Entry,
  MAX_NAME_LENGTH,
} from './card-directory';

/** Whole cards. Some tools leave out the unused blocks at the end. */
const CARD_FORMATS = [
  { magic: CARD_MAGIC, headerSize: 0 },
  { magic: '123-456-STD', headerSize: 0xf40 }, // DexDrive .gme
  { magic: 'VgsM', headerSize: 0x40 }, // Virtual Game Station .mem and .vgs
  { magic: '\0PMV', headerSize: 0x80 }, // PSP .vmp
  { magic: 'PSV', headerSize: 0x100 }, // PlayStation Magazine .psx
];

/** Single saves: a header that holds the name, then the file's blocks. */
const SAVE_FORMATS = [
  { magic: String.fromCharCode(BlockState.First, 0, 0, 0), headerSize: CARD_SECTOR_SIZE, nameAt: Entry.Name }, // .mcs
  { magic: '\0VSP', headerSize: 0x84, nameAt: 0x64 }, // PlayStation 3 .psv
  { magic: '', headerSize: 0x36, nameAt: 0 }, // Action Replay and Xploder
];

/** With which every save's title frame begins. */
export const SAVE_MAGIC = 'SC';

const hasText = (bytes: Uint8Array, offset: number, text: string): boolean =>
  [...text].every((character, index) => bytes[offset + index] === character.charCodeAt(0));

const isWholeBlocks = (size: number): boolean => size > 0 && size <= CARD_SIZE && size % CARD_BLOCK_SIZE === 0;

/** Gives the card's 128 KiB, or throws an Error that says why the bytes are not a card. */
export function parseCardImage(file: Uint8Array): Uint8Array {
  const card = new Uint8Array(CARD_SIZE);
  const cardFormat = CARD_FORMATS.find(({ magic }) => hasText(file, 0, magic));
  // A card that was never formatted has no signature, and a program may be meant to cope with that.
  if (file.length === CARD_SIZE || (cardFormat && isWholeBlocks(file.length - cardFormat.headerSize))) {
    card.set(file.subarray(file.length === CARD_SIZE ? 0 : cardFormat?.headerSize));
    if (file.length < CARD_SIZE) requireAllBlocks(card, file.length - (cardFormat?.headerSize ?? 0));
    return card;
  }

  const saveFormat = SAVE_FORMATS.find(
    ({ magic, headerSize }) =>
      hasText(file, 0, magic) && hasText(file, headerSize, SAVE_MAGIC) && isWholeBlocks(file.length - headerSize),
  );
  if (!saveFormat) {
    throw new Error(
      `it is not a PlayStation memory card: it has ${file.length} bytes, and a card has ${CARD_SIZE} ` +
        '(.mcd, .mcr and .srm files are read, as are .gme, .mem, .vgs, .vmp, .psx, .psv and .mcs)',
    );
  }
  const { headerSize, nameAt } = saveFormat;
  const directory = new CardDirectory(card);
  directory.format();
  const name = decodeLatin1(file.subarray(nameAt, nameAt + MAX_NAME_LENGTH));
  const block = directory.create(name, (file.length - headerSize) / CARD_BLOCK_SIZE);
  if (block === undefined) throw new Error('the save is larger than the 15 blocks of a memory card');
  card.set(file.subarray(headerSize), block * CARD_BLOCK_SIZE);
  return card;
}

function requireAllBlocks(card: Uint8Array, size: number): void {
  const directory = new CardDirectory(card);
  for (const file of directory.files()) {
    if (directory.blocksOf(file).some((block) => block * CARD_BLOCK_SIZE >= size)) {
      throw new Error(`the memory card is truncated: it ends after ${size} of ${CARD_SIZE} bytes, inside a save`);
    }
  }
}
