import type { Board } from '../board';
import { GP1_ADDRESS, Vram } from './commands';
import type { DrawQueue } from './draw-queue';
import { Job, JobFlag, JobKind, overlaps, Shown } from './jobs';
import type { VideoClock } from './video-clock';

/**
 * In an interlaced mode, the SDKs' `VSync` waits for GPUSTAT to show the new field, so it returns just after the blank.
 * A change within this many lines, which a television hides, then counts as made in the blank.
 */
const HIDDEN_LINES = 4;

/**
 * What the beam sends. Most frames are taken from VRAM in one piece, as they end. Before anything changes rows that
 * have been sent already, those are kept as a band.
 */
export class Scanout {
  startX = 0;
  startY = 0;
  enabled = false;
  /** When this frame's vertical blank begins. */
  endsAt = -0;
  private width = 0;
  private height = 0;
  private is24Bit = false;
  private rowsPerLine = 1;
  private hasRange = false;
  /** The rows above this one are in bands. */
  private keptRows = 0;
  /** The picture has been on, and in this format, since the frame before. Setting it up tears nothing. */
  private isSteady = false;

  constructor(
    private readonly board: Board,
    private readonly clock: VideoClock,
    private readonly queue: DrawQueue,
  ) {}

  /** Whether `beforeDrawing` has anything to do. */
  get isWatched(): boolean {
    return this.enabled && (this.board.drawing || this.board.findsWarnings);
  }

  /** A picture has one format, so a change holds for the whole of this frame. */
  setFormat(width: number, height: number, is24Bit: boolean, rowsPerLine: number, hasRange: boolean): void {
    this.width = width;
    this.height = height;
    this.is24Bit = is24Bit;
    this.rowsPerLine = rowsPerLine;
    this.hasRange = hasRange;
    this.keptRows = 0;
    this.isSteady = false;
  }

  setEnabled(enabled: boolean): void {
    if (enabled === this.enabled) return;
    this.keepRows(this.board.scheduler.now);
    this.enabled = enabled;
    this.isSteady = false;
  }

  setStart(x: number, y: number): void {
    if (x === this.startX && y === this.startY) return;
    const { board } = this;
    const { now } = board.scheduler;
    if (board.findsWarnings && this.isMidPicture(now)) {
      const message = 'The display start changed while the picture was being sent: flip in vertical blank';
      board.host.fault('tearing', message, GP1_ADDRESS, board.pc);
    }
    this.keepRows(now);
    this.startX = x;
    this.startY = y;
  }

  /** A box of VRAM is drawn into at `cycle`. True if the beam is amid the picture, and has passed some of the box. */
  beforeDrawing(left: number, top: number, right: number, bottom: number, cycle: number): boolean {
    const halfwords = this.is24Bit ? (3 * this.width) >> 1 : this.width;
    if (!overlaps(this.startX, halfwords, left, right, Vram.Width)) return false;
    const { startY, keptRows } = this;
    const sent = this.rowsSent(cycle);
    if (sent === 0 || !overlaps(startY, sent, top, bottom, Vram.Height)) return false;
    if (overlaps((startY + keptRows) & Vram.MaskY, sent - keptRows, top, bottom, Vram.Height)) this.keepRows(cycle);
    return this.board.findsWarnings && this.isMidPicture(cycle);
  }

  endFrame(): void {
    if (this.board.drawing) this.add(JobKind.Capture, 0, this.height, 0);
    this.keptRows = 0;
    this.isSteady = this.enabled;
  }

  private isMidPicture(cycle: number): boolean {
    const sent = this.rowsSent(cycle);
    return this.isSteady && sent > 0 && sent < this.height;
  }

  /** A command may be due only after this frame's end. */
  private withinFrame(cycle: number): number {
    return Math.min(cycle, this.endsAt - 1);
  }

  private rowsSent(cycle: number): number {
    const lines = this.clock.linesBegun(this.withinFrame(cycle));
    return lines <= HIDDEN_LINES && this.clock.isInterlaced ? 0 : Math.min(lines * this.rowsPerLine, this.height);
  }

  /** With 480 lines the beam sends only one field; the picture has the other as the frame leaves it. */
  private keepRows(cycle: number): void {
    if (!this.board.drawing) return;
    const sent = this.rowsSent(cycle);
    if (sent <= this.keptRows) return;
    const otherField = JobFlag.SkipOddRows >> this.clock.shownField(this.withinFrame(cycle));
    this.add(JobKind.Band, this.keptRows, sent - this.keptRows, this.rowsPerLine === 1 ? 0 : otherField);
    this.keptRows = sent;
  }

  private add(kind: JobKind, top: number, rows: number, flags: number): void {
    const job = this.queue.add(kind, Shown.Count);
    const { jobs } = this.queue;
    const words = job + Job.Words;
    jobs[job + Job.Flags] = flags;
    jobs[words + Shown.X] = this.startX;
    jobs[words + Shown.Y] = (this.startY + top) & Vram.MaskY;
    jobs[words + Shown.Width] = this.width;
    jobs[words + Shown.Rows] = rows;
    jobs[words + Shown.Is24Bit] = Number(this.is24Bit);
    jobs[words + Shown.IsOn] = Number(this.enabled && this.hasRange);
    jobs[words + Shown.KeptRows] = this.keptRows;
  }
}
