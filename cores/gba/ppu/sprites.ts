import { asHalfwords } from '../../arena';
import { Video } from '../board';
import { type Memory, Offset } from '../bus/memory';
import { refresh, type Kernels } from './kernels/kernels';
import { Dot, Line, placeOf, type Buffers } from './line';
import * as Entry from './oam';
import { Attr0, Attr1, Attr2, Oam, TILE_BYTES, TILE_SPACE } from './oam';
import { Dispcnt, Lcd, Mosaic, mosaicSize, nextMosaicRow, signed16, spriteTilesOf, Vram } from './registers';
import { SHORT_SPRITE_CYCLES } from './schedule';
import { SpriteChanges } from './sprite-changes';

/** Sprites are fetched in the line before, for all of it or with a rest in its blank; see `SpriteFetches`. */
const enum Budget {
  Line = Video.LineCycles,
  HBlankFree = SHORT_SPRITE_CYCLES,
  /** For each entry's first two attributes, and again for its third. */
  Fetch = 2,
  /** Two such fetches overlap the drawing of the sprite before. */
  Overlap = 4,
  /** The matrix, and one idle step. */
  AffineSetup = 10,
}

/** In two-dimensional mapping, tiles form rows of 32. */
const ROW_BYTES = 32 * TILE_BYTES;
/** OAM is looked through once for so many lines, unless it changes. */
const BAND_LINES = 16;
const ATTRIBUTES = 3;

export const NO_ENTRY = -1;

/** Draws the sprites of one line into `Buffers.dots`, a line ahead of the display as hardware does. */
export class Sprites {
  /** Every `Dot` flag that some sprite on the line has. */
  flags = 0;
  /** A bit for each priority that some sprite on the line has. */
  priorities = 0;
  /** The span of the screen outside which there is no dot. */
  start = 0;
  end = 0;
  /** The first entry that lost dots on the screen for want of cycles. */
  firstDropped = NO_ENTRY;
  readonly changes: SpriteChanges;

  private readonly io: Uint16Array;
  private readonly liveOam: Uint16Array;
  /** OAM as the line is drawn from it. */
  private readonly oam: Uint16Array;
  /** Entries that have changed since hardware read them for the next line, and what they were. */
  private readonly isHeld = new Uint8Array(Oam.Entries);
  private readonly held = new Uint16Array(Oam.Entries * Oam.EntryHalfwords);
  private holdsAny = false;
  /** The last line was drawn from such entries. */
  private wasHeld = false;
  private mosaicRow = 0;
  /** The entries that reach into the band, each with its box's first line and the one past its last. */
  private readonly nearby = new Int16Array(3 * Oam.Entries);
  private nearbyEnd = 0;

  /** Where the tiles of the sprite that is being drawn lie; see kernels/sprites.ts. */
  private base = 0;
  private rowBytes = 0;
  private columnMask = 0;
  private firstVisible = 0;
  private pa = 0;
  private pb = 0;
  private pc = 0;
  private pd = 0;

  constructor(
    memory: Memory,
    private readonly buffers: Buffers,
    private readonly kernels: Kernels,
  ) {
    this.io = memory.io;
    this.liveOam = asHalfwords(memory.oam);
    this.oam = buffers.seenOam;
    this.changes = new SpriteChanges(memory, this.oam);
  }

  /** Before a halfword of OAM changes, `time` cycles into the work on the next line, with so many entries read. */
  beforeOamChange(offset: number, time: number, entriesRead: number): void {
    const halfword = (offset - Offset.Oam) >> 1;
    const entry = (halfword / Oam.EntryHalfwords) | 0;
    if (halfword % Oam.EntryHalfwords === ATTRIBUTES) return this.changes.note(offset, time);
    if (entry >= entriesRead || this.isHeld[entry]) return;
    this.isHeld[entry] = 1;
    this.holdsAny = true;
    for (let i = 0, at = entry * Oam.EntryHalfwords; i < ATTRIBUTES; i++, at++) this.held[at] = this.liveOam[at];
  }

  /** For each line in turn, from 0. `isUnchanged` if OAM is sure to be as it was for the line before. */
  draw(line: number, isUnchanged: boolean): void {
    const { io, oam, nearby, changes } = this;
    const dispcnt = io[Lcd.DISPCNT];
    if (this.priorities !== 0) this.kernels.fill(this.buffers.dots.byteOffset, 0);
    this.flags = this.priorities = this.end = 0;
    this.start = Video.Width;
    this.mosaicRow = line === 0 ? 0 : nextMosaicRow(this.mosaicRow, mosaicSize(io[Lcd.MOSAIC], Mosaic.ObjV));
    this.firstDropped = NO_ENTRY;
    const isRead = isUnchanged && !this.wasHeld;
    if ((!isRead && this.readOam()) || line % BAND_LINES === 0) this.findNearby(line);
    if (!(dispcnt & Dispcnt.Obj)) return changes.finish();
    changes.takeBack();
    this.firstVisible = spriteTilesOf(io) - Vram.Obj;

    const budget: number = dispcnt & Dispcnt.HBlankFree ? Budget.HBlankFree : Budget.Line;
    let cycles = budget;
    let unpaid = 0;
    for (let i = 0; i < this.nearbyEnd; i += 3) {
      const row = line - nearby[i + 1];
      if (row < 0 || line >= nearby[i + 2]) continue;
      const entry = nearby[i];
      const attr0 = oam[entry * Oam.EntryHalfwords];
      const attr1 = oam[entry * Oam.EntryHalfwords + 1];
      const x = Entry.spriteX(attr1);
      const right = x + Entry.boxWidth(attr0, attr1);
      if (right <= 0) continue;

      const affine = (attr0 & Attr0.Affine) !== 0;
      cycles -= (entry - unpaid + 2) * Budget.Fetch - (unpaid ? Budget.Overlap : 0) + (affine ? Budget.AffineSetup : 0);
      unpaid = entry + 1;
      // Dots left of the screen take no time; those right of it do.
      const start = Math.max(x, 0);
      const end = Math.min(right, Video.Width, start + (affine ? cycles >> 1 : cycles));
      const isCut = start < Video.Width && end < Math.min(right, Video.Width);
      if (isCut && this.firstDropped === NO_ENTRY) this.firstDropped = entry;
      if (start < end)
        this.drawInTime(attr0, attr1, oam[entry * Oam.EntryHalfwords + 2], row, start, end, budget - cycles);
      cycles -= (right - start) << (affine ? 1 : 0);
    }
    changes.finish();
  }

  /** Widens the dots of mosaic sprites. A block ends early at a dot with no mosaic or with a higher priority. */
  applyMosaic(): void {
    const size = mosaicSize(this.io[Lcd.MOSAIC], Mosaic.ObjH);
    if (size === 1 || !(this.flags & Dot.Mosaic)) return;
    const { dots } = this.buffers;
    this.end = Math.min(this.end + size, Video.Width);
    let held = 0;
    for (let x = this.start; x < this.end; x++) {
      const dot = dots[Line.Left + x];
      if (x % size === 0 || !(dot & held & Dot.Mosaic) || (dot & Dot.Priority) < (held & Dot.Priority)) held = dot;
      dots[Line.Left + x] = (held & ~Dot.Window) | (dot & Dot.Window);
    }
  }

  /** True if it may differ from what the last line was drawn from. */
  private readOam(): boolean {
    const { oam, isHeld } = this;
    const hasChanged = refresh(this.kernels, oam, this.liveOam);
    this.wasHeld = this.holdsAny;
    if (!this.holdsAny) return hasChanged;
    for (let at = 0; at < oam.length; at++) {
      if (isHeld[at >> 2] && at % Oam.EntryHalfwords < ATTRIBUTES) oam[at] = this.held[at];
    }
    isHeld.fill(0);
    this.holdsAny = false;
    return true;
  }

  private findNearby(line: number): void {
    const { oam, nearby } = this;
    let end = 0;
    for (let entry = 0; entry < Oam.Entries; entry++) {
      const attr0 = oam[entry * Oam.EntryHalfwords];
      const height = Entry.boxHeight(attr0, oam[entry * Oam.EntryHalfwords + 1]);
      const top = Entry.boxTop(attr0, height);
      if (height === 0 || top + height <= line || top >= line + BAND_LINES) continue;
      nearby[end++] = entry;
      nearby[end++] = top;
      nearby[end++] = top + height;
    }
    this.nearbyEnd = end;
  }

  /** From the tiles as each fetch finds them. The first is at `time`, and one takes two dots, or one of an affine sprite. */
  private drawInTime(
    attr0: number,
    attr1: number,
    attr2: number,
    row: number,
    start: number,
    end: number,
    time: number,
  ): void {
    const { changes } = this;
    const affine = (attr0 & Attr0.Affine) !== 0;
    if (affine) this.readMatrix(attr1, time - Budget.AffineSetup);
    while (start < end) {
      changes.makeUpTo(time);
      const fetches = changes.areAllMade ? Video.Width : (changes.nextTime - time + 1) >> 1;
      const stop = Math.min(start + (affine ? fetches : 2 * fetches), end);
      this.drawRow(attr0, attr1, attr2, row, start, stop);
      start = stop;
      time += fetches * Budget.Fetch;
    }
  }

  private readMatrix(attr1: number, time: number): void {
    const { oam } = this;
    const matrix = Entry.matrixOf(attr1) * Oam.MatrixHalfwords + ATTRIBUTES;
    this.changes.makeUpTo(time);
    this.pa = signed16(oam[matrix]);
    this.pb = signed16(oam[matrix + Oam.EntryHalfwords]);
    this.pc = signed16(oam[matrix + 2 * Oam.EntryHalfwords]);
    this.pd = signed16(oam[matrix + 3 * Oam.EntryHalfwords]);
  }

  private drawRow(attr0: number, attr1: number, attr2: number, row: number, start: number, end: number): void {
    const colors256 = (attr0 & Attr0.Colors256) !== 0;
    const tile = attr2 & Attr2.Tile;
    const linear = (this.io[Lcd.DISPCNT] & Dispcnt.Obj1d) !== 0;
    this.base = (colors256 && !linear ? tile & ~1 : tile) * TILE_BYTES;
    this.rowBytes = linear ? Entry.spriteWidth(attr0, attr1) * (colors256 ? 8 : 4) : ROW_BYTES;
    this.columnMask = linear ? TILE_SPACE : ROW_BYTES - 1;
    const shownRow = attr0 & Attr0.Mosaic ? Math.max(row - this.mosaicRow, 0) : row;
    if (attr0 & Attr0.Affine) this.fetchAffine(attr0, attr1, shownRow, start, end);
    else this.fetchRegular(attr0, attr1, shownRow, start, end);

    const priority = Entry.priorityOf(attr2);
    let marks = (priority << Dot.PriorityShift) | (colors256 ? 0 : Entry.paletteBank(attr2));
    if (attr0 & Attr0.SemiTransparent) marks |= Dot.SemiTransparent;
    if (attr0 & Attr0.Window) marks |= Dot.Window;
    if (attr0 & Attr0.Mosaic) marks |= Dot.Mosaic;
    this.kernels.plot(placeOf(start), placeOf(end), marks);
    this.flags |= marks;
    this.priorities |= 1 << priority;
    this.start = Math.min(this.start, start);
    this.end = Math.max(this.end, end);
  }

  private fetchRegular(attr0: number, attr1: number, row: number, start: number, end: number): void {
    const { kernels, base, columnMask, firstVisible } = this;
    const tileBytes = attr0 & Attr0.Colors256 ? 2 * TILE_BYTES : TILE_BYTES;
    const v = attr1 & Attr1.FlipV ? Entry.spriteHeight(attr0, attr1) - 1 - row : row;
    const rowStart = (base & ~columnMask) + (v >> 3) * this.rowBytes + (v & 7) * (tileBytes >> 3);
    const left = Entry.spriteX(attr1);
    const skipped = (start - left) >> 3;
    const mirrored = (attr1 & Attr1.FlipH) !== 0;
    const column = base + (mirrored ? (Entry.spriteWidth(attr0, attr1) >> 3) - 1 - skipped : skipped) * tileBytes;
    const step = mirrored ? -tileBytes : tileBytes;
    const from = placeOf(left + 8 * skipped);
    if (attr0 & Attr0.Colors256)
      kernels.sprite256(from, placeOf(end), rowStart, column, step, columnMask, firstVisible);
    else kernels.sprite16(from, placeOf(end), rowStart, column, step, columnMask, firstVisible);
  }

  private fetchAffine(attr0: number, attr1: number, row: number, start: number, end: number): void {
    const { kernels, base, rowBytes, columnMask, firstVisible, pa, pb, pc, pd } = this;
    const width = Entry.spriteWidth(attr0, attr1);
    const height = Entry.spriteHeight(attr0, attr1);
    const fromCenterX = start - Entry.spriteX(attr1) - ((width << Entry.doubling(attr0)) >> 1);
    const fromCenterY = row - ((height << Entry.doubling(attr0)) >> 1);
    const u = (Math.imul(pa, fromCenterX) + Math.imul(pb, fromCenterY) + (width << 7)) | 0;
    const v = (Math.imul(pc, fromCenterX) + Math.imul(pd, fromCenterY) + (height << 7)) | 0;
    const fetch = attr0 & Attr0.Colors256 ? kernels.affineSprite256 : kernels.affineSprite16;
    fetch(placeOf(start), placeOf(end), u, v, pa, pc, width, height, base, rowBytes, columnMask, firstVisible);
  }
}
