/** The frames that led to a failure, made by replaying the journal. */
import type { Picture } from '../../cores/core';
import { buttonNames } from '../input/buttons';
import { bytesOf } from '../base/memory';
import { describePlace } from '../messages/panic';
import { encodePng } from '../picture/png';
import type { LogRecord } from '../base/records';
import type { Session } from '../session/session';
import { describeWrite, isPacketBody } from '../trace/describe';
import { TraceReader } from '../writes/reader';
import type { RegisterWrite } from '../trace/register-write';
import type { ReportData, ReportFrame } from './protocol';

const LAST_FRAMES = 120;
const EARLIER_FRAMES = 60;
const WRITES_PER_FRAME = 150;
const LOG_RECORDS = 5000;

export const dataUrl = (png: Buffer): string => `data:image/png;base64,${png.toString('base64')}`;

const samePicture = (a: Picture, b: Picture): boolean =>
  a.width === b.width && a.depth === b.depth && Buffer.compare(bytesOf(a.pixels), bytesOf(b.pixels)) === 0;

export type Timeline = Pick<ReportData, 'pictures' | 'frames' | 'log' | 'earlierLogRecords'>;

export function timelineOf(session: Session): Timeline {
  const { spec, frame: total } = session.core;
  const { symbols } = session.program;
  const stride = Math.max(1, Math.ceil((total - LAST_FRAMES) / EARLIER_FRAMES));
  const panicFrame = session.monitor.panics.at(0)?.frame;
  const isShown = (frame: number): boolean =>
    frame > total - LAST_FRAMES || (frame - 1) % stride === 0 || frame === panicFrame;

  const pictures: Timeline['pictures'][number][] = [];
  const frames: ReportFrame[] = [];
  const log: LogRecord[] = [];
  let logged = 0;
  let lastPicture: Picture | undefined;

  const describe = (write: RegisterWrite): ReportFrame['writes'][number] => {
    const source = symbols?.userLine(symbols.framesAt(write.raw.pc));
    return { scanline: write.raw.scanline, text: describeWrite(write), source: source ? describePlace(source) : '' };
  };

  const capture = (again: Session, firstWrite: number): void => {
    const picture = again.core.screen();
    if (!lastPicture || !samePicture(picture, lastPicture))
      pictures.push({ url: dataUrl(encodePng(picture)), depth: picture.depth });
    lastPicture = picture;
    const writes: RegisterWrite[] = [];
    let count = 0;
    new TraceReader(again).skipTo(firstWrite).readAll((write) => {
      if (!isPacketBody(write) && ++count <= WRITES_PER_FRAME) writes.push(write);
    });
    frames.push({
      number: again.core.frame,
      picture: pictures.length - 1,
      buttons: buttonNames(spec, again.pressed[0]),
      writes: writes.map(describe),
      moreWrites: count - writes.length,
    });
  };

  const { unfinished } = session.replay((again) => {
    let firstWrite = 0;
    again.drawFrom = 1;
    again.on('record', (record) => {
      logged++;
      if (log.push(record) === 2 * LOG_RECORDS) log.splice(0, LOG_RECORDS);
    });
    again.on('frame', () => {
      const { frame } = again.core;
      if (isShown(frame)) capture(again, firstWrite);
      firstWrite = again.trace.count;
      again.drawFrom = isShown(frame + 1) ? frame + 1 : Infinity;
    });
  }).monitor;

  const kept = log.slice(-LOG_RECORDS);
  return { pictures, frames, log: unfinished ? [...kept, unfinished] : kept, earlierLogRecords: logged - kept.length };
}
