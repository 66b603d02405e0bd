import { Phase } from '../core';
import type { EventId, Scheduler } from '../scheduler';
import { type Device, Irq, type PictureDevice, Video } from './board';
import type { Dma } from './dma/dma';
import { Timing } from './dma/channel';
import { type Interrupts, Power } from './interrupts';
import { Io } from './bus/io-map';

const enum Dispstat {
  VBlank = 1 << 0,
  HBlank = 1 << 1,
  VCount = 1 << 2,
  /** Bits 3 to 5 enable the interrupts, in the order of IF. */
  IrqShift = 3,
  LineShift = 8,
  Writable = 0xff38,
}

/** Cycles into a line, as hw-test's `exact-timing` and `status-irq-dma` measure them. */
const enum Dot {
  Compare = 1,
  Capture = 3,
  HBlank = 1007,
}

/** From a flag in DISPSTAT to its bit in IF, likewise. */
const IRQ_DELAY = 2;
const FIRST_CAPTURE_LINE = 2;
const CAPTURE_END_LINE = Video.Height + FIRST_CAPTURE_LINE;

const lineOf = (position: number): number => (position / Video.LineCycles) | 0;

const linesTo = (line: number, target: number): number => ((target - line - 1 + Video.Lines) % Video.Lines) + 1;

/**
 * The beam: DISPSTAT and VCOUNT, which follow from the clock, and the interrupts and DMA that they start. A line has
 * events only if something waits for it.
 */
export class VideoClock implements Device {
  /** Vertical blanks so far. */
  frames = 0;
  /** A cycle, not long past, in which line 0 began. */
  origin = 0;
  private control = 0;
  private watchesLines = false;
  private capturing = false;
  private readonly event: EventId;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly interrupts: Interrupts,
    private readonly dma: Dma,
    private readonly ppu: PictureDevice,
    private readonly listener: { endFrame(cycle: number): void },
  ) {
    this.event = scheduler.define((due) => this.reach(due));
  }

  get line(): number {
    return lineOf(this.positionAt(this.scheduler.now));
  }

  get phase(): Phase {
    const position = this.positionAt(this.scheduler.now);
    if (lineOf(position) >= Video.Height) return Phase.VBlank;
    return position % Video.LineCycles < Dot.HBlank ? Phase.Draw : Phase.HBlank;
  }

  /** The first cycle in which the line or the phase may be another. */
  get phaseEnd(): number {
    const { now } = this.scheduler;
    const dot = this.positionAt(now) % Video.LineCycles;
    return now - dot + (dot < Dot.HBlank ? Dot.HBlank : Video.LineCycles);
  }

  /** The bits of IF that the display will set if left alone. */
  get comingInterrupts(): number {
    const sources = (this.control >> Dispstat.IrqShift) & 7;
    return this.wantedLine < Video.Lines ? sources : sources & ~(1 << Irq.VCount);
  }

  private get wantedLine(): number {
    return this.control >> Dispstat.LineShift;
  }

  /** Puts the beam `cycles` into a line. */
  start(line: number, cycles: number): void {
    this.origin = this.scheduler.now - line * Video.LineCycles - cycles;
    this.replan();
  }

  /** Whether the PPU is to work on each line at once, so that its warnings come in their time. */
  watchLines(watches: boolean): void {
    if (watches === this.watchesLines) return;
    this.watchesLines = watches;
    this.replan();
  }

  /** To be called when a DMA channel has begun to wait for the beam. */
  replan(): void {
    const { scheduler } = this;
    if (scheduler.when(this.event) > scheduler.now) this.planAfter(scheduler.now);
  }

  /** The first cycle in which `read` may give another value. */
  stableUntil(offset: number): number {
    const { now } = this.scheduler;
    const dot = this.positionAt(now) % Video.LineCycles;
    if (offset === Io.Vcount || dot >= Dot.HBlank) return now - dot + Video.LineCycles;
    return now - dot + (dot < Dot.Compare ? Dot.Compare : Dot.HBlank);
  }

  read(offset: number): number {
    const position = this.positionAt(this.scheduler.now);
    const line = lineOf(position);
    if (offset === Io.Vcount) return line;
    return (
      this.control |
      (line >= Video.Height && line < Video.Lines - 1 ? Dispstat.VBlank : 0) |
      (position % Video.LineCycles >= Dot.HBlank ? Dispstat.HBlank : 0) |
      (this.matchesAt(this.scheduler.now) ? Dispstat.VCount : 0)
    );
  }

  write(offset: number, value: number): void {
    if (offset !== Io.Dispstat) return;
    const { now } = this.scheduler;
    const matched = this.matchesAt(now);
    this.control = value & Dispstat.Writable;
    if (!matched && this.matchesAt(now + 1)) this.raise(Irq.VCount, now + 1);
    this.replan();
  }

  /** Cycles into the frame. */
  private positionAt(cycle: number): number {
    'use inline';
    return ((cycle - this.origin) | 0) % Video.FrameCycles;
  }

  private matchesAt(cycle: number): boolean {
    return lineOf(this.positionAt(cycle - Dot.Compare)) === this.wantedLine;
  }

  private interruptsOn(irq: Irq): boolean {
    return (this.control & (1 << (Dispstat.IrqShift + irq))) !== 0;
  }

  private planAfter(cycle: number): void {
    const position = this.positionAt(cycle);
    const line = lineOf(position);
    const dot = position % Video.LineCycles;
    const everyHBlank = this.interruptsOn(Irq.HBlank) || this.dma.waitsFor(Timing.HBlank);
    // From one horizontal blank straight to the next, as for most of the events of a game that has many.
    if ((everyHBlank || this.watchesLines) && dot === Dot.HBlank && this.beginsQuietly(line + 1))
      return this.scheduler.at(this.event, cycle + Video.LineCycles);

    let lines = this.capturing ? 1 : linesTo(line, Video.Height);
    if (this.comingInterrupts & (1 << Irq.VCount)) lines = Math.min(lines, linesTo(line, this.wantedLine));
    if (this.dma.waitsFor(Timing.Capture)) lines = Math.min(lines, linesTo(line, CAPTURE_END_LINE));
    let next = lines * Video.LineCycles;
    if (everyHBlank || this.watchesLines) {
      let hblankLine = dot < Dot.HBlank ? line : line + 1;
      if (!everyHBlank && hblankLine >= Video.Height) hblankLine = Math.max(hblankLine, Video.Lines - 1);
      next = Math.min(next, (hblankLine - line) * Video.LineCycles + Dot.HBlank);
    }
    this.scheduler.at(this.event, cycle - dot + next);
  }

  private beginsQuietly(line: number): boolean {
    return line < Video.Height && line !== this.wantedLine && !this.capturing;
  }

  private reach(cycle: number): void {
    'use inline';
    const position = this.positionAt(cycle);
    if (position % Video.LineCycles === 0) this.beginLine(lineOf(position), cycle);
    else this.beginHBlank(lineOf(position), cycle);
    this.planAfter(cycle);
  }

  private beginHBlank(line: number, cycle: number): void {
    if (this.watchesLines) this.ppu.lines.catchUp();
    this.raise(Irq.HBlank, cycle);
    if (line < Video.Height) this.trigger(Timing.HBlank, cycle);
  }

  private beginLine(line: number, cycle: number): void {
    if (line === this.wantedLine) this.raise(Irq.VCount, cycle + Dot.Compare);
    if (line === Video.Height) {
      this.ppu.lines.catchUp();
      this.origin = cycle - Video.Height * Video.LineCycles;
      this.raise(Irq.VBlank, cycle);
      this.trigger(Timing.VBlank, cycle);
      this.frames++;
      this.listener.endFrame(cycle);
    } else if (line === CAPTURE_END_LINE) {
      // Video capture looks at its channel once a frame.
      if (this.capturing) this.dma.endCapture();
      this.capturing = this.dma.waitsFor(Timing.Capture);
    }
    if (this.capturing && line >= FIRST_CAPTURE_LINE && line < CAPTURE_END_LINE) {
      this.trigger(Timing.Capture, cycle + Dot.Capture);
    }
  }

  /** In Stop the display stands still; its lines are counted on only so that frames end. */
  private raise(irq: Irq, cycle: number): void {
    if (this.interruptsOn(irq) && this.interrupts.power !== Power.Stopped)
      this.interrupts.raise(irq, cycle + IRQ_DELAY);
  }

  private trigger(timing: Timing, cycle: number): void {
    if (this.interrupts.power !== Power.Stopped) this.dma.trigger(timing, cycle);
  }
}
