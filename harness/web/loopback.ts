/** A server for one page, which only this computer can reach. */
import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, codeOf, messageOf } from '../base/errors';
import { MIB } from '../base/files/read';

const LOOPBACK = '127.0.0.1';
const MAX_BODY_SIZE = 64 * MIB;

export interface Answer {
  readonly status?: number;
  readonly type?: string;
  readonly body: string | Uint8Array;
}

export const NOT_FOUND: Answer = { status: 404, body: 'Not found' };

export const htmlAnswer = (body: string | Uint8Array): Answer => ({ type: 'text/html; charset=utf-8', body });
export const jsonAnswer = (value: unknown): Answer => ({ type: 'application/json', body: JSON.stringify(value) });

export async function jsonOf(request: IncomingMessage): Promise<unknown> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const part of request as AsyncIterable<Buffer>) {
    size += part.length;
    if (size > MAX_BODY_SIZE) throw new InputError('The request is over the limit of 64 MiB');
    parts.push(part);
  }
  return JSON.parse(Buffer.concat(parts).toString());
}

/** `route` is the method and the path below the page, such as `GET sectors/64`. */
export type Router = (route: string, request: IncomingMessage) => Promise<Answer>;

/** Gives the page's address. */
export async function serveOnLoopback(port: number, answer: Router): Promise<string> {
  // Any page in the browser can send requests to this port, but none can guess this.
  const root = `/${randomBytes(16).toString('hex')}/`;
  const server = createServer((request, response) => {
    const { method, url = '' } = request;
    void (url.startsWith(root) ? answer(`${method} ${url.slice(root.length)}`, request) : Promise.resolve(NOT_FOUND))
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
