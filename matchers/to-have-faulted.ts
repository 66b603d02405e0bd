import { checkChoice, checkOptions } from '../harness/base/arguments';
import type { Fault } from '../harness/base/records';
import { KINDS, isMisuse, isWarning, type Kind } from '../harness/faults/kinds';
import { describeFault } from '../harness/messages/fault';
import { listed } from '../harness/messages/summary';
import { claims } from '../harness/session/registry';
import { defineMatcher } from './support/define';
import { valueAndOptions } from './support/optional';
import type { Within } from './options';

export const toHaveFaulted = defineMatcher('toHaveFaulted', (subject, first?: Kind | Within, second?: Within) => {
  const [kind, options] = valueAndOptions<Kind, Within>(first, second);
  if (kind !== undefined) checkChoice('The kind of fault', kind, KINDS);
  const { session } = subject;
  const { monitor, program } = session;
  const noun = kind && isWarning(kind) ? 'warning' : 'fault';
  const all = (): Fault<Kind>[] => (noun === 'warning' ? session.warnings : monitor.faults);
  const isWanted = (fault: Fault<Kind>): boolean => (kind ? fault.kind === kind : isMisuse(program.platform, fault));
  const pass = subject.eventually(checkOptions(options, ['within']), () => all().some(isWanted));
  if ((kind ?? 'unsupported') === 'unsupported') for (const gap of monitor.gaps) claims.set(gap, true);

  const explain = (): string => {
    if (pass)
      return listed(
        `The ROM did ${noun === 'fault' ? noun : 'get a warning'}:`,
        all().filter(isWanted).map(describeFault),
      );
    const none = `The ROM has ${noun === 'fault' ? 'made' : 'had'} no ${kind ? `${kind} ` : ''}${noun} ${subject.until}.`;
    return all().length > 0 ? `${none}\n\n${listed(`Its ${noun}s:`, all().map(describeFault))}` : none;
  };
  return { pass, explain: () => ({ text: explain() }) };
});
