/** Keeps the command's copy of the take up to date. */
import { messageOf } from '../../base/errors';
import type { Move, PlayData, Receipt, Update } from '../protocol';
import type { Take } from './take';

const SAVE_INTERVAL_MS = 500;
/** For a page that is closing a browser sends 64 KiB at most, and two requests may be under way. */
const MAX_KEEPALIVE_SIZE = 30_000;

export interface SaveListener {
  saved(receipt: Receipt, frame: number): void;
  failed(cause: string): void;
  /** The page is going, or another has been opened, or the command is stopping. */
  mustStop(): void;
}

function sharedLength(a: readonly string[], b: readonly string[]): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

export class Saver {
  /** What the command is sure to have, each move as JSON, and whether it may have more. */
  private sure: readonly string[];
  private isSaved = true;
  private serial = 0;
  private underWay = 0;
  private hasHandedOver = false;

  constructor(
    private readonly take: Take,
    private readonly data: PlayData,
    private readonly listener: SaveListener,
  ) {
    this.sure = data.moves.map((move) => JSON.stringify(move));
    setInterval(() => this.save(), SAVE_INTERVAL_MS);
    addEventListener('beforeunload', () => void this.sendLast());
    addEventListener('pagehide', () => void this.sendLast());
    fetch(`handover/${data.visit}`).then(
      () => this.sendLast().then(() => (this.hasHandedOver = true)),
      () => undefined,
    );
  }

  save(): void {
    if (this.underWay === 0) void this.send(false);
  }

  private sendLast(): Promise<void> {
    this.listener.mustStop();
    return this.send(true);
  }

  private async send(isLast: boolean): Promise<void> {
    const moves: readonly Move[] = this.take.summary;
    const { frame } = this.take.core;
    const texts = moves.map((move) => JSON.stringify(move));
    const from = sharedLength(this.sure, texts);
    if (!isLast && this.isSaved && from === texts.length && from === this.sure.length) return;
    if (this.hasHandedOver) return this.listener.failed('another page has taken over, or the command has stopped');
    const serial = ++this.serial;
    const body = JSON.stringify({ serial, from, moves: moves.slice(from), isLast } satisfies Update);
    this.sure = this.sure.slice(0, from);
    this.isSaved = false;
    this.underWay++;
    try {
      const keepalive = body.length < MAX_KEEPALIVE_SIZE;
      const response = await fetch(`moves/${this.data.visit}`, { method: 'POST', body, keepalive });
      if (!response.ok) return this.listener.failed(await response.text());
      const receipt = (await response.json()) as Receipt;
      if (serial !== this.serial) return;
      this.sure = texts;
      this.isSaved = true;
      this.listener.saved(receipt, frame);
    } catch (error) {
      this.listener.failed(error instanceof TypeError ? 'the command has stopped' : messageOf(error));
    } finally {
      this.underWay--;
    }
  }
}
