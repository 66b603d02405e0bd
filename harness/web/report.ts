import { stripVTControlCharacters } from 'node:util';
import { printable } from '../base/format';
import { buttonNames } from '../input/buttons';
import { reproduce } from '../replays/reproduce';
import { describeDifference } from '../messages/difference';
import { describeFault } from '../messages/fault';
import { describeTimedRecord } from '../messages/log';
import { describePanic } from '../messages/panic';
import { diffPng, type Difference } from '../picture/compare';
import { encodePng } from '../picture/png';
import type { Session } from '../session/session';
import { dataUrl, renderPage } from './page';
import type { ReportComparison, ReportPlayer } from './protocol';
import { Timeline } from './timeline';

const PLAYER_RECORDS = 8;

export interface NamedDifference extends Difference {
  readonly name: string;
}

export interface Failure {
  readonly title: string;
  readonly message: string;
  readonly differences: readonly NamedDifference[];
  /** See `Driver.forkUnplugged`. */
  readonly unplugged?: readonly (Session | undefined)[];
}

const comparisonOf = (difference: NamedDifference): ReportComparison => ({
  name: difference.name,
  summary: describeDifference(difference),
  depth: difference.actual.depth,
  origin: difference.origin,
  expected: dataUrl(encodePng(difference.expected)),
  actual: dataUrl(encodePng(difference.actual)),
  diff: dataUrl(diffPng(difference)),
});

function playersOf(own: Session, unplugged: Failure['unplugged'] = []): ReportPlayer[] {
  return (own.seat?.sessions ?? unplugged).map((session = own, seat) => {
    const { monitor, program, pressed } = session;
    const panics = monitor.panics.slice(0, 1).map((panic) => describePanic(program, panic));
    return {
      name: `Player ${seat + 1}${session === own ? ', whose run is shown below' : own.seat ? '' : ', unplugged'}`,
      url: dataUrl(encodePng(session.picture())),
      buttons: buttonNames(program.core.spec, pressed[0]),
      text: [...panics, ...monitor.records.slice(-PLAYER_RECORDS).map(describeTimedRecord)].join('\n'),
    };
  });
}

/** A page that shows a run, and how it failed. */
export function renderReport(session: Session, { title, message, differences, unplugged }: Failure): string {
  const { monitor, program } = session;
  const plain = stripVTControlCharacters(message);
  const panic = monitor.panics.at(0);
  const panicText = panic ? describePanic(program, panic) : '';
  const { pictures, frames, log, omittedLogRecords } = new Timeline(session);
  return renderPage('report', {
    pictures,
    frames,
    log: log.map((record) => ({ ...record, text: printable(record.text) })),
    omittedLogRecords,
    title,
    message: plain,
    console: program.core.spec.name,
    buttonNames: Object.keys(program.core.spec.buttons),
    comparisons: differences.map(comparisonOf),
    panic: panic && { frame: panic.frame, text: plain.includes(panicText) ? '' : panicText },
    faults: monitor.faults.map(describeFault),
    players: playersOf(session, unplugged),
    input: reproduce(session).text,
  });
}
