import type { BadSectors } from '../../sockets';

/** The parts of the disc in the drive that cannot be read. */
export class Damage {
  private runs: readonly BadSectors[] = [];

  add(sectors: BadSectors): void {
    this.runs = [...this.runs, Object.freeze({ ...sectors })];
  }

  clear(): void {
    this.runs = [];
  }

  /** Counts as one try at the sector. */
  spoils(sector: number): boolean {
    const index = this.runs.findIndex(
      ({ first, count, times }) => times > 0 && sector >= first && sector < first + count,
    );
    if (index < 0) return false;
    const run = this.runs[index];
    this.runs = this.runs.with(index, Object.freeze({ ...run, times: run.times - 1 }));
    return true;
  }
}
