import { stripVTControlCharacters } from 'node:util';
import { printable } from '../base/format';
import { reproduce } from '../replays/reproduce';
import { describeDifference } from '../messages/difference';
import { describeFault } from '../messages/fault';
import { describePanic } from '../messages/panic';
import { diffPng, type Difference } from '../picture/compare';
import { encodePng } from '../picture/png';
import type { Session } from '../session/session';
import { dataUrl, renderPage } from './page';
import type { ReportComparison } from './protocol';
import { Timeline } from './timeline';

export interface NamedDifference extends Difference {
  readonly name: string;
}

export interface Failure {
  readonly title: string;
  readonly message: string;
  readonly differences: readonly NamedDifference[];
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

/** A page that shows a run, and how it failed. */
export function renderReport(session: Session, { title, message, differences }: Failure): string {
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
    input: reproduce(session).text,
  });
}
