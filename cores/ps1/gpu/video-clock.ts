import { Phase } from '../../core';
import { CYCLES_PER_SECOND } from '../board';
import { clocksPerDot, DisplayMode, shows480Lines } from './commands';

/**
 * A console has one video crystal, whichever standard the program asks for. The PAL one is 37 parts in a million
 * above its nominal rate, as RobertPeip's tests measured it against the CPU's.
 */
const VIDEO_CLOCK = { ntsc: 53_693_175, pal: 53_205_400 };
const NTSC = { clocksPerLine: 3412.5, lines: 263, interlacedLines: 525 };
const PAL = { clocksPerLine: 3405, lines: 314, interlacedLines: 625 };

/** Times are multiples of this part of a cycle, so that sums and quotients of them are exact. */
const RESOLUTION = 256;
const exact = (cycles: number): number => Math.floor(cycles * RESOLUTION + 0.5) / RESOLUTION;
const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

interface Beam {
  scanline: number;
  phase: Phase;
  /** The cycle before which both hold. */
  until: number;
}

/** A blanking signal, as a function of the CPU cycle. */
export interface Blanking {
  isActive(cycle: number): boolean;
  /** The first later cycle at which `isActive` differs. */
  nextEdge(cycle: number): number;
}

/** Something that a root counter can count. Only differences of `ticksAt` have a meaning. */
export interface TickSource {
  ticksAt(cycle: number): number;
  /** The first cycle at which `ticksAt` reaches `ticks`. */
  cycleOf(ticks: number): number;
}

/**
 * Where the beam is. Between two changes of the display settings everything is periodic in the cycle
 * count, so nothing here is stepped. Lines are counted from `epoch`, the start of a frame.
 */
export class VideoClock {
  private readonly cyclesPerClock: number;
  private epoch = 0;
  private mode = 0;
  private lineCycles = 1;
  private dotsPerLine = 1;
  private dotCycles = 1;
  /** Lines in the first field, and in both; the same unless interlaced. */
  fieldLines = 1;
  private frameLines = 1;
  /** The visible part of a line, in cycles, and of a field, in lines. */
  private left = 0;
  private right = 0;
  private top = 0;
  private bottom = 0;
  private readonly beam: Beam = { scanline: 0, phase: Phase.VBlank, until: 0 };

  readonly hblank: Blanking & TickSource = {
    isActive: (cycle) => {
      const within = cycle - this.startOf(this.lineAt(cycle));
      return within < this.left || within >= this.right;
    },
    nextEdge: (cycle) => {
      const start = this.startOf(this.lineAt(cycle));
      if (cycle < start + this.left) return Math.ceil(start + this.left);
      return Math.ceil(start + (cycle < start + this.right ? this.right : this.lineCycles + this.left));
    },
    ticksAt: (cycle) => this.lineAt(cycle - this.right),
    cycleOf: (ticks) => Math.ceil(this.startOf(ticks) + this.right),
  };

  readonly vblank: Blanking = {
    isActive: (cycle) => this.isBlank(this.scanline(cycle)),
    nextEdge: (cycle) => this.nextScanline(cycle, this.vblank.isActive(cycle) ? this.top : this.bottom),
  };

  /** The divider restarts with each line, so a line has a whole number of dots. */
  readonly dots: TickSource = {
    ticksAt: (cycle) => {
      const line = this.lineAt(cycle);
      const dot = Math.floor((cycle - this.startOf(line)) / this.dotCycles);
      return line * this.dotsPerLine + Math.min(dot, this.dotsPerLine - 1);
    },
    cycleOf: (ticks) => {
      const line = Math.floor(ticks / this.dotsPerLine);
      return Math.ceil(this.startOf(line) + (ticks - line * this.dotsPerLine) * this.dotCycles);
    },
  };

  constructor(region: 'ntsc' | 'pal') {
    this.cyclesPerClock = CYCLES_PER_SECOND / VIDEO_CLOCK[region];
  }

  get fieldCycles(): number {
    return this.fieldLines * this.lineCycles;
  }

  get isInterlaced(): boolean {
    return this.frameLines !== this.fieldLines;
  }

  /** Takes the parameters of GP1(08h), (06h) and (07h). The beam stays where it is. */
  configure(now: number, mode: number, horizontal: number, vertical: number): void {
    const standard = mode & DisplayMode.Pal ? PAL : NTSC;
    const interlaced = (mode & DisplayMode.Interlaced) !== 0;
    const inSecondField = interlaced && this.inSecondField(this.lineAt(now));
    const scanline = this.scanline(now);
    const within = now - this.startOf(this.lineAt(now));

    this.beam.until = 0;
    this.mode = mode;
    this.lineCycles = exact(standard.clocksPerLine * this.cyclesPerClock);
    this.dotCycles = exact(clocksPerDot(mode) * this.cyclesPerClock);
    this.dotsPerLine = ((standard.clocksPerLine + 3) / clocksPerDot(mode)) | 0;
    this.frameLines = interlaced ? standard.interlacedLines : standard.lines;
    this.fieldLines = interlaced ? (this.frameLines + 1) >> 1 : this.frameLines;

    // Ranges that make no sense are bent until both signals still have their edges, since frames must end.
    const lastLine = this.fieldLines - (interlaced ? 2 : 1);
    this.right = clamp(exact(((horizontal >> 12) & 0xfff) * this.cyclesPerClock), 1, this.lineCycles - 1);
    this.left = clamp(exact((horizontal & 0xfff) * this.cyclesPerClock), 0, this.right - 1);
    this.bottom = clamp((vertical >> 10) & 0x3ff, 1, lastLine);
    this.top = clamp(vertical & 0x3ff, 0, this.bottom - 1);

    const line = Math.min(scanline, this.fieldLines - (inSecondField ? 2 : 1)) + (inSecondField ? this.fieldLines : 0);
    this.epoch = now - line * this.lineCycles - Math.min(within, this.lineCycles - 1);
  }

  /** Puts the beam where vertical blank begins. */
  startInBlank(now: number): void {
    this.epoch = now - this.bottom * this.lineCycles;
  }

  /** The line within the field, counted from vertical sync. */
  scanline(cycle: number): number {
    const line = this.inFrame(this.lineAt(cycle));
    return line < this.fieldLines ? line : line - this.fieldLines;
  }

  /** The answer is kept for as long as it holds. */
  beamAt(cycle: number): Readonly<Beam> {
    const { beam, hblank } = this;
    if (cycle < beam.until) return beam;
    beam.until = Math.min(hblank.nextEdge(cycle), this.startOf(this.lineAt(cycle) + 1));
    beam.scanline = this.scanline(cycle) | 0;
    beam.phase = this.isBlank(beam.scanline) ? Phase.VBlank : hblank.isActive(cycle) ? Phase.HBlank : Phase.Draw;
    return beam;
  }

  /** How many visible lines of this field the beam has started on; 0 in vertical blank. */
  linesBegun(cycle: number): number {
    const scanline = this.scanline(cycle) | 0;
    if (this.isBlank(scanline)) return 0;
    return (scanline - this.top + (cycle - this.startOf(this.lineAt(cycle)) < this.left ? 0 : 1)) | 0;
  }

  nextVblank(cycle: number): number {
    return this.nextScanline(cycle, this.bottom);
  }

  /** GPUSTAT.13: set for the first field, from one line before it begins. */
  fieldFlag(cycle: number): boolean {
    return !this.inSecondField(this.lineAt(cycle) + 1);
  }

  /** GPUSTAT.31, for a display area that starts at VRAM row `startY`. */
  showsOddRow(cycle: number, startY: number): boolean {
    const scanline = this.scanline(cycle);
    if (this.isBlank(scanline)) return false;
    return ((startY + (shows480Lines(this.mode) ? this.shownField(cycle) : scanline - this.top)) & 1) === 1;
  }

  /** With 480 lines: 0 or 1, for the field that is on the screen; 0 during vertical blank. */
  shownField(cycle: number): number {
    return this.inSecondField(this.lineAt(cycle)) && !this.vblank.isActive(cycle) ? 1 : 0;
  }

  /** No later than the next change of `fieldFlag` or `showsOddRow`. */
  nextStatusChange(cycle: number): number {
    const scanline = this.scanline(cycle);
    const steady = shows480Lines(this.mode) ? scanline < this.bottom : scanline < this.top;
    return steady ? this.vblank.nextEdge(cycle) : Math.ceil(this.startOf(this.lineAt(cycle) + 1));
  }

  /** The same for `showsOddRow` alone. */
  nextRowChange(cycle: number): number {
    const steady = shows480Lines(this.mode) || this.vblank.isActive(cycle);
    return steady ? this.vblank.nextEdge(cycle) : Math.ceil(this.startOf(this.lineAt(cycle) + 1));
  }

  private lineAt(cycle: number): number {
    return Math.floor((cycle - this.epoch) / this.lineCycles);
  }

  private startOf(line: number): number {
    return this.epoch + line * this.lineCycles;
  }

  private isBlank(scanline: number): boolean {
    return scanline < this.top || scanline >= this.bottom;
  }

  private inSecondField(line: number): boolean {
    return this.inFrame(line) >= this.fieldLines;
  }

  /** As `%`, which is slow for a float. */
  private inFrame(line: number): number {
    return (line - Math.trunc(line / this.frameLines) * this.frameLines) | 0;
  }

  /** The next cycle at which `wanted` begins. */
  private nextScanline(cycle: number, wanted: number): number {
    const line = this.lineAt(cycle);
    const scanline = this.scanline(cycle);
    const length = this.inSecondField(line) ? this.frameLines - this.fieldLines : this.fieldLines;
    return Math.ceil(this.startOf(line - scanline + wanted + (wanted > scanline ? 0 : length)));
  }
}
