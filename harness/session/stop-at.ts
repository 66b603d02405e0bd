import { Stop } from '../../cores/core';
import { entriesOf } from './paths';
import type { Session } from './session';

/** Runs until the instruction at one of `addresses` is next (true), or the frame ends. */
export function stopAt(session: Session, addresses: readonly number[]): boolean {
  let reached = false;
  const undo = session.breakAt(addresses, () => {
    reached = true;
    session.core.stop();
  });
  try {
    while (session.advance(Infinity) !== Stop.Frame && !reached);
    return reached;
  } finally {
    undo();
  }
}

/** The same for up to `frames` frames. Those that end on the way are ordinary frames in the journal. */
function runToAny(session: Session, addresses: readonly number[], frames: number): boolean {
  for (let left = frames; left > 0 && session.exitCode === undefined; left--) {
    session.beginFrame();
    const reached = stopAt(session, addresses);
    if (reached) session.journal.replaceFrame({ kind: 'stop-at', addresses, cycle: session.core.cycles });
    session.standIns?.settle();
    if (reached) return true;
  }
  return false;
}

/** To the next visit of a function or a line. A loop may start at a function's first instruction, and its turns are no calls. */
export function runToPlace(session: Session, place: string, frames: number): boolean {
  const { core, program } = session;
  const { cpu } = core;
  const addresses = entriesOf(program, place);
  const { returnAddress, stackPointer } = program.platform.cpu;
  const [link, stack, lastFrame] = [cpu.get(returnAddress), cpu.get(stackPointer), core.frame + frames];
  const runOn = (to: readonly number[]): boolean => runToAny(session, to, lastFrame - session.core.frame);
  const entry = program.symbols?.table().functionAt(cpu.pc)?.start;
  if (entry === undefined || !addresses.includes(entry) || /:\d+$/.test(place)) return runOn(addresses);

  const caller = link - (link % 2);
  while (runOn([...addresses, caller])) {
    if (!addresses.includes(cpu.pc)) return runOn(addresses);
    if (cpu.pc !== entry || cpu.get(returnAddress) !== link || cpu.get(stackPointer) !== stack) return true;
  }
  return false;
}

/** To the first instruction at or after that cycle, unless it is past. False if `frames` frames end first. */
export function runToCycle(session: Session, cycle: number, frames: number): boolean {
  for (let left = frames; session.core.cycles < cycle; left--) {
    if (left === 0 || session.exitCode !== undefined) return false;
    session.beginFrame();
    let stop: Stop;
    do stop = session.advance(cycle);
    while (stop !== Stop.Frame && session.core.cycles < cycle);
    if (stop !== Stop.Frame) session.journal.replaceFrame({ kind: 'pause', cycle, isOwn: true });
    session.standIns?.settle();
  }
  return true;
}
