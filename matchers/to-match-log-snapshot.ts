import { describeRecord } from '../harness/messages/log';
import { defineMatcher } from './support/define';
import { TextSnapshot } from './support/text-snapshot';
import { visitWholeLog } from './support/whole-log';

export const toMatchLogSnapshot = defineMatcher('toMatchLogSnapshot', (subject) => {
  subject.refuseNot();
  const snapshot = new TextSnapshot('Use toHaveLogged for a log this long.');
  visitWholeLog(subject.session, (record) => snapshot.add(describeRecord(record)));
  const { unfinished } = subject.session.monitor;
  if (unfinished) snapshot.add(describeRecord(unfinished));
  return snapshot.judge(subject);
});
