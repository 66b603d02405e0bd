import type { Picture } from '../../core';
import { notState } from '../../state';
import { NO_ANSWER, Video, type Board, type PictureDevice } from '../board';
import { Io } from '../bus/io-map';
import { readableBits } from '../bus/readable';
import { makeKernels, refresh, type Kernels } from './kernels/kernels';
import { Latches } from './latches';
import { Buffers } from './line';
import { Affine, Bgcnt, Dispcnt, Lcd } from './registers';
import { Renderer, WHITE } from './renderer';
import { Sprites } from './sprites';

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

/** Pixels leave the picture processor from this cycle of a line on, one every four. */
const FIRST_PIXEL_CYCLE = 46;

/**
 * The picture processor. A line is drawn when its horizontal blank begins. If a register changes before that, the
 * part that the beam has passed is drawn first; changes to video memory are not seen so finely.
 */
export class Ppu implements PictureDevice {
  private readonly latches: Latches;
  private readonly sprites: Sprites;
  private readonly renderer: Renderer;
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
    if (this.board.drawing && value !== this.board.memory.io[register]) this.drawToBeam();
    if (register >= Lcd.BG0CNT && register < Lcd.BG2PA) return;
    this.catchUp();
    if (register < Lcd.BG2PA || register >= Lcd.BG3PA + Affine.Count) return;
    const point = this.latches.points[register < Lcd.BG3PA ? 0 : 1];
    const part = register - point.registers;
    if (part >= Affine.X) point.written |= part >= Affine.Y ? 2 : 1;
  }

  beginHBlank(line: number): void {
    if (!this.board.drawing) return;
    if (line < Video.Height) {
      this.drawTo(line, Video.Width);
      this.drawnTo = 0;
      if (line < Video.Height - 1) this.sprites.draw(line + 1);
      else if (refresh(this.kernels, this.finished, this.canvas)) this.hasChanged = true;
    } else if (line === Video.Lines - 1) {
      this.sprites.draw(0);
    }
  }

  screen(): Picture {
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

  private drawToBeam(): void {
    const { scheduler, videoOrigin } = this.board;
    const position = ((scheduler.now - videoOrigin) | 0) % Video.FrameCycles;
    const line = (position / Video.LineCycles) | 0;
    const x = ((position % Video.LineCycles) - FIRST_PIXEL_CYCLE) >> 2;
    if (line < Video.Height && x > this.drawnTo && x < Video.Width) this.drawTo(line, x);
  }

  private drawTo(line: number, x: number): void {
    this.catchUp();
    const start = line * Video.Width;
    const { canvas, passed, drawnTo } = this;
    if (drawnTo === 0) this.sprites.applyMosaic();
    for (let i = 0; i < drawnTo; i++) passed[i] = canvas[start + i];
    this.renderer.drawLine(line);
    for (let i = 0; i < drawnTo; i++) canvas[start + i] = passed[i];
    this.drawnTo = x;
  }

  private catchUp(): void {
    this.latches.catchUp(this.board.scheduler.now, this.board.videoOrigin);
  }
}
