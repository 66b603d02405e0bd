/** Serves the play page, the sectors of its discs, and nothing else; takes the recording back. */
import { EventEmitter, once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { RAW_SECTOR_SIZE, type Disc } from '../../../cores/disc';
import type { Session } from '../../session/session';
import { NOT_FOUND, htmlAnswer, jsonAnswer, jsonOf, serveOnLoopback, type Answer } from '../loopback';
import { renderPage } from '../page';
import { SECTORS_PER_REQUEST, type Update } from '../protocol';
import { checkUpdate } from './check';
import type { Recording } from './recording';

/** How long a page gets to send its last moves. */
const HANDOVER_MS = 3000;

function sectors(disc: Disc, first: number): Answer {
  const body = new Uint8Array(SECTORS_PER_REQUEST * RAW_SECTOR_SIZE);
  for (let i = 0; i < SECTORS_PER_REQUEST; i++)
    disc.read(first + i, body.subarray(i * RAW_SECTOR_SIZE, (i + 1) * RAW_SECTOR_SIZE));
  return { type: 'application/octet-stream', body };
}

export class PlayServer {
  /** Counts the pages that were opened. */
  private visit = 0;
  private serial = 0;
  /** Whether the newest page may have moves that it has not sent. */
  private isPlaying = false;
  private readonly events = new EventEmitter();

  constructor(
    private readonly session: Session,
    private readonly title: string,
    private readonly recording: Recording,
  ) {}

  /** Gives the page's address. */
  listen(port: number): Promise<string> {
    return serveOnLoopback(port, async (route, request) => {
      if (route === 'GET ') return this.page();
      const [, name, deed, digits] = /^(.*?)(?:-(\d{1,9}))?\/(\d{1,9})$/.exec(route) ?? [];
      const disc = this.discAt(deed);
      if (name === 'GET sectors' && disc) return sectors(disc, Number(digits));
      if (name === 'GET handover') return this.whenToHandOver(Number(digits));
      return name === 'POST moves' ? this.take(Number(digits), await jsonOf(request)) : NOT_FOUND;
    });
  }

  /** Has the page stop and send all that it has. A page that has gone is not waited for long. */
  async collect(): Promise<void> {
    this.events.emit('handover');
    if (this.isPlaying) await Promise.race([once(this.events, 'last'), setTimeout(HANDOVER_MS)]);
    this.isPlaying = false;
  }

  /** The one that the replay put in, by the number of that deed, or else the first. */
  private discAt(deed: string | undefined): Disc | null | undefined {
    if (deed === undefined) return this.session.program.recipe.disc;
    const action = this.recording.earlier.at(Number(deed));
    return action?.kind === 'disc' ? action.disc : undefined;
  }

  private async page(): Promise<Answer> {
    await this.collect();
    const { session, title, recording } = this;
    const { contents, disc, options } = session.program.recipe;
    const { opening, earlier, moves, receipt } = recording;
    this.serial = 0;
    return htmlAnswer(
      renderPage('play', {
        title,
        contents,
        options,
        disc: disc && { tracks: disc.tracks, sectorCount: disc.sectorCount },
        save: session.settings.save,
        opening,
        earlier,
        moves,
        receipt,
        visit: ++this.visit,
      }),
    );
  }

  /** The page keeps this request open. */
  private async whenToHandOver(visit: number): Promise<Answer> {
    if (visit === this.visit) {
      this.isPlaying = true;
      await once(this.events, 'handover');
    }
    return { body: '' };
  }

  private take(visit: number, body: unknown): Answer {
    const { recording } = this;
    if (visit !== this.visit) return { status: 409, body: 'a page that was opened later is recording' };
    const update: Update = checkUpdate(body, this.session.program.core.spec, recording.moves.length);
    if (update.serial <= this.serial) return jsonAnswer(recording.receipt);
    this.serial = update.serial;
    this.isPlaying = !update.isLast;
    try {
      recording.update([...recording.moves.slice(0, update.from), ...update.moves]);
    } finally {
      if (update.isLast) this.events.emit('last');
    }
    return jsonAnswer(recording.receipt);
  }
}
