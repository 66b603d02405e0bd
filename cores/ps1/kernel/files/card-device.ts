/** Files on memory cards: `bu00:` and `bu10:`. */
import { CYCLES_PER_SECOND } from '../../board';
import { CARD_BLOCK_SIZE, CARD_SECTOR_SIZE, CardDirectory, MAX_NAME_LENGTH } from '../../sio/card-directory';
import type { MemoryCard } from '../../sio/memory-card';
import { beginTransfer, cardAt, CardStatus, FRAMES_PER_SECTOR, isIdle, mount } from '../cards';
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

const nameAt = (k: Context, address: number): string => pathAt(k, address).slice(0, MAX_NAME_LENGTH);

function find(directory: CardDirectory, pattern: string, deleted = false): number | undefined {
  return directory.files(deleted).find((block) => matchesPattern(directory.nameOf(block), pattern));
}

function open(k: Context, file: number, path: number, mode: number): number {
  return withDirectory(k, file, (directory) => {
    let block = find(directory, nameAt(k, path));
    if (mode & OpenMode.Create) {
      if (block !== undefined) return failWith(k, file, Errno.Exists);
      block = directory.create(nameAt(k, path), mode >>> OpenMode.BlocksShift);
      if (block === undefined) return failWith(k, file, Errno.NoSpace);
      k.charge(directory.blocksOf(block).length * SECTOR_CYCLES);
    }
    if (block === undefined) return failWith(k, file, Errno.NotFound);
    k.memory.setWords(file + Fcb.FileSize, [directory.sizeOf(block), block]);
    return 0;
  });
}

function transfer(k: Context, status: CardStatus, file: number, address: number, length: number): number {
  const { memory } = k;
  return withDirectory(k, file, (directory, card) => {
    const position = memory.read(file + Fcb.Position, 32);
    const blocks = directory.blocksOf(memory.word(file + Fcb.Start));
    const left = blocks.length * CARD_BLOCK_SIZE - position;
    if (left <= 0 || length < 0 || (position | length) % CARD_SECTOR_SIZE) return failWith(k, file, Errno.Invalid);
    const size = Math.min(length, left);
    for (let done = 0; done < size; done += CARD_SECTOR_SIZE) {
      const index = (position + done) / CARD_SECTOR_SIZE;
      const sector = blocks[Math.floor(index / SECTORS_PER_BLOCK)] * SECTORS_PER_BLOCK + (index % SECTORS_PER_BLOCK);
      if (status === CardStatus.Reading) memory.setBytes(address + done, card.readSector(sector));
      else card.writeSector(sector, memory.bytes(address + done, CARD_SECTOR_SIZE));
    }
    memory.setWord(file + Fcb.Position, position + size);
    const sectors = size / CARD_SECTOR_SIZE;
    if (!(memory.word(file + Fcb.Mode) & OpenMode.Asynchronous)) {
      k.charge(sectors * SECTOR_CYCLES);
      return size;
    }
    const descriptor = memory.word(file + Fcb.Descriptor);
    beginTransfer(k, portOf(k, file), { status, sectors, highLevel: true, descriptor }, () => Spec.IoEnd);
    return 0;
  });
}

/** `change` gives an error, or nothing. */
function changeFile(
  k: Context,
  file: number,
  path: number,
  deleted: boolean,
  change: (directory: CardDirectory, block: number) => Errno | undefined,
): number {
  return withDirectory(k, file, (directory) => {
    const block = find(directory, nameAt(k, path), deleted);
    const error = block === undefined ? Errno.NotFound : change(directory, block);
    k.charge(SECTOR_CYCLES);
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
      new CardDirectory(card.bytes).format();
      k.charge(FORMAT_SECTORS * SECTOR_CYCLES);
      return 0;
    },
    card_clear_error: (k, file) => k.memory.setWord(file + Fcb.Error, 0),
    set_card_find_mode: (k, mode) => void (k.variables.findDeleted = mode),
    get_card_find_mode: (k) => k.variables.findDeleted,
  },
};
