import type { Cells } from './cells';
import type { SaveAccess } from './save-access';

const BLOCK_BYTES = 8;
const BLOCK_BITS = 64;
const COMMAND_BITS = 2;
const READ = 0b11;
const WRITE = 0b10;
/** A reply starts with bits that mean nothing. */
const REPLY_BITS = 4 + BLOCK_BITS;
/** GBATEK's time for a write. It erases the block first; that each part takes half is a guess. */
const WRITE_CYCLES = 108368;

export const SMALL_EEPROM = 0x200;
export const LARGE_EEPROM = 0x2000;

const addressBits = (size: number): number => (size === SMALL_EEPROM ? 6 : 14);

/** The size of the chip for which a request has so many bits: a command, an address, perhaps a block, and a stop bit. */
export function eepromSizeFor(requestBits: number): number | undefined {
  return [SMALL_EEPROM, LARGE_EEPROM].find((size) => {
    const rest = requestBits - COMMAND_BITS - addressBits(size) - 1;
    return rest === 0 || rest === BLOCK_BITS;
  });
}

/** A serial EEPROM, which takes and gives one bit with each access, the highest first. */
export class Eeprom {
  private bitsTaken = 0;
  private command = 0;
  private block = 0;
  private readonly incoming = new Uint8Array(BLOCK_BYTES);
  private bitsOwed = 0;
  /** What the length of the request calls for. */
  private dueCommand = 0;
  /** The chip was busy when the request began, or cannot follow it. */
  private isDeaf = false;
  /** Until then, a program may be trying out which size it has. */
  private wasWritten = false;

  constructor(
    readonly cells: Cells,
    private readonly access: SaveAccess,
    public size: number,
  ) {}

  private get start(): number {
    return (this.block * BLOCK_BYTES) % this.size;
  }

  beginRequest(size: number, bits: number): void {
    this.bitsTaken = 0;
    this.isDeaf = false;
    this.dueCommand = bits > BLOCK_BITS ? WRITE : READ;
    if (this.cells.underWay) this.refuse('A request to an EEPROM that is still busy is lost: poll it until it gives 1');
    else if (this.wasWritten && size !== this.size)
      this.refuse('An EEPROM takes addresses of 6 bits or of 14, not both');
    else this.size = size;
  }

  /** Ignores the rest of the request. */
  refuse(why: string): void {
    this.isDeaf = true;
    this.access.fault(why);
  }

  /** A DMA is about to read so many bits. One alone is a poll. */
  beginReply(bits: number): void {
    if (this.bitsOwed === 0 ? bits > 1 && !this.isDeaf : bits < REPLY_BITS) {
      this.access.fault('An EEPROM answers a request to read, and with 68 bits, of which the first 4 mean nothing');
    }
  }

  read(): number {
    const { bitsOwed } = this;
    if (bitsOwed === 0) return this.cells.underWay ? 0 : 1;
    if (!this.access.isByDma) this.access.fault('An EEPROM gives its data only to DMA 3');
    if (!this.access.isByHost) this.bitsOwed--;
    const bit = BLOCK_BITS - bitsOwed;
    return bit < 0 ? 0 : (this.cells.bytes[this.start + (bit >> 3)] >> (7 - (bit & 7))) & 1;
  }

  write(bit: number): void {
    if (this.isDeaf) return;
    if (this.bitsTaken === 0) this.command = this.block = this.bitsOwed = 0;
    const index = this.bitsTaken++;
    const inBlock = index - COMMAND_BITS - addressBits(this.size);
    if (index < COMMAND_BITS) this.command = (this.command << 1) | bit;
    else if (this.command !== this.dueCommand)
      this.refuse('A request to an EEPROM begins with 1, 1 to read, or with 1, 0 to write a block');
    else if (inBlock < 0) this.block = (this.block << 1) | bit;
    else if (this.command === WRITE && inBlock < BLOCK_BITS) {
      this.incoming[inBlock >> 3] = (this.incoming[inBlock >> 3] << 1) | bit;
    } else this.finishRequest();
  }

  private finishRequest(): void {
    this.bitsTaken = 0;
    if (this.block * BLOCK_BYTES >= this.size)
      this.access.fault('A block past the end of the EEPROM is one at its start');
    if (this.command === READ) this.bitsOwed = REPLY_BITS;
    else {
      this.wasWritten = true;
      const [eraseCycles, programCycles] = [WRITE_CYCLES / 2, WRITE_CYCLES / 2];
      this.cells.begin({
        offset: this.start,
        length: BLOCK_BYTES,
        eraseCycles,
        bytes: [...this.incoming],
        programCycles,
      });
    }
  }
}
