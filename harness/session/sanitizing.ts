import type { Judge } from '../../cores/sanitizer/suspicion';
import type { Session } from './session';

/** A game's own allocator, by the names of its functions. */
export interface AllocatorNames {
  allocate: string;
  free: string;
}

/** A session's sanitizer, whose code loads late. */
export interface Sanitizing extends Judge {
  cloneFor(session: Session): Sanitizing;
}
