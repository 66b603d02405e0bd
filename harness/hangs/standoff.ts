/**
 * Linked consoles that all wait for one another. Each is judged as if its cable were dead, which it is if none of them,
 * so judged, ever writes to its port.
 */
import { describePlace } from '../messages/panic';
import type { Verdict } from '../session/hang-watch';
import type { Session } from '../session/session';
import { lasts } from './look-ahead';
import { Rehearsal } from './rehearsal';
import { judge } from './verdict';

const ASLEEP = 'The program sleeps until an interrupt from the link port';
/** Time to press each button. */
const SLEEP_FRAMES = 60;

/** With no instruction to watch, there is no loop to judge. */
function judgeSleep(rehearsal: Rehearsal): Verdict | undefined {
  const { core } = rehearsal;
  const awake = core.cycles - core.haltedCycles;
  if (!lasts(rehearsal, () => core.cycles - core.haltedCycles === awake, SLEEP_FRAMES)) return undefined;
  return { findings: { stack: rehearsal.backtrace(), crashed: { kind: 'deadlock', message: ASLEEP } }, awaited: [] };
}

function judgeOnDeadCable(session: Session): Verdict | undefined {
  const { core, program, hangWatch } = session;
  const { link } = core;
  if (!link) return undefined;
  return Rehearsal.of(program, () => {
    link.isDead = true;
    const verdict = Rehearsal.of(program, judgeSleep) ?? judge(session, hangWatch.suspicion);
    // One that waits for nothing may have finished, and be there to answer.
    if (!verdict || (verdict.findings.crashed?.kind !== 'deadlock' && verdict.awaited.length === 0)) return undefined;
    const { added } = link.posts;
    return Rehearsal.of(program, (rehearsal) => lasts(rehearsal, () => link.posts.added === added))
      ? verdict
      : undefined;
  });
}

/** Gives a verdict for each, or for none. */
export function judgeStandoff(sessions: readonly Session[]): Verdict[] | undefined {
  const verdicts: Verdict[] = [];
  for (const session of sessions) {
    const verdict = judgeOnDeadCable(session);
    if (!verdict) return undefined;
    verdicts.push(verdict);
  }
  const places = verdicts.map(({ findings: { stack } }, seat) => {
    const line = sessions[seat].program.symbols?.blamedLine(stack);
    return `player ${seat + 1}${line ? ` at ${describePlace(line)}` : ''}`;
  });
  const hint = `All consoles on the link cable are waiting, and none will send anything: ${places.join(', ')}.`;
  return verdicts.map(({ findings, awaited }) => ({
    findings: { ...findings, crashed: { kind: 'deadlock', message: findings.crashed?.message, hint } },
    awaited,
  }));
}
