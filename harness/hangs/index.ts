/** Loaded only once a program seems to stand still, or a test runs out of time. */
import type { Suspicion, Verdict } from '../session/hang-watch';
import type { Session } from '../session/session';
import { butanoAssertion } from './butano';
import { judge } from './verdict';

export { describeWait } from './describe';
export { judgeStandoff } from './standoff';

export const examine = (session: Session, suspicion: Suspicion): Verdict | undefined =>
  butanoAssertion(session) ?? judge(session, suspicion);
