import type { EventId } from '../../scheduler';
import { Irq, type Board } from '../board';
import { clocksPerDot, DisplayMode, GP1_ADDRESS, nominalWidth, shows480Lines, Vram } from './commands';
import { JobFlag } from './jobs';
import type { Recorder } from './recorder';
import type { Scanout } from './scanout';
import type { VideoClock } from './video-clock';

const RESET_HORIZONTAL = 0x200 | (0xc00 << 12);
const RESET_VERTICAL = 0x10 | (0x100 << 10);
const NOMINAL_LINES = 240;

/** Told around each change of the video timing, which is only valid from then on. */
export interface TimingListener {
  beforeTimingChange(): void;
  afterTimingChange(): void;
}

/** The display settings and vertical blank. */
export class Display {
  listener: TimingListener | undefined = undefined;
  mode = 0;
  private horizontal = RESET_HORIZONTAL;
  private vertical = RESET_VERTICAL;
  private readonly vblank: EventId;
  private readonly fieldStart: EventId;
  private lastVblank = 0;

  constructor(
    private readonly board: Board,
    readonly clock: VideoClock,
    private readonly scanout: Scanout,
    private readonly recorder: Recorder,
  ) {
    this.vblank = board.scheduler.define((due) => this.beginVblank(due));
    this.fieldStart = board.scheduler.define(() => this.updateShownRows(board.scheduler.now));
    this.mode = board.region === 'pal' ? DisplayMode.Pal : 0;
    // The first frame is a whole one, like all the others.
    this.clock.configure(0, this.mode, this.horizontal, this.vertical);
    this.clock.startInBlank(0);
    this.retime();
  }

  /** The hardware rounds to four pixels. An empty range counts as the usual one, and shows black. */
  get width(): number {
    return Math.min(this.rangeWidth, Vram.Width) || nominalWidth(this.mode);
  }

  get height(): number {
    return (this.rangeLines || NOMINAL_LINES) * (shows480Lines(this.mode) ? 2 : 1);
  }

  reset(): void {
    this.scanout.setEnabled(false);
    this.scanout.setStart(0, 0);
    this.configure(0, RESET_HORIZONTAL, RESET_VERTICAL);
  }

  setStart(parameter: number): void {
    this.scanout.setStart(parameter & Vram.MaskX, (parameter >> 10) & Vram.MaskY);
    this.updateShownRows(this.board.scheduler.now);
  }

  setMode(parameter: number): void {
    const { board } = this;
    if (parameter & DisplayMode.Reverse) {
      board.host.fault('unsupported', "GP1(08h) set the bit that garbles a console's picture", GP1_ADDRESS, board.pc);
    }
    this.configure(parameter & 0xff, this.horizontal, this.vertical);
  }

  setHorizontalRange(parameter: number): void {
    this.configure(this.mode, parameter & 0xffffff, this.vertical);
  }

  setVerticalRange(parameter: number): void {
    this.configure(this.mode, this.horizontal, parameter & 0xfffff);
  }

  private get rangeWidth(): number {
    const clocks = (this.horizontal >> 12) - (this.horizontal & 0xfff);
    return Math.max(0, (Math.floor(clocks / clocksPerDot(this.mode)) + 2) & ~3);
  }

  /** Those past the end of the field are never shown. */
  private get rangeLines(): number {
    return Math.max(0, Math.min(this.vertical >> 10, this.clock.fieldLines) - (this.vertical & 0x3ff));
  }

  private configure(mode: number, horizontal: number, vertical: number): void {
    if (mode === this.mode && horizontal === this.horizontal && vertical === this.vertical) return;
    this.listener?.beforeTimingChange();
    this.mode = mode;
    this.horizontal = horizontal;
    this.vertical = vertical;
    this.retime();
    this.listener?.afterTimingChange();
  }

  private retime(): void {
    const { clock } = this;
    const { scheduler } = this.board;
    const { now } = scheduler;
    clock.configure(now, this.mode, this.horizontal, this.vertical);
    this.updateShownRows(now);
    const is24Bit = (this.mode & DisplayMode.Depth24) !== 0;
    const hasRange = this.rangeWidth > 0 && this.rangeLines > 0;
    this.scanout.setFormat(this.width, this.height, is24Bit, shows480Lines(this.mode) ? 2 : 1, hasRange);
    // No change of settings may start a second blank within the first, or put off the frame's end for long.
    const next = clock.nextVblank(Math.max(now, this.lastVblank + clock.fieldCycles / 2));
    const latest = Math.ceil(this.lastVblank + 2 * clock.fieldCycles);
    const pending = scheduler.when(this.vblank);
    if (pending > now) this.endFrameAt(Math.min(next, Math.max(latest, now)));
  }

  private endFrameAt(cycle: number): void {
    this.board.scheduler.at(this.vblank, cycle);
    this.scanout.endsAt = cycle;
  }

  private beginVblank(due: number): void {
    const { board, clock } = this;
    this.lastVblank = due;
    this.endFrameAt(clock.nextVblank(due + clock.fieldCycles / 2));
    this.updateShownRows(board.scheduler.now);
    this.scanout.endFrame();
    board.raise(Irq.VBlank);
    board.endFrame();
  }

  /** These follow GPUSTAT.31, not the blank's start, which is why the SDKs wait for that bit to change. */
  private updateShownRows(now: number): void {
    const { clock, recorder } = this;
    recorder.shownRows = 0;
    if (!shows480Lines(this.mode)) return;
    recorder.shownRows = JobFlag.SkipEvenRows << ((this.scanout.startY + clock.shownField(now)) & 1);
    if (clock.vblank.isActive(now)) this.board.scheduler.at(this.fieldStart, clock.vblank.nextEdge(now));
  }
}
