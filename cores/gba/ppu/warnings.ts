import type { Board } from '../board';
import { Io } from '../bus/io-map';
import { Offset, Region } from '../bus/memory';
import { Reg } from '../../arm7/psr';
import { isFadedOut, isOneColor } from './blackout';
import { entryAmongSprites, InUse, isOnScreen, spriteTiles } from './in-use';
import type { Latches } from './latches';
import { Attr0, ENTRY_BYTES, matrixOf, Oam, TILE_BYTES } from './oam';
import { bitmapBytes, Dispcnt, FIRST_BITMAP_MODE, Layer, Lcd, Vram } from './registers';

const MATRIX_PART = 3;
/** How many backgrounds, from the first on, are of text in modes 0 and 1. */
const TEXT_LAYERS = [4, 2];

const TEARS = {
  [Region.Vram]: 'VRAM that is on screen changes while the picture is drawn: write it in vertical blank',
  [Region.Palette]: 'A colour that is on screen changes while a line is drawn: write it in a blank',
  [Region.Oam]: 'A sprite that is on screen changes while the picture is drawn: write OAM in vertical blank',
};
const LATE_FLIP = 'The page is flipped while the picture is drawn, so parts of both show: flip in vertical blank';
const AMONG_SPRITES = "A background's tile lies in the sprites' part of VRAM, from where only some emulators show it";
const OVERFLOW = 'A line has more sprites than there are cycles to draw, so this one is cut off or left out';

/** Finds what would look wrong on screen. It is asked only while `Board.findsWarnings`, and makes nothing before. */
export class PictureWarnings {
  private inUse: InUse | undefined = undefined;
  /** The frame and the settings for which that was found. */
  private foundFor = '';
  /** For each sprite, the instruction that last changed its place or size. */
  private placedBy: Int32Array | undefined = undefined;
  /** The instruction that last switched a layer on. */
  private shownBy = 0;
  /** The last write that tore, which a loop does thousands of times in a row. */
  private tornFrame = -1;
  private tornPc = 0;
  private tornCaller = 0;

  constructor(
    private readonly board: Board,
    private readonly latches: Latches,
  ) {}

  /** A halfword at `offset` in the arena is about to change to `value`. */
  beforeChange(offset: number, value: number, pc: number, isDrawing: boolean): void {
    if (offset >= Offset.Oam && offset % ENTRY_BYTES < 4)
      this.notePlacing(((offset - Offset.Oam) / ENTRY_BYTES) | 0, pc);
    const { frame, arm7 } = this.board;
    const caller = arm7.r[Reg.Lr];
    // The program gets control near the foot of the screen, with no picture before that one to tear.
    if (!isDrawing || frame === 0) return;
    if (frame === this.tornFrame && (pc | 0) === this.tornPc && caller === this.tornCaller) return;
    if (!this.reportTearing(offset, value, pc)) return;
    this.tornFrame = frame;
    this.tornPc = pc | 0;
    this.tornCaller = caller;
  }

  /** DISPCNT is about to change to `value`. */
  beforeControl(value: number, isDrawing: boolean): void {
    'use javascript';
    const { frame, host, memory, pc } = this.board;
    if ((value & ~memory.io[Lcd.DISPCNT]) >> Dispcnt.LayerShift) this.shownBy = pc | 0;
    const hasPages = (value & Dispcnt.Mode) > FIRST_BITMAP_MODE && (this.latches.shownLayers & Layer.Bg2) !== 0;
    const flips = (value ^ memory.io[Lcd.DISPCNT]) === Dispcnt.Page;
    if (!isDrawing || frame === 0 || !hasPages || !flips || this.isBlackedOut(false) || this.arePagesAlike()) return;
    host.fault('tearing', LATE_FLIP, Io.Base, pc >>> 0);
  }

  beginFrame(): void {
    'use javascript';
    const { host, memory } = this.board;
    const { shownLayers, forcedBlank } = this.latches;
    const textLayers = TEXT_LAYERS[memory.io[Lcd.DISPCNT] & Dispcnt.Mode] ?? 0;
    for (let bg = 0; bg < textLayers && !forcedBlank; bg++) {
      const at = shownLayers & (1 << bg) ? entryAmongSprites(memory, bg) : undefined;
      if (at === undefined || this.isBlackedOut(false)) continue;
      host.fault('unportable', AMONG_SPRITES, (Region.Vram << 24) + at, this.shownBy >>> 0);
    }
  }

  /** Some dots of the entry found no time. */
  spriteDropped(entry: number): void {
    'use javascript';
    const { host, pc } = this.board;
    if (!this.isSeen(this.attributesOf(entry))) return;
    host.fault(
      'sprite-overflow',
      OVERFLOW,
      (Region.Oam << 24) + entry * ENTRY_BYTES,
      (this.placedBy?.[entry] || pc) >>> 0,
    );
  }

  private notePlacing(entry: number, pc: number): void {
    'use javascript';
    (this.placedBy ??= new Int32Array(Oam.Entries))[entry] = pc;
  }

  private reportTearing(offset: number, value: number, pc: number): boolean {
    'use javascript';
    if (this.isBlackedOut(offset >= Offset.Palette && offset < Offset.Oam)) return false;
    if (!(offset >= Offset.Oam ? this.changesSprite((offset - Offset.Oam) >> 1, value) : this.isInUse(offset)))
      return false;
    const [region, start] =
      offset >= Offset.Oam
        ? ([Region.Oam, Offset.Oam] as const)
        : offset >= Offset.Palette
          ? ([Region.Palette, Offset.Palette] as const)
          : ([Region.Vram, Offset.Vram] as const);
    this.board.host.fault('tearing', TEARS[region], (region << 24) + offset - start, pc >>> 0);
    return true;
  }

  private isBlackedOut(isColorChanging: boolean): boolean {
    const { memory } = this.board;
    const { shownLayers } = this.latches;
    return isFadedOut(memory, shownLayers) || (!isColorChanging && isOneColor(memory, shownLayers));
  }

  private arePagesAlike(): boolean {
    const { io, vram } = this.board.memory;
    const page = vram.subarray(0, bitmapBytes(io[Lcd.DISPCNT] & Dispcnt.Mode));
    return page.every((byte, at) => byte === vram[Vram.SecondPage + at]);
  }

  /** Scrolling in mid-frame is not followed: a game that does so each line would need the search each line. */
  private isInUse(offset: number): boolean {
    const { memory, frame } = this.board;
    const { shownLayers } = this.latches;
    const key = `${frame} ${shownLayers} ${memory.io[Lcd.DISPCNT]} ${memory.io.subarray(Lcd.BG0CNT, Lcd.BG0HOFS).join()}`;
    this.inUse ??= new InUse(memory);
    if (key !== this.foundFor) this.inUse.find(shownLayers);
    this.foundFor = key;
    return this.inUse.has(offset);
  }

  private changesSprite(halfword: number, value: number): boolean {
    if (!(this.latches.shownLayers & Layer.Obj)) return false;
    const part = halfword % Oam.EntryHalfwords;
    if (part === MATRIX_PART) return this.isMatrixSeen(Math.floor(halfword / Oam.MatrixHalfwords));
    const before = this.attributesOf((halfword - part) / Oam.EntryHalfwords);
    return this.isSeen(before) || this.isSeen(before.map((old, index) => (index === part ? value : old)));
  }

  private isMatrixSeen(matrix: number): boolean {
    for (let entry = 0; entry < Oam.Entries; entry++) {
      const attributes = this.attributesOf(entry);
      if (attributes[0] & Attr0.Affine && matrixOf(attributes[1]) === matrix && this.isSeen(attributes)) return true;
    }
    return false;
  }

  /** An entry that is all zeros is a sprite in the top left corner, but mostly of a blank tile. */
  private isSeen([attr0, attr1, attr2]: readonly number[]): boolean {
    const { io, vram } = this.board.memory;
    const hasInk = (tile: number): boolean => vram.subarray(tile, tile + TILE_BYTES).some((byte) => byte !== 0);
    return isOnScreen(attr0, attr1) && spriteTiles(io[Lcd.DISPCNT], attr0, attr1, attr2).some(hasInk);
  }

  private attributesOf(entry: number): number[] {
    const { halfwords } = this.board.memory;
    const at = (Offset.Oam >> 1) + entry * Oam.EntryHalfwords;
    return [halfwords[at], halfwords[at + 1], halfwords[at + 2]];
  }
}
