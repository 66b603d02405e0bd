import { hex, printable } from '../base/format';
import type { Action } from './journal';
import type { Session } from './session';
import { Recorder } from '../input/record';

const MAX_NOTES = 20;

export interface Reproduction {
  /** The text of a replay file. */
  readonly text: string;
  /** False if the test also wrote to memory or called functions, which a replay cannot do. */
  readonly isWhole: boolean;
}

/** What the test did, if a replay cannot say it. */
function deedOf(action: Action, isMidFrame: boolean): string | undefined {
  if (action.kind === 'poke') return `wrote ${hex(action.value, 2)} to ${hex(action.address)}`;
  if (action.kind === 'set') return `set ${action.path.replace(/\s/g, ' ')}`;
  if (action.kind === 'mock') return `mocked ${action.name.replace(/\s/g, ' ')}`;
  if (action.kind === 'call') return 'made a call';
  return isMidFrame && (action.kind === 'buttons' || action.kind === 'stick')
    ? 'changed a pad in mid-frame'
    : undefined;
}

/** The input that brought a machine from boot to where it is. */
export function reproduce(session: Session): Reproduction {
  const recorder = new Recorder(session.program.core.spec);
  const notes: string[] = [];
  let frame = 0;
  let isMidFrame = false;
  for (const action of session.journal.actions()) {
    if (action.kind === 'run') {
      recorder.wait(action.frames);
      frame += action.frames;
    } else if (action.kind === 'buttons') {
      recorder.setButtons(action.pad, action.pressed);
    } else if (action.kind === 'stick') {
      recorder.add({ ...action, pad: action.pad + 1 });
    }
    const deed = deedOf(action, isMidFrame);
    if (deed && notes.length < MAX_NOTES) notes.push(`# Left out: after frame ${frame} the test ${printable(deed)}.\n`);
    if (action.kind === 'run' || action.kind === 'stop-at') isMidFrame = action.kind === 'stop-at';
  }
  // A file with nothing in it would be refused as a mistake.
  if (frame === 0) recorder.wait(0);
  return { text: notes.join('') + String(recorder.script()), isWhole: notes.length === 0 };
}
