import { copyWords } from './aot/copy-words';
import { type Core, type Host, type Width, Writer } from './core';
import { notState } from './state';
import { Detail, Header, packBeam, packWho } from './write-entry';

/** In words. */
const CAPACITY = 1 << 12;
const MAX_VALUES = 256;

type LogBoard = Pick<Core, 'batchesWrites' | 'cycles' | 'frame' | 'phase' | 'scanline'> & {
  readonly host: Host;
  /** The first cycle in which the phase or the scanline may be another, unless `forgetBeam` is called. */
  readonly phaseEnd: number;
};

/** Tells the host of writes to registers: at once, or in batches if it allows. Empty between runs. */
export class WriteLog {
  private readonly entries = notState(new Int32Array(CAPACITY));
  private used = 0;
  private writes = 0;
  /** The details that come from the beam, and the cycle until which they hold. */
  private beam = 0;
  private beamEnd = -Infinity;

  constructor(private readonly board: LogBoard) {}

  /** As `Host.write`. */
  add(address: number, value: number, width: Width, by: Writer, pc: number, continues: boolean): void {
    const { board } = this;
    if (board.batchesWrites) this.entries[this.addEntry(address, 1, width, by, pc, continues)] = value;
    else board.host.write(address >>> 0, value >>> 0, width, by, pc >>> 0, continues);
  }

  /** As `Host.writeBurst`. */
  addBurst(address: number, words: Int32Array, start: number, count: number, pc: number, continues: boolean): void {
    const { board, entries } = this;
    if (!board.batchesWrites) return void board.host.writeBurst(address, words, start, count, pc >>> 0, continues);
    for (let done = 0; done < count; done += MAX_VALUES) {
      const size = Math.min(count - done, MAX_VALUES);
      const at = this.addEntry(address, size, 32, Writer.Dma, pc, continues || done > 0);
      copyWords(entries, at, words, start + done, size);
    }
  }

  flush(): void {
    const { used, writes } = this;
    this.used = this.writes = 0;
    if (used > 0) this.board.host.writeBatch(this.entries, used, writes);
  }

  forgetBeam(): void {
    this.beamEnd = -Infinity;
  }

  private findBeam(): void {
    const { board } = this;
    this.beam = packBeam(board.phase, board.scanline);
    this.beamEnd = board.phaseEnd;
  }

  /** Gives the place of its values. */
  private addEntry(address: number, count: number, width: Width, by: Writer, pc: number, continues: boolean): number {
    'use inline';
    const { board, entries } = this;
    const { cycles } = board;
    if (cycles >= this.beamEnd) this.findBeam();
    if (this.used + Header.Size + count > CAPACITY) this.flush();
    const { used } = this;
    entries[used + Header.Address] = address;
    entries[used + Header.Pc] = pc;
    entries[used + Header.Details] = packWho(count, width, by) | this.beam | (Number(continues) << Detail.Continues);
    entries[used + Header.Frame] = board.frame + 1;
    entries[used + Header.Cycle] = cycles;
    this.used = used + Header.Size + count;
    this.writes += count;
    return used + Header.Size;
  }
}
