/** Where the command's search starts. Each thread gets there by itself, since a state cannot be sent. */
import { driverOf } from '../../api/internals';
import type { Job, Route } from '../../explore/jobs';
import type { Brief } from '../../explore/options';
import { loadScript } from '../../input/load';
import type { Script } from '../../input/script';
import type { Session } from '../../session/session';
import { bootWith, type BootFlags } from '../flags';

export interface Setup {
  readonly rom: string;
  readonly flags: BootFlags & { readonly input?: string };
}

export interface WorkerData extends Setup {
  readonly brief: Brief;
}

/** With no job, the thread only comes to the end of the route. */
export interface Order {
  readonly released: readonly number[];
  readonly route: Route;
  readonly job?: Job;
}

export function startOf({ rom, flags }: Setup): { root: Session; opening: Script | undefined } {
  const driver = driverOf(bootWith(rom, flags));
  const opening = flags.input === undefined ? undefined : loadScript(flags.input, driver);
  if (opening) driver.play(opening);
  // So that a stored replay means the same after any opening.
  driver.play([{ kind: 'release', pad: 1, buttons: [] }]);
  return { root: driver.session, opening };
}
