import { FAULT_KINDS, type FaultKind } from '../cores/core';
import { checkChoice, checkOptions } from '../harness/base/arguments';
import { isMisuse } from '../harness/faults/misuse';
import { describeFault } from '../harness/messages/fault';
import type { Fault } from '../harness/base/records';
import { listed } from '../harness/messages/summary';
import { defineMatcher } from './support/define';
import { valueAndOptions } from './support/optional';
import type { Within } from './options';

export const toHaveFaulted = defineMatcher('toHaveFaulted', (subject, first?: FaultKind | Within, second?: Within) => {
  const [kind, options] = valueAndOptions(first, second);
  if (kind !== undefined) checkChoice('The kind of fault', kind, FAULT_KINDS);
  const { monitor } = subject.session;
  const matching = (): Fault[] =>
    monitor.faults.filter((fault) =>
      kind === undefined ? isMisuse(subject.session.program.platform, fault) : fault.kind === kind,
    );
  const pass = subject.eventually(checkOptions(options, ['within']), () => matching().length > 0);
  const explain = (): string => {
    if (pass) return listed('The ROM did fault:', matching().map(describeFault));
    const none = `The ROM has made no ${kind === undefined ? '' : `${kind} `}fault ${subject.until}.`;
    return monitor.faults.length > 0 ? `${none}\n\n${listed('Its faults:', monitor.faults.map(describeFault))}` : none;
  };
  return { pass, explain: () => ({ text: explain() }) };
});
