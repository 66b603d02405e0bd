/** Files on memory cards: `bu00:` and `bu10:`. */
import { CYCLES_PER_SECOND } from '../../board';
import { CARD_BLOCK_SIZE, CARD_SECTOR_SIZE, CardDirectory, MAX_NAME_LENGTH } from '../../sio/card-directory';
import type { MemoryCard } from '../../sio/memory-card';
import { CardStatus, type Edits, FRAMES_PER_SECTOR, moveSector, planEdits, writeEdit } from '../card-slot';
import { beginTransfer, cardAt, isIdle, isRefused, mount, slotAt } from '../cards';
import type { Context } from '../context';
import { Spec } from '../events';
import type { Service } from '../routine';
import { Errno, failWith, Fcb, giveNextEntry, matchesPattern, OpenMode, pathAt } from './blocks';

const SECTOR_CYCLES = (FRAMES_PER_SECTOR * CYCLES_PER_SECOND) / 60;
const SECTORS_PER_BLOCK = CARD_BLOCK_SIZE / CARD_SECTOR_SIZE;
const FORMAT_SECTORS = 36;

const portOf = (k: Context, file: number): number => k.memory.word(file + Fcb.Port);

/** No card answers before InitCARD and StartCARD, or in the middle of another transfer. */
function cardOf(k: Context, file: number): MemoryCard | undefined {
  return k.variables.cardsStarted && isIdle(k, portOf(k, file)) ? cardAt(k, portOf(k, file)) : undefined;
}

function withDirectory(k: Context, file: number, act: (directory: CardDirectory, card: MemoryCard) => number): number {
  const card = cardOf(k, file);
  const directory = card && mount(k, card);
  return directory ? act(directory, card) : failWith(k, file, Errno.Io);
}

/** Writes a sector at a time as the call goes on, which takes the time of `fewest` at least. */
function writeDirectory(k: Context, file: number, card: MemoryCard, edits: Edits, fewest = 1): void {
  slotAt(k, portOf(k, file)).edits = edits;
  k.charge(SECTOR_CYCLES);
  k.then(finishEdit, file, card.changes, fewest);
}

function finishEdit(k: Context, result: number, file: number, cardChanges: number, fewest: number): number {
  const card = cardAt(k, portOf(k, file));
  const slot = slotAt(k, portOf(k, file));
  const { edits } = slot;
  slot.edits = [];
  if (card?.changes !== cardChanges) return failWith(k, file, Errno.Io);
  const rest = writeEdit(card, edits);
  if (rest.length > 0 || fewest > 1) writeDirectory(k, file, card, rest, fewest - 1);
  return result;
}

const nameAt = (k: Context, address: number): string => pathAt(k, address).slice(0, MAX_NAME_LENGTH);

function find(directory: CardDirectory, pattern: string, deleted = false): number | undefined {
  return directory.files(deleted).find((block) => matchesPattern(directory.nameOf(block), pattern));
}

function open(k: Context, file: number, path: number, mode: number): number {
  return withDirectory(k, file, (directory, card) => {
    const block = find(directory, nameAt(k, path));
    if (mode & OpenMode.Create) {
      if (block !== undefined) return failWith(k, file, Errno.Exists);
      const blocks = mode >>> OpenMode.BlocksShift;
      const [first, edits] = planEdits(card, (edited) => edited.create(nameAt(k, path), blocks));
      if (first === undefined) return failWith(k, file, Errno.NoSpace);
      writeDirectory(k, file, card, edits);
      k.memory.setWords(file + Fcb.FileSize, [blocks * CARD_BLOCK_SIZE, first]);
    } else {
      if (block === undefined) return failWith(k, file, Errno.NotFound);
      k.memory.setWords(file + Fcb.FileSize, [directory.sizeOf(block), block]);
    }
    return 0;
  });
}

/** Those of the file from its position on, for `length` bytes at most. */
function sectorsOf({ memory }: Context, file: number, card: MemoryCard, length: number): number[] {
  const first = memory.read(file + Fcb.Position, 32) / CARD_SECTOR_SIZE;
  return new CardDirectory(card.bytes)
    .blocksOf(memory.word(file + Fcb.Start))
    .flatMap((block) => Array.from({ length: SECTORS_PER_BLOCK }, (_, index) => block * SECTORS_PER_BLOCK + index))
    .slice(first, first + length / CARD_SECTOR_SIZE);
}

function transfer(k: Context, status: CardStatus, file: number, address: number, length: number): number {
  const { memory } = k;
  const card = cardOf(k, file);
  // The card may have been changed since the file was opened.
  if (!card || isRefused(k, card)) return failWith(k, file, Errno.Io);
  const position = memory.read(file + Fcb.Position, 32);
  if (length < 0 || (position | length) % CARD_SECTOR_SIZE || sectorsOf(k, file, card, CARD_SECTOR_SIZE).length === 0)
    return failWith(k, file, Errno.Invalid);
  const sectors = sectorsOf(k, file, card, length);
  const size = sectors.length * CARD_SECTOR_SIZE;
  if (!(memory.word(file + Fcb.Mode) & OpenMode.Asynchronous))
    return beginSector(k, status, file, address, size, 0, card.changes);
  memory.setWord(file + Fcb.Position, position + size);
  const descriptor = memory.word(file + Fcb.Descriptor);
  beginTransfer(k, portOf(k, file), { status, sectors, address, highLevel: true, descriptor }, () => Spec.IoEnd);
  return 0;
}

/** A call that waits moves a sector at a time, so that the card can be pulled or the power cut on the way. */
type Progress = [status: CardStatus, file: number, address: number, size: number, done: number, cardChanges: number];

function beginSector(k: Context, ...progress: Progress): number {
  const [, , , size, done] = progress;
  if (done < size) {
    k.charge(SECTOR_CYCLES);
    k.thenWith(finishSector, progress);
  }
  return size;
}

function finishSector(k: Context, _: number, ...[status, file, address, size, done, cardChanges]: number[]): number {
  const card = cardAt(k, portOf(k, file));
  const sector = card?.changes === cardChanges ? sectorsOf(k, file, card, CARD_SECTOR_SIZE).at(0) : undefined;
  if (!card || sector === undefined) return failWith(k, file, Errno.Io);
  moveSector(k, card, status, sector, address + done);
  k.memory.setWord(file + Fcb.Position, k.memory.word(file + Fcb.Position) + CARD_SECTOR_SIZE);
  return beginSector(k, status, file, address, size, done + CARD_SECTOR_SIZE, cardChanges);
}

/** `change` gives an error, or nothing. */
function changeFile(
  k: Context,
  file: number,
  path: number,
  deleted: boolean,
  change: (directory: CardDirectory, block: number) => Errno | undefined,
): number {
  return withDirectory(k, file, (directory, card) => {
    const block = find(directory, nameAt(k, path), deleted);
    const [error, edits] = planEdits(card, (edited) => (block === undefined ? Errno.NotFound : change(edited, block)));
    writeDirectory(k, file, card, edits);
    return error ? failWith(k, file, error) : 0;
  });
}

function nextFile(k: Context, file: number, entry: number): number {
  const card = cardOf(k, file);
  const directory = card && mount(k, card);
  if (!directory) return 0;
  const found = directory
    .files(k.variables.findDeleted !== 0)
    .map((block) => ({
      name: directory.nameOf(block),
      attribute: directory.stateOf(block) & 0xf0,
      size: directory.sizeOf(block),
      start: block * SECTORS_PER_BLOCK,
    }))
    .filter(({ name }) => matchesPattern(name, k.variables.search.path || '*'));
  return giveNextEntry(k, found, entry);
}

export const CARD_DEVICE: Service = {
  routines: {
    dev_card_open: open,
    dev_card_read: (k, file, address, length) => transfer(k, CardStatus.Reading, file, address, length),
    dev_card_write: (k, file, address, length) => transfer(k, CardStatus.Writing, file, address, length),
    dev_card_firstfile: (k, file, _, entry) => nextFile(k, file, entry),
    dev_card_nextfile: nextFile,
    dev_card_erase: (k, file, path) =>
      changeFile(k, file, path, false, (directory, block) => void directory.erase(block)),
    dev_card_undelete: (k, file, path) =>
      changeFile(k, file, path, true, (directory, block) => {
        if (find(directory, directory.nameOf(block)) !== undefined) return Errno.Exists;
        return directory.undelete(block) ? undefined : Errno.NoSpace;
      }),
    dev_card_rename: (k, file, path, _, newPath) =>
      changeFile(k, file, path, false, (directory, block) =>
        find(directory, nameAt(k, newPath)) ? Errno.Exists : void directory.rename(block, nameAt(k, newPath)),
      ),
    dev_card_format(k, file) {
      const card = cardOf(k, file);
      if (!card) return failWith(k, file, Errno.Io);
      const [, edits] = planEdits(card, (directory) => directory.format());
      writeDirectory(k, file, card, edits, FORMAT_SECTORS);
      return 0;
    },
    card_clear_error: (k, file) => k.memory.setWord(file + Fcb.Error, 0),
    set_card_find_mode: (k, mode) => void (k.variables.findDeleted = mode),
    get_card_find_mode: (k) => k.variables.findDeleted,
  },
  steps: [finishSector, finishEdit],
};
