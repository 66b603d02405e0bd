import { decodeLatin1, encodeLatin1 } from '../latin1';

export const CARD_SIZE = 0x20000;
export const CARD_BLOCK_SIZE = 0x2000;
export const CARD_SECTOR_SIZE = 0x80;
export const CARD_SECTOR_COUNT = CARD_SIZE / CARD_SECTOR_SIZE;
export const CARD_MAGIC = 'MC';
export const MAX_NAME_LENGTH = 20;

const FILE_BLOCKS = Array.from({ length: 15 }, (_, index) => index + 1);
const NO_NEXT = 0xffff;

export const enum BlockState {
  First = 0x51,
  Middle = 0x52,
  Last = 0x53,
  Free = 0xa0,
  DeletedFirst = 0xa1,
}
/** Deleting a file keeps each block's role in the low bits. */
const ROLE_MASK = 0x0f;
const IN_USE = 0x50;

/** Offsets in a directory frame. */
export const enum Entry {
  State = 0x00,
  Size = 0x04,
  Next = 0x08,
  Name = 0x0a,
  Checksum = 0x7f,
}

const enum Frame {
  Header = 0,
  BrokenList = 16,
  Replacements = 36,
  WriteTest = 63,
}

export const checksumOf = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum ^ byte, 0);

/** The file system in a memory card's first block. A file is known by the number of its first block, 1 to 15. */
export class CardDirectory {
  private readonly view: DataView;

  constructor(private readonly card: Uint8Array) {
    this.view = new DataView(card.buffer, card.byteOffset, card.length);
  }

  get isFormatted(): boolean {
    return decodeLatin1(this.card.subarray(0, CARD_MAGIC.length)) === CARD_MAGIC;
  }

  get freeBlocks(): number[] {
    return FILE_BLOCKS.filter((block) => this.isFree(block));
  }

  format(): void {
    for (let frame = 0; frame <= Frame.WriteTest; frame++) {
      const bytes = this.frame(frame).fill(0);
      if (frame === Frame.Header || frame === Frame.WriteTest) bytes.set(encodeLatin1(CARD_MAGIC));
      else if (frame < Frame.BrokenList) bytes.fill(0xff, Entry.Next, Entry.Name)[Entry.State] = BlockState.Free;
      else if (frame < Frame.Replacements) bytes.fill(0xff, 0, Entry.Size).fill(0xff, Entry.Next, Entry.Name);
      else bytes.fill(0xff);
      this.seal(frame);
    }
  }

  files(deleted = false): number[] {
    return FILE_BLOCKS.filter(
      (block) => this.stateOf(block) === (deleted ? BlockState.DeletedFirst : BlockState.First),
    );
  }

  stateOf(block: number): number {
    return this.frame(block)[Entry.State];
  }

  nameOf(file: number): string {
    return decodeLatin1(this.frame(file).subarray(Entry.Name, Entry.Name + MAX_NAME_LENGTH));
  }

  sizeOf(file: number): number {
    return this.view.getUint32(file * CARD_SECTOR_SIZE + Entry.Size, true);
  }

  /** In the file's order. A damaged chain is cut where it leaves the card or meets itself. */
  blocksOf(file: number): number[] {
    const blocks: number[] = [];
    for (let block = file; FILE_BLOCKS.includes(block) && !blocks.includes(block);) {
      blocks.push(block);
      block = this.view.getUint16(block * CARD_SECTOR_SIZE + Entry.Next, true) + 1;
    }
    return blocks;
  }

  /** Undefined if the card has no room. */
  create(name: string, blockCount: number): number | undefined {
    const blocks = this.freeBlocks.slice(0, blockCount);
    if (blocks.length === 0 || blocks.length < blockCount) return undefined;
    blocks.forEach((block, index) => {
      const isLast = index === blockCount - 1;
      this.frame(block).fill(0)[Entry.State] =
        index === 0 ? BlockState.First : isLast ? BlockState.Last : BlockState.Middle;
      this.view.setUint16(block * CARD_SECTOR_SIZE + Entry.Next, isLast ? NO_NEXT : blocks[index + 1] - 1, true);
      this.seal(block);
    });
    this.view.setUint32(blocks[0] * CARD_SECTOR_SIZE + Entry.Size, blockCount * CARD_BLOCK_SIZE, true);
    this.rename(blocks[0], name);
    return blocks[0];
  }

  rename(file: number, name: string): void {
    this.frame(file)
      .fill(0, Entry.Name, Entry.Name + MAX_NAME_LENGTH + 1)
      .set(encodeLatin1(name.slice(0, MAX_NAME_LENGTH)), Entry.Name);
    this.seal(file);
  }

  erase(file: number): void {
    this.mark(file, BlockState.Free);
  }

  /** Fails if another file has taken one of the blocks. */
  undelete(file: number): boolean {
    const blocks = this.blocksOf(file);
    const intact = blocks.length * CARD_BLOCK_SIZE === this.sizeOf(file) && blocks.every((block) => this.isFree(block));
    if (intact) this.mark(file, IN_USE);
    return intact;
  }

  private isFree(block: number): boolean {
    return (this.stateOf(block) & ~ROLE_MASK) === BlockState.Free;
  }

  private mark(file: number, use: number): void {
    for (const block of this.blocksOf(file)) {
      this.frame(block)[Entry.State] = use | (this.stateOf(block) & ROLE_MASK);
      this.seal(block);
    }
  }

  private frame(index: number): Uint8Array {
    return this.card.subarray(index * CARD_SECTOR_SIZE, (index + 1) * CARD_SECTOR_SIZE);
  }

  private seal(index: number): void {
    const frame = this.frame(index);
    frame[Entry.Checksum] = checksumOf(frame.subarray(0, Entry.Checksum));
  }
}
