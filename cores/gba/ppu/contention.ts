import type { Scheduler } from '../../scheduler';
import { Video } from '../board';
import { type Memory, Offset } from '../bus/memory';
import type { Latches } from './latches';
import { ENTRY_BYTES } from './oam';
import type { PassedLines } from './passed-lines';
import { spriteTilesOf, Vram } from './registers';
import { after, ALWAYS, backgroundReads, busyFor, Cycle, paletteReads, PERIOD, rotateLeft } from './schedule';
import { Reading, type SpriteFetches } from './sprite-fetches';

/** From `Contention.foresee`. */
export const UNFORESEEN = -1;

/** Where the patterns of a line may change with no write to a register. */
const EDGES = Int32Array.of(PERIOD, Cycle.Sprites, 2 * PERIOD, Cycle.HBlank, Video.LineCycles);

const readingAt = (offset: number): Reading => (offset >= Offset.Oam ? Reading.Oam : Reading.Tiles);

export interface ContentionBoard {
  readonly memory: Memory;
  readonly scheduler: Scheduler;
  readonly videoOrigin: number;
}

/**
 * The picture processor comes first in video memory: the CPU and DMA wait out each cycle in which it reads the same
 * one. That follows from the clock and the registers, whether or not the frame is drawn. Offsets are in the arena.
 */
export class Contention {
  /** What holds for a stretch of time: the cycle in which its line began, its end, and the patterns of the reads. */
  private lineStart = -0;
  private linePosition = 0;
  private end = 0;
  private backgrounds = 0;
  private palette = 0;
  spritesAtWork = false;
  /** Where the sprites' part of VRAM begins. */
  spriteTiles = 0;

  constructor(
    private readonly board: ContentionBoard,
    private readonly latches: Latches,
    private readonly sprites: SpriteFetches,
    private readonly lines: PassedLines,
  ) {}

  /** A display register is written. */
  invalidate(): void {
    this.lineStart = -Infinity;
  }

  /** The cycles that an access which begins now has to wait. A word of VRAM or palette is two accesses. */
  wait(offset: number, isWord: boolean): number {
    const { now } = this.board.scheduler;
    if (now - this.lineStart >= this.end && this.isFreeInBlank(offset, now)) return 0;
    let waited = this.waitAt(offset, now);
    if (isWord && offset < Offset.Oam) waited += this.waitAt(offset, now + waited + 1);
    return waited;
  }

  /** What `wait` would give for `accesses` in a row to `length` bytes, or `UNFORESEEN`. Changes nothing that matters. */
  foresee(offset: number, length: number, accesses: number): number {
    const dot = this.dotAt(this.board.scheduler.now);
    if (!this.hasPattern(offset, length)) return this.foreseeSprites(offset, length, accesses, dot);
    const pattern = this.patternAt(offset);
    const end = after(pattern, dot, accesses);
    return end > this.end || pattern === ALWAYS ? UNFORESEEN : end - dot - accesses;
  }

  /** Whether the waits for `length` bytes follow one pattern, until `stretchLeft` cycles have passed. */
  hasPattern(offset: number, length: number): boolean {
    'use inline';
    const isOfSprites = offset >= Offset.Oam || (offset + length > this.spriteTiles && offset < Offset.Palette);
    return !isOfSprites || (!this.spritesAtWork && (offset >= this.spriteTiles || this.backgrounds === 0));
  }

  /** These two are of the stretch that was last asked about. */
  get isAllFree(): boolean {
    return (this.backgrounds | this.palette) === 0 && !this.spritesAtWork;
  }

  get isInVBlank(): boolean {
    return this.end > Video.LineCycles;
  }

  get stretchLeft(): number {
    const dot = this.dotAt(this.board.scheduler.now);
    return this.end - dot;
  }

  /** The pattern for an offset, turned so that bit 0 is the cycle that begins now. */
  patternFromNow(offset: number): number {
    const dot = this.dotAt(this.board.scheduler.now);
    return rotateLeft(this.patternAt(offset), -dot);
  }

  /** An access waits for one cycle at most, since the sprite unit uses every other. */
  private foreseeSprites(offset: number, length: number, accesses: number, dot: number): number {
    const longest = 2 * accesses;
    if (offset < this.spriteTiles || dot + longest > this.end || longest >= this.board.scheduler.budget)
      return UNFORESEEN;
    const end = dot + Number(this.spritesRead(offset, dot)) + 1;
    // To look further would read entries of OAM before they have been stored.
    const next = Offset.Oam + this.sprites.entry * ENTRY_BYTES;
    const isAhead = next < Offset.Io && offset + length > next && offset < next + accesses * ENTRY_BYTES;
    if (accesses > 1 && isAhead) return UNFORESEEN;
    return end - dot - 1 + this.sprites.waitsAfter(readingAt(offset), this.lineStart + end, accesses - 1);
  }

  /** Time never goes back before `dot`. */
  private spritesRead(offset: number, dot: number): boolean {
    const cycle = this.lineStart + dot;
    const reads = this.sprites.reads(readingAt(offset), cycle, this.linePosition + dot);
    // It is done with most lines long before they end.
    if (this.sprites.isDoneBy(cycle)) this.spritesAtWork = false;
    return reads;
  }

  /** H-blank DMA makes one access in each line, for which no stretch need be begun. */
  private isFreeInBlank(offset: number, cycle: number): boolean {
    const dot = ((cycle - this.board.videoOrigin) | 0) % Video.LineCycles;
    const isOfSprites = offset >= Offset.Oam || (offset >= Offset.Vram + Vram.Obj && offset < Offset.Palette);
    return !isOfSprites && dot >= Cycle.HBlank && dot < Video.LineCycles - 1;
  }

  private patternAt(offset: number): number {
    if (offset < this.spriteTiles) return this.backgrounds;
    return offset >= Offset.Palette && offset < Offset.Oam ? this.palette : 0;
  }

  private waitAt(offset: number, start: number): number {
    let waited = 0;
    for (;;) {
      const dot = this.dotAt(start + waited);
      if (!this.hasPattern(offset, 1)) {
        if (!this.spritesRead(offset, dot)) return waited;
        waited++;
      } else {
        const busy = Math.min(busyFor(this.patternAt(offset), dot), this.end - dot);
        if (busy === 0) return waited;
        waited += busy;
      }
    }
  }

  /** Cycles into the line; makes the stretch the one that has `cycle`. */
  private dotAt(cycle: number): number {
    'use inline';
    if (cycle - this.lineStart >= this.end) this.beginStretch(cycle);
    return (cycle - this.lineStart) | 0;
  }

  private beginStretch(cycle: number): void {
    const { latches } = this;
    const { memory, videoOrigin } = this.board;
    const position = ((cycle - videoOrigin) | 0) % Video.FrameCycles;
    const line = (position / Video.LineCycles) | 0;
    const dot = position % Video.LineCycles;
    this.lineStart = cycle - dot;
    this.linePosition = position - dot;
    this.spritesAtWork = this.sprites.isAtWork(position);
    this.spriteTiles = Offset.Vram + spriteTilesOf(memory.io);
    this.backgrounds = this.palette = 0;
    if (line > Video.Height && line < Video.Lines - 1) {
      this.end = (Video.Lines - 1 - line) * Video.LineCycles;
      return;
    }
    let edge = 0;
    while (EDGES[edge] <= dot) edge++;
    this.end = EDGES[edge];
    if (line >= Video.Height || dot >= Cycle.HBlank) return;
    // They need the latches as they were.
    this.lines.catchUp();
    latches.catchUp(cycle, videoOrigin);
    if (latches.forcedBlank) return;
    this.backgrounds = backgroundReads(memory.io, latches.shownLayers, dot);
    this.palette = paletteReads(memory.io, latches.shownLayers, dot);
  }
}
