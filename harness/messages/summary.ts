/** What every failure tells of the machine, whatever went wrong. */
import { printable } from '../base/format';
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

/** Which player it is, and what has stopped any of the others. */
function describeCable(session: Session): string[] {
  const players = session.seat?.sessions ?? [];
  const others = players.flatMap((other, seat) => {
    const [panic] = other.monitor.panics;
    if (other === session || (!panic && other.exitCode === undefined)) return [];
    return `player ${seat + 1} ${panic ? `panicked in frame ${panic.frame}: ${printable(panic.message)}` : 'has exited'}`;
  });
  const own = `this is player ${players.indexOf(session) + 1} of ${players.length}`;
  return session.seat ? [own, ...others, ...session.seat.remarks] : [];
}

/** Frames count from 0 again, and the report has only this life. */
function describeRestarts({ settings }: Session): string[] {
  let restarts = 0;
  for (let life = settings.birth?.after; life; life = life.birth?.after) restarts++;
  return restarts > 0 ? [`${restarts === 1 ? 'once' : `${restarts} times`}; frames count from the last power-on`] : [];
}

export function summarise(session: Session, showLog: boolean): string[] {
  const { core, monitor, exitCode } = session;
  const gaps = monitor.faults.filter(({ kind }) => kind === 'unsupported');
  const sections: [string, readonly string[]][] = [
    ['Not emulated', gaps.slice(0, SHOWN).map(describeFault)],
    ['CD-ROM', core.underWay().lacksDisc ? [EMPTY_DRIVE] : []],
    ['Unplugged', describeEmptySockets(core)],
    ['Link cable', describeCable(session)],
    ['Restarted', describeRestarts(session)],
    ['Exited', exitCode === undefined ? [] : [`with code ${exitCode}`]],
    ['Last log lines', showLog ? monitor.records.slice(-SHOWN).map(describeTimedRecord) : []],
  ];
  return sections.filter(([, lines]) => lines.length > 0).map(([label, lines]) => labelled(label, lines));
}
