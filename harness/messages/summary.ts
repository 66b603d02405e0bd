/** What every failure tells of the machine, whatever went wrong. */
import { describeFault } from './fault';
import { describeTimedRecord } from './log';
import { EMPTY_DRIVE } from './whereabouts';
import { describeEmptySockets } from '../session/empty-sockets';
import type { Session } from '../session/session';

const LABEL_WIDTH = 'Last log lines:  '.length;
const SHOWN = 5;

export const labelled = (label: string, lines: readonly string[]): string =>
  `${label}:`.padEnd(LABEL_WIDTH) + lines.join('\n').replaceAll('\n', `\n${' '.repeat(LABEL_WIDTH)}`);

/** Indented lines under a heading; past `most`, only how many more there are. */
export function listed(heading: string, lines: readonly string[], most = 10): string {
  const more = lines.length > most ? [`and ${lines.length - most} more`] : [];
  return [heading, ...lines.slice(0, most), ...more].join('\n').replaceAll('\n', '\n  ');
}

export function summarise({ core, monitor, exitCode }: Session, showLog: boolean): string[] {
  const gaps = monitor.faults.filter(({ kind }) => kind === 'unsupported');
  const sections: [string, readonly string[]][] = [
    ['Not emulated', gaps.slice(0, SHOWN).map(describeFault)],
    ['CD-ROM', core.underWay().lacksDisc ? [EMPTY_DRIVE] : []],
    ['Unplugged', describeEmptySockets(core)],
    ['Exited', exitCode === undefined ? [] : [`with code ${exitCode}`]],
    ['Last log lines', showLog ? monitor.records.slice(-SHOWN).map(describeTimedRecord) : []],
  ];
  return sections.filter(([, lines]) => lines.length > 0).map(([label, lines]) => labelled(label, lines));
}
