/** The frames that led to a failure, made by replaying the journal. */
import type { Picture } from '../../cores/core';
import { bytesOf } from '../base/memory';
import type { LogRecord } from '../base/records';
import { buttonNames } from '../input/buttons';
import { describePlace } from '../messages/panic';
import { encodePng } from '../picture/png';
import { describeEmptySockets } from '../session/empty-sockets';
import type { Session } from '../session/session';
import { describeWrite, isPacketBody } from '../trace/describe';
import { TraceReader } from '../writes/reader';
import { dataUrl } from './page';
import type { ReportData, ReportFrame, ReportWrite } from './protocol';

/** Before the end, and before a panic. */
const CLOSE_FRAMES = 120;
const SAMPLES = 60;
/** A longer run is not played again whole. Its samples are taken at its checkpoints. */
const MAX_REPLAYED_FRAMES = 4096;
/** For each register, so that a busy one hides no other. A frame at which the page may open gets more. */
const WRITES = { register: 20, commandPort: 120, openingFactor: 20 };
/** Before the end, and before a panic. */
const LOG_RECORDS = 2500;

const samePicture = (a: Picture, b: Picture): boolean =>
  a.width === b.width && a.depth === b.depth && Buffer.compare(bytesOf(a.pixels), bytesOf(b.pixels)) === 0;

const countUp = (first: number, last: number, stride = 1): number[] =>
  Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) => first + i * stride);

function shownFrames({ core, checkpoints }: Session, moments: readonly number[]): number[] {
  const total = core.frame;
  const samples =
    total > MAX_REPLAYED_FRAMES
      ? [1, ...checkpoints.map(({ frame }) => frame + 1)]
      : countUp(1, total, Math.max(1, Math.ceil((total - CLOSE_FRAMES) / SAMPLES)));
  const close = moments.flatMap((moment) => countUp(moment - CLOSE_FRAMES + 1, moment));
  return [...new Set([...samples, ...close])].filter((frame) => frame >= 1 && frame <= total).sort((a, b) => a - b);
}

function writesSince(session: Session, first: number, factor: number): Pick<ReportFrame, 'writes' | 'counts'> {
  const { symbols } = session.program;
  const writes: ReportWrite[] = [];
  const counts: Record<string, number> = {};
  new TraceReader(session).skipTo(first).readAll((write) => {
    if (isPacketBody(write)) return;
    const { name: register, raw } = write;
    counts[register] = (counts[register] ?? 0) + 1;
    if (counts[register] > factor * (write.packet ? WRITES.commandPort : WRITES.register)) return;
    // Another overlay may be there by now.
    const source = symbols?.code.isOverlaid(raw.pc) ? undefined : symbols?.userLine(symbols.framesAt(raw.pc));
    writes.push({
      scanline: raw.scanline,
      register,
      text: describeWrite(write),
      source: source ? describePlace(source) : '',
    });
  });
  return { writes, counts };
}

export class Timeline {
  readonly pictures: ReportData['pictures'][number][] = [];
  readonly frames: ReportFrame[] = [];
  private records: LogRecord[] = [];
  private lastPicture: Picture | undefined;
  /** The frames that matter most: that of the first panic, and the last. */
  private readonly moments: readonly number[];
  private readonly shown: ReadonlySet<number>;

  constructor(private readonly session: Session) {
    const { frame: total } = session.core;
    this.moments = [...session.monitor.panics.slice(0, 1).map(({ frame }) => frame), total];
    this.shown = new Set(shownFrames(session, this.moments));
    let catchUp = this.startAt(undefined, 0);
    let reached = 0;
    for (const frame of this.shown) {
      const checkpoint = session.checkpointBefore(frame);
      if (checkpoint && checkpoint.frame > reached) catchUp = this.startAt(checkpoint.session, reached);
      catchUp((reached = frame));
    }
    const again = catchUp();
    if (total === 0)
      this.frames.push({ number: 0, picture: undefined, buttons: [], ...writesSince(again, 0, WRITES.openingFactor) });
    this.trimLog();
  }

  get log(): LogRecord[] {
    const { unfinished } = this.session.monitor;
    return unfinished ? [...this.records, unfinished] : this.records;
  }

  get omittedLogRecords(): number {
    const { dropped, records } = this.session.monitor;
    return dropped + records.length - this.log.length;
  }

  /** `reached` is the last frame whose log is known. */
  private startAt(checkpoint: Session | undefined, reached: number): (lastFrame?: number) => Session {
    return this.session.follow((again) => {
      const { records, unfinished } = again.monitor;
      this.records = this.records.concat(records.slice(0, unfinished && -1).filter(({ frame }) => frame > reached));
      let firstWrite = 0;
      const prepare = (): void => {
        firstWrite = again.trace.count;
        again.drawFrom = this.shown.has(again.core.frame + 1) ? 0 : Infinity;
      };
      prepare();
      again.on('record', (record) => this.records.push(record) > 4 * LOG_RECORDS && this.trimLog());
      again.on('frame', () => {
        if (this.shown.has(again.core.frame)) this.capture(again, firstWrite);
        prepare();
      });
    }, checkpoint);
  }

  private trimLog(): void {
    const { records } = this;
    const end = records.findLastIndex(({ frame }) => frame <= this.moments[0]);
    this.records = records.filter((_, i) => i >= records.length - LOG_RECORDS || (i <= end && i > end - LOG_RECORDS));
  }

  private capture(again: Session, firstWrite: number): void {
    const { core } = again;
    const picture = core.screen();
    if (!this.lastPicture || !samePicture(picture, this.lastPicture))
      this.pictures.push({ url: dataUrl(encodePng(picture)), depth: picture.depth });
    this.lastPicture = picture;
    this.frames.push({
      number: core.frame,
      picture: this.pictures.length - 1,
      buttons: buttonNames(core.spec, again.pressed[0]),
      unplugged: describeEmptySockets(core),
      ...writesSince(again, firstWrite, this.moments.includes(core.frame) ? WRITES.openingFactor : 1),
    });
  }
}
