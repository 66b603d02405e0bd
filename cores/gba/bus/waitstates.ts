import { Region } from './memory';

/** Where each row of `WaitStates.table` starts; a row has an entry for each top byte of an address. */
export const enum Access {
  Nonsequential16 = 0,
  Sequential16 = 0x100,
  Nonsequential32 = 0x200,
  Sequential32 = 0x300,
  End = 0x400,
}

const FIRST_ACCESS_WAITS = [4, 3, 2, 8];
const SECOND_ACCESS_WAITS = [2, 4, 8];

/** The wait states of a first access to one of the ROM's three mirrors. */
export const firstWaits = (waitcnt: number, mirror: number): number =>
  FIRST_ACCESS_WAITS[(waitcnt >> (2 + 3 * mirror)) & 3];

/** The cycles that an access takes. A byte takes as long as a halfword. */
export class WaitStates {
  readonly table = new Uint8Array(Access.End).fill(1);

  constructor() {
    this.setNarrow(Region.Palette, 1, 1);
    this.setNarrow(Region.Vram, 1, 1);
    this.setEwram(2);
    this.setGamePak(0);
  }

  setEwram(waits: number): void {
    this.setNarrow(Region.Ewram, 1 + waits, 1 + waits);
  }

  setGamePak(waitcnt: number): void {
    for (let state = 0; state < SECOND_ACCESS_WAITS.length; state++) {
      const fields = waitcnt >> (2 + 3 * state);
      const first = 1 + firstWaits(waitcnt, state);
      const second = 1 + (fields & 4 ? 1 : SECOND_ACCESS_WAITS[state]);
      this.setNarrow(Region.Rom0 + 2 * state, first, second);
      this.setNarrow(Region.Rom0 + 2 * state + 1, first, second);
    }
    // The save chip is read once, whatever the width.
    for (let row = 0; row < Access.End; row += Access.Sequential16) {
      this.table.fill(1 + FIRST_ACCESS_WAITS[waitcnt & 3], row + Region.Save, row + Region.SaveMirror + 1);
    }
  }

  /** On a 16-bit bus a word takes two accesses, the second of them sequential. */
  private setNarrow(region: number, first: number, second: number): void {
    const { table } = this;
    table[Access.Nonsequential16 + region] = first;
    table[Access.Sequential16 + region] = second;
    table[Access.Nonsequential32 + region] = first + second;
    table[Access.Sequential32 + region] = 2 * second;
  }
}
