/** Says what a program is waiting for, with no claim that it will do so for ever. */
import { plural } from '../base/format';
import { namesOf } from '../consoles/waits';
import type { Program } from '../session/program';
import { leaveHandlers } from './handlers';
import { watchLoop } from './loop';
import { Rehearsal } from './rehearsal';
import { awaitedBy, describeStorm, noInterrupts, obstacleOf, withCause } from './words';

/** Even a slow game looks at the buttons in this time. */
const READING_FRAMES = 8;

/** Sentences on the state that the program's core holds. */
export function describeWait(program: Program): string[] {
  return Rehearsal.of(program, (rehearsal) => {
    const before = troubles(rehearsal);
    const doing = describeDoing(rehearsal);
    // A transfer that was merely under way has ended by now, and so has a critical section.
    const lasting = rehearsal.core.idleFrames > 0 ? troubles(rehearsal).filter((text) => before.includes(text)) : [];
    return [doing, ...lasting.filter((text) => !doing.includes(text)).map((text) => `Note that ${text}.`)];
  });
}

const troubles = (rehearsal: Rehearsal): string[] =>
  [noInterrupts(rehearsal), ...(rehearsal.waits.troubles?.(rehearsal.core) ?? [])].filter((text) => text !== undefined);

function describeDoing(rehearsal: Rehearsal): string {
  const { core, waits } = rehearsal;
  const { inputFrames, idleFrames } = core;
  const place = leaveHandlers(rehearsal);
  if (typeof place === 'object') return describeStorm(rehearsal, place);
  const it = place === 'held' ? 'It is in an interrupt handler that has not returned, and' : 'It';
  const { loop } = watchLoop(rehearsal, { mustRepeat: false });
  const awaited = loop && awaitedBy(rehearsal, loop);
  // A loop that is still at work has branches that go one way, too.
  const isWaiting =
    loop && (!loop.isPaced || core.idleFrames > 0 || (loop.stores.size === 0 && loop.registers.length > 0));
  if (awaited && isWaiting) return `${it} ${withCause(awaited, obstacleOf(rehearsal, loop))}.`;
  if (loop?.repeats && !awaited && loop.stores.size === 0 && core.idleFrames > 0) {
    const meanwhile = core.inputFrames > inputFrames ? ', while a handler reads the buttons' : '';
    return `${it} is in an endless loop that ${loop.isPaced ? 'only waits for frames' : 'does nothing'}${meanwhile}.`;
  }

  if (core.inputFrames === inputFrames) rehearsal.run(READING_FRAMES);
  const sleep = core.idleFrames > idleFrames && !loop ? waits.sleep?.(core, 0) : undefined;
  if (sleep)
    return `${it} waits in ${sleep.name} for ${namesOf(waits.interruptNames, sleep.wanted) || 'no interrupt'}.`;
  if (core.idleFrames > idleFrames && idleFrames > 1) {
    return `${it} has neither read the buttons nor written to the hardware for ${plural(idleFrames, 'frame')}.`;
  }
  if (core.inputFrames > inputFrames) return `${it} is running, and the buttons are being read.`;
  return `${it} is running, and ${inputFrames === 0 ? 'has not read the buttons yet' : 'no longer reads the buttons'}.`;
}
