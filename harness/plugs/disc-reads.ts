import type { Disc } from '../../cores/disc';
import { type DiscFile, filesOn } from '../consoles/ps1/disc/files';
import type { Session } from '../session/session';
import { socketsOf } from './sockets';

/** One sector that the program has taken from the drive. */
export interface DiscRead {
  /** As in `DATA/MAP.BIN`. Undefined for a sector of no file, such as a directory's. */
  readonly file: string | undefined;
  /** From the start of the disc. */
  readonly sector: number;
  readonly frame: number;
}

/** Each keeps a machine alive, so that asking again costs only the frames since. */
const followers = new WeakMap<Session, () => DiscRead[]>();

function follow(session: Session): () => DiscRead[] {
  const reads: DiscRead[] = [];
  let listed: { disc: Disc; files: DiscFile[] } | undefined;
  const catchUp = session.follow((again) =>
    again.on('discRead', (sector) => {
      const { sockets, frame } = again.core;
      const disc = sockets?.disc;
      if (disc && disc !== listed?.disc) listed = { disc, files: filesOn(disc) };
      const file = listed?.files.find(({ first, count }) => sector >= first && sector < first + count);
      reads.push(Object.freeze({ file: file?.path, sector, frame: frame + 1 }));
    }),
  );
  return () => (catchUp(), [...reads]);
}

export function discReadsOf(session: Session): DiscRead[] {
  socketsOf(session.core, 'drive');
  const reads = followers.get(session) ?? follow(session);
  followers.set(session, reads);
  return reads();
}
