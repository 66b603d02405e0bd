/** Serves the play page, the sectors of its disc, and nothing else; takes the recording back. */
import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { RAW_SECTOR_SIZE, type Disc } from '../../cores/disc';
import type { Driver } from '../session/driver';
import { InputError, codeOf, messageOf } from '../base/errors';
import { MIB } from '../base/files/read';
import { renderPage } from './page';
import { SECTORS_PER_REQUEST, type PlayData } from './protocol';
import type { Recording } from './recording';

const LOOPBACK = '127.0.0.1';
const MAX_BODY_SIZE = 64 * MIB;

interface Answer {
  readonly status?: number;
  readonly type?: string;
  readonly body: string | Uint8Array;
}

const NOT_FOUND: Answer = { status: 404, body: 'Not found' };

function sectors(disc: Disc, first: number): Answer {
  const body = new Uint8Array(SECTORS_PER_REQUEST * RAW_SECTOR_SIZE);
  for (let i = 0; i < SECTORS_PER_REQUEST; i++)
    disc.read(first + i, body.subarray(i * RAW_SECTOR_SIZE, (i + 1) * RAW_SECTOR_SIZE));
  return { type: 'application/octet-stream', body };
}

async function jsonOf(request: IncomingMessage): Promise<unknown> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const part of request as AsyncIterable<Buffer>) {
    size += part.length;
    if (size > MAX_BODY_SIZE) throw new InputError('The recording is over the limit of 64 MiB for a replay');
    parts.push(part);
  }
  return JSON.parse(Buffer.concat(parts).toString());
}

/** Gives the page's address. */
export async function servePlay(driver: Driver, title: string, recording: Recording, port: number): Promise<string> {
  const { contents, disc, options } = driver.session.program.recipe;
  // Any page in the browser can send requests to this port, but none can guess this.
  const root = `/${randomBytes(16).toString('hex')}/`;
  let visit = 0;

  const pageData = (): PlayData => ({
    title,
    contents,
    options,
    disc: disc && { tracks: disc.tracks, sectorCount: disc.sectorCount },
    save: driver.session.settings.save,
    earlier: recording.earlier,
    moves: recording.moves,
    recordPath: recording.path,
    visit: ++visit,
  });

  const answer = async (request: IncomingMessage): Promise<Answer> => {
    const { method, url = '' } = request;
    if (!url.startsWith(root)) return NOT_FOUND;
    const [, name, number] = /^([a-z]*)\/?(\d{0,9})$/.exec(url.slice(root.length)) ?? [];
    if (method === 'GET' && url === root)
      return { type: 'text/html; charset=utf-8', body: renderPage('play', pageData()) };
    if (method === 'GET' && name === 'sectors' && disc) return sectors(disc, Number(number));
    if (method !== 'POST' || name !== 'moves') return NOT_FOUND;
    const moves = await jsonOf(request);
    if (Number(number) !== visit) return { status: 409, body: 'A page that was opened later is recording' };
    return { body: recording.update(moves) };
  };

  const server = createServer((request, response) => {
    void answer(request)
      .catch((error: unknown): Answer => ({ status: 400, body: messageOf(error) }))
      .then(({ status = 200, type = 'text/plain; charset=utf-8', body }) => {
        const headers = { 'Content-Type': type, 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' };
        response.writeHead(status, headers).end(body);
      });
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => {
      const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
      reject(new InputError(`Cannot listen on port ${port}: ${cause}`));
    });
    server.listen(port, LOOPBACK, resolve);
  });
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${root}`;
}
