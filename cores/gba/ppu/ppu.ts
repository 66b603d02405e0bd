import type { Picture } from '../../core';
import { notState } from '../../state';
import { NO_ANSWER, Video, type Board, type PictureDevice } from '../board';
import { Io } from '../bus/io-map';
import { Offset } from '../bus/memory';
import { readableBits } from '../bus/readable';
import { isOnPage } from './backgrounds';
import { Contention } from './contention';
import { makeKernels, refresh, type Kernels } from './kernels/kernels';
import { Latches } from './latches';
import { Buffers } from './line';
import { type LineDrawer, PassedLines } from './passed-lines';
import { Affine, Bgcnt, Dispcnt, FIRST_BITMAP_MODE, Lcd, spriteTilesOf, Vram } from './registers';
import { Renderer, WHITE } from './renderer';
import { Cycle } from './schedule';
import { SpriteFetches } from './sprite-fetches';
import { NO_ENTRY, Sprites } from './sprites';
import { StillLines } from './still-lines';
import { PictureWarnings } from './warnings';

/** The bits that read back, for each register that can be read. */
const READABLE = readableBits(Io.Sound >> 1, {
  [Lcd.DISPCNT]: 0xffff & ~Dispcnt.CgbMode,
  [Lcd.GREENSWAP]: 1,
  [Lcd.BG0CNT]: 0xffff & ~Bgcnt.Wrap,
  [Lcd.BG1CNT]: 0xffff & ~Bgcnt.Wrap,
  [Lcd.BG2CNT]: 0xffff,
  [Lcd.BG3CNT]: 0xffff,
  [Lcd.WININ]: 0x3f3f,
  [Lcd.WINOUT]: 0x3f3f,
  [Lcd.BLDCNT]: 0x3fff,
  [Lcd.BLDALPHA]: 0x1f1f,
});

/** Whether so many cycles into a frame is outside the blanks. */
const isInLine = (position: number): boolean =>
  position < Video.Height * Video.LineCycles && position % Video.LineCycles < Cycle.HBlank;

/**
 * The picture processor. A line is drawn as of its horizontal blank. If a register or video memory changes
 * before that, the part that the beam has passed is drawn first.
 */
export class Ppu implements PictureDevice, LineDrawer {
  readonly contention: Contention;
  readonly stillLines: StillLines;
  readonly lines: PassedLines;
  private readonly fetches: SpriteFetches;
  private readonly warnings: PictureWarnings;
  private readonly latches: Latches;
  private readonly sprites: Sprites;
  readonly renderer: Renderer;
  private readonly canvas: Uint16Array;
  private readonly finished: Uint16Array;
  private readonly kernels: Kernels;
  readonly buffers: Buffers;
  /** A copy of `finished`. Making one can cost as much as drawing it, so frames that are alike share theirs. */
  private picture: Picture | undefined = undefined;
  private hasChanged = false;

  /** How much of the current line is on the canvas. */
  private drawnTo = 0;
  /** That part, while the line is drawn again. */
  private readonly passed = notState(new Uint16Array(Video.Width));

  constructor(private readonly board: Board) {
    const { memory } = board;
    const buffers = (this.buffers = new Buffers(memory));
    const kernels = (this.kernels = makeKernels(memory.arena.memory, buffers));
    this.latches = new Latches(memory.io);
    this.sprites = new Sprites(memory, buffers, kernels);
    this.renderer = new Renderer(memory, this.latches, this.sprites, buffers, kernels);
    this.stillLines = notState(new StillLines(memory, buffers, kernels));
    this.fetches = new SpriteFetches(memory);
    this.lines = new PassedLines(board, this);
    this.contention = new Contention(board, this.latches, this.fetches, this.lines);
    this.warnings = new PictureWarnings(board, this.latches);
    // The lines that pass before the program gets control are blank.
    this.canvas = buffers.canvas.fill(WHITE);
    this.finished = buffers.finished.fill(WHITE);
  }

  read(offset: number): number {
    const mask = READABLE[offset >> 1];
    return mask === 0 ? NO_ANSWER : this.board.memory.io[offset >> 1] & mask;
  }

  write(offset: number, value: number): void {
    const register = offset >> 1;
    this.lines.catchUp();
    if (value !== this.board.memory.io[register]) {
      this.stillLines.disturb();
      if (this.board.drawing) this.drawToBeam(Cycle.Pixels);
      if (register === Lcd.DISPCNT && this.board.findsWarnings) this.warnings.beforeControl(value, this.isDrawing());
    }
    this.contention.invalidate();
    if (register >= Lcd.BG0CNT && register < Lcd.BG2PA) return;
    this.catchUp();
    if (register < Lcd.BG2PA || register >= Lcd.BG3PA + Affine.Count) return;
    const point = this.latches.points[register < Lcd.BG3PA ? 0 : 1];
    const part = register - point.registers;
    if (part < Affine.X) return;
    point.written |= part >= Affine.Y ? 2 : 1;
    this.stillLines.disturb();
  }

  noteStore(offset: number): void {
    this.lines.catchUp();
    this.stillLines.noteStore(offset);
  }

  watches(offset: number, length: number): boolean {
    const { drawing, findsWarnings, memory } = this.board;
    this.noteStore(offset);
    if (!drawing && !findsWarnings) return false;
    if (this.lines.isImminent) return true;
    const { position } = this;
    if (offset >= Offset.Oam) return findsWarnings || this.fetches.isAtWork(position);
    if (drawing && this.isSpriteTile(offset + length - 1) && this.fetches.isAtWork(position)) return true;
    if (!isInLine(position)) return false;
    if (!findsWarnings) return this.mayShow(offset, length, position);
    const start = offset - Offset.Vram;
    const isBitmap = (memory.io[Lcd.DISPCNT] & Dispcnt.Mode) >= FIRST_BITMAP_MODE;
    return !isBitmap || start + length > Vram.ObjInBitmapModes || isOnPage(memory.io, start, length);
  }

  beforeStore(offset: number, value: number, pc: number): void {
    const { drawing, findsWarnings, memory } = this.board;
    if ((!drawing && !findsWarnings) || memory.halfwords[offset >> 1] === value) return;
    const { position } = this;
    if (findsWarnings) this.warnings.beforeChange(offset, value, pc, this.isDrawing());
    if (!drawing) return;
    if (offset >= Offset.Oam || this.isSpriteTile(offset)) this.beforeSpriteChange(offset, position);
    if (offset < Offset.Oam && isInLine(position) && this.mayShow(offset, 2, position))
      this.drawToBeam(offset >= Offset.Palette ? Cycle.Pixels : Cycle.Backgrounds);
  }

  beginHBlank(line: number, cycle: number, follows: boolean): void {
    const { drawing, findsWarnings } = this.board;
    if (drawing && line < Video.Height) {
      this.catchUp(cycle);
      this.drawTo(line, Video.Width);
      this.drawnTo = 0;
      if (line === Video.Height - 1 && refresh(this.kernels, this.finished, this.canvas)) this.hasChanged = true;
    }
    const next = (line + 1) % Video.Lines;
    if (next === 0) {
      this.catchUp(cycle);
      if (drawing) this.stillLines.beginFrame(this.latches.carried);
      if (findsWarnings) this.warnings.beginFrame();
    }
    if (next >= Video.Height || (!drawing && !findsWarnings)) return;
    this.sprites.draw(next, follows);
    const { firstDropped } = this.sprites;
    const isBlank = (this.board.memory.io[Lcd.DISPCNT] & Dispcnt.ForcedBlank) !== 0;
    if (findsWarnings && firstDropped !== NO_ENTRY && !isBlank) this.warnings.spriteDropped(firstDropped);
  }

  screen(): Picture {
    this.lines.catchUp();
    if (this.hasChanged) this.picture = undefined;
    this.hasChanged = false;
    this.picture ??= notState({
      width: Video.Width,
      height: Video.Height,
      depth: 15 as const,
      // Unlike `slice`, this does not fill the copy with zeros first.
      pixels: new Uint16Array(this.finished),
    });
    return this.picture;
  }

  /** A store is over by now, so one in cycle 0 was made in the blank. */
  private isDrawing(): boolean {
    const { position } = this;
    this.catchUp();
    return isInLine(position) && position % Video.LineCycles > 0 && !this.latches.forcedBlank;
  }

  /** Cycles into the frame. */
  private get position(): number {
    return ((this.board.scheduler.now - this.board.videoOrigin) | 0) % Video.FrameCycles;
  }

  /** False if the line that is being drawn is sure not to be made from these bytes of VRAM or palette. */
  private mayShow(offset: number, length: number, position: number): boolean {
    if (offset >= Offset.Palette) return true;
    this.catchUp();
    const line = (position / Video.LineCycles) | 0;
    const layers = this.latches.forcedBlank ? 0 : this.latches.shownLayers;
    for (let bg = 0; bg < 4; bg++) {
      if (layers & (1 << bg) && this.renderer.backgrounds.mayRead(bg, line, offset - Offset.Vram, length)) return true;
    }
    return false;
  }

  private isSpriteTile(offset: number): boolean {
    return offset < Offset.Palette && offset - Offset.Vram >= spriteTilesOf(this.board.memory.io);
  }

  /** Hardware reads the next line's sprites long before we draw them. A store's own wait has moved `fetches` on. */
  private beforeSpriteChange(offset: number, position: number): void {
    const dot = position % Video.LineCycles;
    const next = (((position / Video.LineCycles) | 0) + 1) % Video.Lines;
    const isPreparing =
      next < Video.Height && dot > Cycle.Sprites && dot <= Cycle.HBlank && this.fetches.isAtWork(position);
    if (!isPreparing) return;
    if (offset < Offset.Oam) this.sprites.changes.note(offset, dot - Cycle.Sprites);
    else this.sprites.beforeOamChange(offset, dot - Cycle.Sprites, this.fetches.entry);
  }

  /** Draws what has been read by now, if the line's first pixel was read in cycle `firstRead` and one every four since. */
  private drawToBeam(firstRead: Cycle): void {
    const { position } = this;
    const line = (position / Video.LineCycles) | 0;
    const x = ((position % Video.LineCycles) - firstRead) >> 2;
    if (line >= Video.Height || x <= this.drawnTo || x >= Video.Width) return;
    this.catchUp();
    this.drawTo(line, x);
  }

  private drawTo(line: number, x: number): void {
    const start = line * Video.Width;
    const { canvas, passed, drawnTo } = this;
    if (drawnTo === 0) this.sprites.applyMosaic();
    for (let i = 0; i < drawnTo; i++) passed[i] = canvas[start + i];
    if (this.stillLines.needsDrawing(line, this.renderer.onlyLayers)) this.renderer.drawLine(line);
    for (let i = 0; i < drawnTo; i++) canvas[start + i] = passed[i];
    this.drawnTo = x;
  }

  private catchUp(cycle = this.board.scheduler.now): void {
    this.latches.catchUp(cycle, this.board.videoOrigin);
  }
}
