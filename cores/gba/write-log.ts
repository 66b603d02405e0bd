import type { Core, Host, Width, Writer } from '../core';
import { notState } from '../state';
import { Header, packDetails, SINGLE_ENTRY } from '../write-entry';

const CAPACITY = 512 * SINGLE_ENTRY;

type LogBoard = Pick<Core, 'batchesWrites' | 'cycles' | 'frame' | 'phase' | 'scanline'> & { readonly host: Host };

/** Tells the host of writes to registers: at once, or in batches if it allows. Empty between runs. */
export class WriteLog {
  private readonly entries = notState(new Int32Array(CAPACITY));
  private used = 0;

  constructor(private readonly board: LogBoard) {}

  add(address: number, value: number, width: Width, by: Writer, pc: number): void {
    const { board, entries, used } = this;
    if (!board.batchesWrites) return void board.host.write(address, value >>> 0, width, by, pc >>> 0, false);
    entries[used + Header.Address] = address;
    entries[used + Header.Pc] = pc;
    entries[used + Header.Details] = packDetails(1, width, by, board.phase, board.scanline);
    entries[used + Header.Frame] = board.frame + 1;
    entries[used + Header.Cycle] = board.cycles;
    entries[used + Header.Size] = value;
    this.used = used + SINGLE_ENTRY;
    if (this.used === CAPACITY) this.flush();
  }

  flush(): void {
    const { used } = this;
    this.used = 0;
    if (used > 0) this.board.host.writeBatch(this.entries, used);
  }
}
