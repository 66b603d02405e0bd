/** A machine's past, with the machines that had a part in it. It is all that writing its replay takes. */
import type { Origin } from './driver';
import { Journal } from './journal';
import type { Session } from './session';

export interface Birth {
  /** How the machine was booted, before any restart. */
  readonly first: Origin;
  /** What ended with the last restart. */
  readonly after?: Life;
}

/** From power-on to some moment. It keeps no state of a core alive. */
export interface Life {
  readonly birth: Birth | undefined;
  readonly journal: Journal;
  /** Those of all seats, if it was then on a link cable. */
  readonly company?: readonly Life[];
}

export const lifeAlone = ({ settings, journal }: Session): Life => ({
  birth: settings.birth,
  journal: new Journal(journal),
});

export const lifeOf = (session: Session): Life => ({
  ...lifeAlone(session),
  company: session.seat?.sessions.map(lifeAlone),
});
