/** What each action of a journal does to a session. */
import { Stop } from '../../cores/core';
import { InputError } from '../base/errors';
import type { Store } from '../base/memory';
import { applyInput } from '../input/pad-action';
import { makeCall, type Outcome, runTo } from './call';
import type { Action } from './journal';
import { OTHERS_MOCK } from './linking';
import type { Session } from './session';
import { StandIns } from './stand-ins';
import { stopAt } from './stop-at';

export function perform(session: Session, action: Action): Outcome | undefined {
  if (session.seat?.sessions.some((other) => other !== session && other.standIns?.written))
    throw new InputError(OTHERS_MOCK);
  if (action.kind === 'run') {
    for (let left = action.frames; left > 0 && session.exitCode === undefined;) left -= session.runFrames(left);
    return undefined;
  }
  if (action.kind === 'poke' || action.kind === 'set') {
    const stores: readonly Store[] = action.kind === 'set' ? action.stores : [action];
    // What a mock writes is part of its answer.
    if (session.standIns?.written) session.standIns.written.push(...stores);
    else session.journal.add(action);
    session.store(stores);
    session.hangWatch.afterAction(session);
    return undefined;
  }
  refuseInsideMock(session);
  session.journal.add(action);
  switch (action.kind) {
    case 'mock':
      (session.standIns ??= new StandIns(session)).watch(action.addresses);
      return undefined;
    case 'answer':
      session.standIns?.expect(action);
      return undefined;
    case 'stop-at':
      session.started = true;
      stopAt(session, action.addresses);
      return undefined;
    case 'run-to':
      session.started = true;
      return alone(session, () => runTo(session, action.address, action.maxCycles));
    case 'link':
      session.change().link?.plug(action.seat);
      return undefined;
    case 'pause':
      session.started = true;
      while (session.core.cycles < action.cycle && session.advance(action.cycle) !== Stop.Frame);
      return undefined;
    case 'call':
      return session.hangWatch.around(session, () => makeCall(session, action.call));
    default:
      if (action.kind === 'buttons') session.pressed[action.pad] = action.pressed;
      applyInput(session.change(), action);
      return undefined;
  }
}

export function refuseInsideMock({ standIns }: Session): void {
  if (standIns?.written)
    throw new InputError('A mock may read, write and set its machine, but not run it or press its buttons');
}

/** Start-up code comes before the cable's time begins. */
function alone(session: Session, run: () => Outcome): Outcome {
  const { seat } = session;
  session.seat = undefined;
  try {
    return run();
  } finally {
    session.seat = seat;
  }
}
