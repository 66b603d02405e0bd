import { copyWords } from '../../aot/copy-words';
import type { FaultKind, WarningKind } from '../../core';
import type { Board } from '../board';
import {
  Depth,
  depthOf,
  DrawMode,
  fillWidth,
  fillX,
  Gp0,
  GP0_ADDRESS,
  packetLength,
  positionX,
  positionY,
  rectangleHeight,
  rectangleWidth,
  Render,
  signed11,
  transferHeight,
  transferWidth,
  vertexStride,
  vertexX,
  vertexY,
  Vram,
} from './commands';
import { MAX_JOB_WORDS, type DrawQueue } from './draw-queue';
import { copyTime, fillTime, lineTime, polygonTime, rectangleTime } from './draw-time';
import { Job, JobFlag, JobKind, spread, tooLarge } from './jobs';
import type { PaletteCache } from './palette-cache';
import type { Scanout } from './scanout';
import type { TextureCache } from './texture-cache';

const CLUT_BITS = 0x7fff;
const DROPPED = 'A polygon or line more than 1,023 pixels wide or 511 high is not drawn';
const STALE_TEXTURE = 'A texture was drawn into, but the cache still has the old: send GP0(01h) first';
const STALE_PALETTE = 'A palette was changed, but the cache still has the old: send GP0(01h) first';

/** Twice the area of a triangle, given two of its edges. */
const doubleArea = (ax: number, ay: number, bx: number, by: number): number => Math.abs((ax * by - bx * ay) | 0) | 0;

/** The drawing settings, and the step from a command to a job. Each command gives the cycles that it takes. */
export class Recorder {
  /** The parameters of GP0(E1h) to (E6h). */
  drawMode = 0;
  textureWindow = 0;
  areaTopLeft = 0;
  areaBottomRight = 0;
  drawOffset = 0;
  maskBits = 0;
  /** GP1(09h). */
  upperBankAllowed = false;
  /** The `JobFlag` for the rows that are on the screen in a 480-line mode. */
  shownRows = 0;
  /** When the command to come begins, and the instruction that sent it. */
  startsAt = -0;
  pc = 0;

  /** The upload in progress. */
  private uploadPosition = 0;
  private uploadSize = 0;
  private uploadedWords = 0;

  /** The box and offset of the job to come; see `clip`. */
  private left = 0;
  private top = 0;
  private right = 0;
  private bottom = 0;
  private offsetX = 0;
  private offsetY = 0;

  constructor(
    private readonly board: Board,
    private readonly queue: DrawQueue,
    private readonly textures: TextureCache,
    private readonly palette: PaletteCache,
    private readonly scanout: Scanout,
  ) {}

  reset(): void {
    for (let command = Gp0.DrawMode; command <= Gp0.MaskBit; command++) this.set(command << 24);
  }

  clearCache(): void {
    this.palette.clear();
    this.textures.clear();
  }

  set(word: number): void {
    switch (word >>> 24) {
      case Gp0.DrawMode:
        return this.setDrawMode(word, DrawMode.All);
      case Gp0.TextureWindow:
        this.textureWindow = word & 0xfffff;
        break;
      case Gp0.AreaTopLeft:
        this.areaTopLeft = word & 0xfffff;
        break;
      case Gp0.AreaBottomRight:
        this.areaBottomRight = word & 0xfffff;
        break;
      case Gp0.DrawOffset:
        this.drawOffset = word & 0x3fffff;
        break;
      case Gp0.MaskBit:
        this.maskBits = word & 3;
    }
  }

  polygon(words: Int32Array, at: number): number {
    const command = words[at];
    const stride = vertexStride(command);
    const isQuad = (command & Render.Quad) !== 0;
    const a = words[at + 1];
    const b = words[at + 1 + stride];
    const c = words[at + 1 + 2 * stride];
    const d = isQuad ? words[at + 1 + 3 * stride] : c;
    const ax = vertexX(a);
    const ay = vertexY(a);
    const bx = vertexX(b);
    const by = vertexY(b);
    const cx = vertexX(c);
    const cy = vertexY(c);
    const dx = vertexX(d);
    const dy = vertexY(d);
    let texels = 0;
    if (command & Render.Textured) {
      const first = words[at + 2];
      const second = words[at + 2 + stride];
      const third = words[at + 2 + 2 * stride];
      this.setTexpage(second);
      this.useClut(first);
      const u = first & 0xff;
      const v = (first >> 8) & 0xff;
      texels =
        doubleArea((second & 0xff) - u, ((second >> 8) & 0xff) - v, (third & 0xff) - u, ((third >> 8) & 0xff) - v) >>
        (isQuad ? 0 : 1);
    }

    const left = Math.min(ax, bx, cx, dx);
    const top = Math.min(ay, by, cy, dy);
    const width = Math.max(ax, bx, cx, dx) - left;
    const height = Math.max(ay, by, cy, dy) - top;
    let first = doubleArea(bx - ax, by - ay, cx - ax, cy - ay);
    let second = doubleArea(bx - dx, by - dy, cx - dx, cy - dy);
    const oversized = tooLarge(width, height);
    if (oversized) {
      const whole = first + second;
      if (tooLarge(spread(ax, bx, cx), spread(ay, by, cy))) first = 0;
      if (tooLarge(spread(bx, cx, dx), spread(by, cy, dy))) second = 0;
      if (first + second < whole) this.warn('oversized-primitive', DROPPED);
    }

    const flags = this.flags();
    const visible = first + second > 0 ? this.clip(left, top, width, height) : 0;
    if (visible === 0) return polygonTime(command, flags, 0, 0);
    const isBox = !oversized && ax === cx && bx === dx && ay === by && cy === dy;
    this.add(JobKind.Polygon, flags | (isBox ? this.covering(command) : 0), words, at, packetLength(command));
    const share = visible / (width * height);
    return polygonTime(command, flags, ((first + second) >> 1) * share, texels * share);
  }

  /** The words are colour, vertex, colour, vertex, even if the line is not shaded. */
  line(words: Int32Array): number {
    const left = Math.min(vertexX(words[1]), vertexX(words[3]));
    const top = Math.min(vertexY(words[1]), vertexY(words[3]));
    const width = Math.max(vertexX(words[1]), vertexX(words[3])) - left;
    const height = Math.max(vertexY(words[1]), vertexY(words[3])) - top;
    if (tooLarge(width, height)) {
      this.warn('oversized-primitive', DROPPED);
      return lineTime(0);
    }
    if (this.clip(left, top, width + 1, height + 1)) this.add(JobKind.Line, this.flags(), words, 0, 4);
    return lineTime(Math.max(width, height));
  }

  rectangle(words: Int32Array, at: number): number {
    const command = words[at];
    if (command & Render.Textured) this.useClut(words[at + 2]);
    const flags = this.flags();
    const pixels = this.clip(
      vertexX(words[at + 1]),
      vertexY(words[at + 1]),
      rectangleWidth(words, at),
      rectangleHeight(words, at),
    );
    if (pixels) this.add(JobKind.Rectangle, flags | this.covering(command), words, at, packetLength(command));
    return rectangleTime(command, flags, pixels);
  }

  fill(words: Int32Array, at: number): number {
    const width = fillWidth(words[at + 2]);
    const height = positionY(words[at + 2]);
    const flags = this.flags() & JobFlag.SkipRows;
    const covers = this.wrap(fillX(words[at + 1]), positionY(words[at + 1]), width, height);
    if (width > 0 && height > 0) this.add(JobKind.Fill, flags | covers, words, at, 3);
    return fillTime(flags, width * height);
  }

  copy(words: Int32Array, at: number): number {
    const size = words[at + 3];
    const masks = this.flags() & JobFlag.Masks;
    this.textures.clear();
    // Sony's library ends each list with a copy onto itself, which as a job would count as reading the frame.
    const changesNothing = words[at + 1] === words[at + 2] && !(masks & JobFlag.SetMask);
    if (!changesNothing) this.add(JobKind.Copy, masks | this.wrapTransfer(words[at + 2], size), words, at, 4);
    return copyTime(transferWidth(size) * transferHeight(size));
  }

  beginUpload(position: number, size: number): void {
    this.uploadPosition = position;
    this.uploadSize = size;
    this.uploadedWords = 0;
    this.textures.clear();
    const right = (position & 0xffff) + transferWidth(size);
    if (right > Vram.Width || (position >>> 16) + transferHeight(size) > Vram.Height) {
      this.warn('unportable', 'An upload runs past the edge of VRAM, and wraps around onto what is there');
    }
  }

  /** `remaining` counts the words that are still to come after these. */
  upload(words: Int32Array, start: number, count: number, remaining: number): void {
    if (count > MAX_JOB_WORDS) {
      this.upload(words, start, MAX_JOB_WORDS, remaining + count - MAX_JOB_WORDS);
      return this.upload(words, start + MAX_JOB_WORDS, count - MAX_JOB_WORDS, remaining);
    }
    const { queue, uploadPosition, uploadSize } = this;
    if (this.scanout.isWatched) {
      const width = transferWidth(uploadSize);
      const first = ((2 * this.uploadedWords) / width) | 0;
      const end = Math.min(Math.ceil((2 * (this.uploadedWords + count)) / width) | 0, transferHeight(uploadSize));
      this.wrap(positionX(uploadPosition), (positionY(uploadPosition) + first) & Vram.MaskY, width, end - first);
      this.raceBeam();
    }
    let job = this.uploadedWords > 0 ? queue.extensible(JobKind.Upload, count) : -1;
    if (job < 0) {
      this.wrapTransfer(uploadPosition, uploadSize);
      job = this.begin(JobKind.Upload, this.flags() & JobFlag.Masks, 3, Math.min(count + remaining, MAX_JOB_WORDS));
      const { jobs } = queue;
      jobs[job + Job.Words] = uploadPosition;
      jobs[job + Job.Words + 1] = uploadSize;
      jobs[job + Job.Words + 2] = this.uploadedWords * 2;
      this.palette.see(job);
    }
    queue.extend(words, start, count);
    this.uploadedWords += count;
    const isWhole = remaining === 0 && queue.jobs[job + Job.Words + 2] === 0;
    if (isWhole) queue.jobs[job + Job.Flags] |= this.wrapTransfer(uploadPosition, uploadSize);
  }

  /** From the texture word of a polygon's second vertex. */
  setTexpage(word: number): void {
    this.setDrawMode(word >> 16, DrawMode.Texpage);
  }

  report(kind: FaultKind | WarningKind, message: string): void {
    this.board.host.fault(kind, message, GP0_ADDRESS, this.pc >>> 0);
  }

  private warn(kind: WarningKind, message: string): void {
    if (this.board.findsWarnings) this.report(kind, message);
  }

  /** The texture cache's tags count from the page, so another page or the other shape of block empties it. */
  private setDrawMode(value: number, mask: number): void {
    const old = this.drawMode;
    const mode = (old & ~mask) | (value & mask & (this.upperBankAllowed ? -1 : ~DrawMode.UpperBank));
    this.drawMode = mode;
    const changesBlocks = (depthOf(old) === Depth.Clut4) !== (depthOf(mode) === Depth.Clut4);
    if ((old ^ mode) & DrawMode.Page || changesBlocks) this.textures.clear();
  }

  /** Before a job with this box. */
  private raceBeam(): void {
    if (!this.scanout.beforeDrawing(this.left, this.top, this.right, this.bottom, this.startsAt)) return;
    this.report(
      'tearing',
      'Drawing into the picture on screen came after the beam had passed: draw into a back buffer',
    );
  }

  private useClut(word: number): void {
    const attribute = (word >> 16) & CLUT_BITS;
    const depth = depthOf(this.drawMode);
    if (depth === Depth.Direct) return;
    const colors = depth === Depth.Clut4 ? 16 : 256;
    if (!this.palette.misses(attribute, colors)) return;
    const words = this.begin(JobKind.LoadClut, 0, 2, 0) + Job.Words;
    this.queue.jobs[words] = attribute;
    this.queue.jobs[words + 1] = colors;
  }

  private flags(): number {
    const { drawMode } = this;
    return drawMode | (this.maskBits * JobFlag.SetMask) | (drawMode & DrawMode.DrawToDisplay ? 0 : this.shownRows);
  }

  private covering(command: number): number {
    const seeThrough = command & (Render.Textured | Render.SemiTransparent) || this.flags() & JobFlag.CheckMask;
    return seeThrough || this.bottom > Vram.Height ? 0 : JobFlag.Covers;
  }

  /** Sets the box to a primitive's, moved by the offset and cut to the drawing area. Gives the pixels left in it. */
  private clip(x: number, y: number, width: number, height: number): number {
    const { areaTopLeft, areaBottomRight, drawOffset } = this;
    // The sum of vertex and offset has eleven bits as well.
    const left = signed11(x + drawOffset);
    const top = signed11(y + (drawOffset >> 11));
    this.offsetX = left - x;
    this.offsetY = top - y;
    this.left = Math.max(left, areaTopLeft & Vram.MaskX);
    this.top = Math.max(top, areaTopLeft >> 10);
    this.right = Math.min(left + width, (areaBottomRight & Vram.MaskX) + 1);
    this.bottom = Math.min(top + height, (areaBottomRight >> 10) + 1);
    return this.left < this.right && this.top < this.bottom ? (this.right - this.left) * (this.bottom - this.top) : 0;
  }

  /** Sets the box to hold an area that may wrap around VRAM's edges. Gives `Covers` if the two are the same. */
  private wrap(x: number, y: number, width: number, height: number): number {
    const wrapsX = x + width > Vram.Width;
    const wrapsY = y + height > Vram.Height;
    this.left = wrapsX ? 0 : x;
    this.right = wrapsX ? Vram.Width : x + width;
    this.top = wrapsY ? 0 : y;
    this.bottom = wrapsY ? Vram.Height : y + height;
    return wrapsX || wrapsY ? 0 : JobFlag.Covers;
  }

  private wrapTransfer(position: number, size: number): number {
    return (
      this.wrap(positionX(position), positionY(position), transferWidth(size), transferHeight(size)) & this.covering(0)
    );
  }

  private add(kind: JobKind, flags: number, words: Int32Array, at: number, count: number): void {
    if (this.scanout.isWatched && !(flags & JobFlag.SkipRows)) this.raceBeam();
    const job = this.begin(kind, flags, count, 0);
    copyWords(this.queue.jobs, job + Job.Words, words, at, count);
    const isInDoubt = this.palette.see(job);
    if (this.textures.see(job)) this.report('stale-texture-cache', STALE_TEXTURE);
    else if (isInDoubt && this.palette.isStale()) this.report('stale-texture-cache', STALE_PALETTE);
  }

  private begin(kind: JobKind, flags: number, count: number, reserve: number): number {
    'use inline';
    const job = this.queue.add(kind, count, reserve);
    const { jobs } = this.queue;
    jobs[job + Job.Left] = this.left;
    jobs[job + Job.Top] = this.top;
    jobs[job + Job.Right] = this.right;
    jobs[job + Job.Bottom] = this.bottom;
    jobs[job + Job.Flags] = flags;
    jobs[job + Job.TextureWindow] = this.textureWindow;
    jobs[job + Job.OffsetX] = this.offsetX;
    jobs[job + Job.OffsetY] = this.offsetY;
    return job;
  }
}
