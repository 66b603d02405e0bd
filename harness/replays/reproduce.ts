import { UNPLUGGED } from '../../cores/cable';
import { hex, printable } from '../base/format';
import { isPlugAction } from '../input/plug-action';
import { Recorder } from '../input/record';
import type { Action } from '../session/journal';
import type { Session } from '../session/session';
import { type KeepCard, plugStep } from './plug-steps';
import { bareStep, setStep, storeStep } from './set';

const MAX_NOTES = 20;
/** Finding a store's name takes a search. */
const MAX_NAMED_STORES = 200;

export interface Reproduction {
  /** The text of a replay file. */
  readonly text: string;
  /** False if the test also did what a replay cannot, such as calling a function. */
  readonly isWhole: boolean;
}

/** What the test did, if a replay cannot say it. */
function deedOf(action: Action, isMidFrame: boolean): string | undefined {
  if (action.kind === 'mock') return `mocked ${action.name}`;
  if (action.kind === 'call') return 'made a call';
  if (action.kind === 'link')
    return action.seat === UNPLUGGED ? 'unplugged the link cable' : 'linked it to another machine';
  if (!isMidFrame) return undefined;
  if (action.kind === 'poke') return `wrote ${hex(action.value, 2)} to ${hex(action.address)} in mid-frame`;
  if (action.kind === 'set') return `set ${action.path} in mid-frame`;
  if (isPlugAction(action)) return 'changed what is plugged in, in mid-frame';
  return action.kind === 'buttons' || action.kind === 'stick' ? 'changed a pad in mid-frame' : undefined;
}

/** The input and the writes that brought a machine from boot to where it is. */
export function reproduce(session: Session, keepCard?: KeepCard): Reproduction {
  const recorder = new Recorder(session.program.core.spec);
  const notes: string[] = [];
  let frame = 0;
  let named = 0;
  let isMidFrame = false;
  for (const action of session.journal.actions()) {
    const plug = isPlugAction(action) && plugStep(action, keepCard);
    const deed = plug === undefined ? `inserted a ${action.kind} from bytes` : deedOf(action, isMidFrame);
    if (deed && notes.length < MAX_NOTES)
      notes.push(`# Left out: after frame ${frame} the test ${printable(deed.replace(/\s/g, ' '))}.\n`);
    if (action.kind === 'run') {
      recorder.wait(action.frames);
      frame += action.frames;
    } else if (action.kind === 'buttons') {
      recorder.setButtons(action.pad, action.pressed);
    } else if (action.kind === 'stick') {
      recorder.add({ ...action, pad: action.pad + 1 });
    } else if (plug) {
      recorder.add(plug);
    } else if (action.kind === 'poke' && !deed) {
      // Before the first frame a `set` by name would run the start-up code, which a write by address does not.
      recorder.add(frame > 0 && ++named <= MAX_NAMED_STORES ? storeStep(session, action) : bareStep(action));
    } else if (action.kind === 'set' && !deed) {
      const step = setStep(action.path, action.value);
      for (const each of step ? [step] : action.stores.flatMap((store) => ('address' in store ? bareStep(store) : [])))
        recorder.add(each);
    }
    if (action.kind === 'run') isMidFrame = false;
    else isMidFrame ||= action.kind === 'stop-at' || action.kind === 'pause';
  }
  // A file with nothing in it would be refused as a mistake.
  if (frame === 0) recorder.wait(0);
  return { text: notes.join('') + String(recorder.script()), isWhole: notes.length === 0 };
}
