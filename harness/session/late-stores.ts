/** Changes to registers that the BIOS, the kernel or a handler has put aside. Each is made when the program has them back. */
import type { Core } from '../../cores/core';
import type { LateStore } from '../base/memory';
import { architectureOf } from '../consoles/cpu';
import type { Session } from './session';

/** The program goes on at the instruction that was interrupted, after a call of either size, or after its delay slot. */
const RESUME_OFFSETS = [0, 2, 4, 8];

const resumePoints = ({ held }: LateStore): number[] => RESUME_OFFSETS.map((offset) => held.pc + offset);

export const isDue = (core: Core, store: LateStore): boolean =>
  resumePoints(store).includes(core.cpu.pc) &&
  core.cpu.get(architectureOf(core).stackPointer) === store.held.stackPointer;

export function storeLater(session: Session, store: LateStore): void {
  session.lateStores = [...session.lateStores, store];
  const undo = session.breakAt(resumePoints(store), () => {
    if (!isDue(session.core, store)) return;
    undo();
    session.lateStores = session.lateStores.filter((other) => other !== store);
    session.store([{ register: store.register, value: store.value }]);
  });
}
