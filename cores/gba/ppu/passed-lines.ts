import { type Board, Video } from '../board';
import { Cycle } from './schedule';

/** How far into a line it is drawn: as DISPSTAT shows the blank, which is a cycle after the last read. */
const DRAWN_AT = Cycle.HBlank + 1;
const LAST_LINE = Video.Lines - 1;

export interface LineDrawer {
  /** A visible line or the last reached its blank in `cycle`. If it `follows`, nothing has changed since the call before. */
  beginHBlank(line: number, cycle: number, follows: boolean): void;
}

/**
 * Puts off the work of each line until something that it is made from is about to change, or the picture is wanted.
 * An event for each line would keep stopping compiled code.
 */
export class PassedLines {
  /** The next line to be drawn, and when it is due; Infinity while none is. */
  private line = 0;
  private dueAt = Infinity;

  constructor(
    private readonly board: Pick<Board, 'scheduler' | 'videoOrigin'>,
    private readonly drawer: LineDrawer,
  ) {}

  /** Whether the lines from now on are drawn. */
  follow(isOn: boolean): void {
    if (!isOn) this.dueAt = Infinity;
    if (!isOn || this.dueAt !== Infinity) return;
    const { now } = this.board.scheduler;
    const position = ((now - this.board.videoOrigin) | 0) % Video.FrameCycles;
    const dot = position % Video.LineCycles;
    this.line = (position / Video.LineCycles) | 0;
    this.dueAt = now - dot + DRAWN_AT;
    if (dot >= DRAWN_AT || (this.line >= Video.Height && this.line < LAST_LINE)) this.advance();
  }

  /** Whether a line is due before an access that begins now is over. Any that begins sooner ends at `Cycle.HBlank`. */
  get isImminent(): boolean {
    return this.board.scheduler.now + 1 >= this.dueAt;
  }

  catchUp(): void {
    'use inline';
    if (this.board.scheduler.now >= this.dueAt) this.drawAll();
  }

  private drawAll(): void {
    const { now } = this.board.scheduler;
    for (let follows = false; this.dueAt <= now; follows = true) {
      const { line, dueAt } = this;
      this.advance();
      this.drawer.beginHBlank(line, dueAt, follows);
    }
  }

  private advance(): void {
    const { line } = this;
    const next = line < Video.Height - 1 || line === LAST_LINE ? line + 1 : LAST_LINE;
    this.dueAt += (next - line) * Video.LineCycles;
    this.line = next % Video.Lines;
  }
}
