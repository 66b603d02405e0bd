import { hex } from '../base/format';
import type { Session } from './session';
import { Recorder } from '../input/record';

const MAX_NOTES = 20;

export interface Reproduction {
  /** The text of a replay file. */
  readonly text: string;
  /** False if the test also wrote to memory or called functions, which a replay cannot do. */
  readonly isWhole: boolean;
}

/** The input that brought a machine from boot to where it is. */
export function reproduce(session: Session): Reproduction {
  const recorder = new Recorder(session.program.core.spec);
  const notes: string[] = [];
  let frame = 0;
  for (const action of session.journal.actions()) {
    if (action.kind === 'run') {
      recorder.wait(action.frames);
      frame += action.frames;
    } else if (action.kind === 'buttons') {
      recorder.setButtons(action.pad, action.pressed);
    } else if (action.kind === 'stick') {
      recorder.add({ ...action, pad: action.pad + 1 });
    } else if (action.kind !== 'run-to' && notes.length < MAX_NOTES) {
      const deed = action.kind === 'poke' ? `wrote ${hex(action.value, 2)} to ${hex(action.address)}` : 'made a call';
      notes.push(`# Left out: after frame ${frame} the test ${deed}.\n`);
    }
  }
  // A file with nothing in it would be refused as a mistake.
  if (frame === 0) recorder.wait(0);
  return { text: notes.join('') + String(recorder.script()), isWhole: notes.length === 0 };
}
