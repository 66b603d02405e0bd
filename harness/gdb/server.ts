import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import type { Driver } from '../session/driver';
import { InputError, codeOf, messageOf } from '../base/errors';
import { Debuggee, type Plan } from './debuggee';
import { Stub } from './stub';

/** A debugger can change all of a machine, so no other computer may be one. */
const LOOPBACK = '127.0.0.1';

export interface GdbOptions extends Plan {
  /** 0 takes a free one. */
  readonly port: number;
  readonly onListening: (address: string) => void;
  readonly exitStatus: () => number;
}

/** The first client that says anything. One that only looks whether the port is open is passed over. */
async function acceptOne({ port, onListening }: GdbOptions): Promise<Socket> {
  const server = createServer({ noDelay: true });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new InputError(`Cannot listen for GDB on port ${port}: ${cause}`);
  }
  onListening(`${LOOPBACK}:${(server.address() as AddressInfo).port}`);
  const waiting = new Set<Socket>();
  const client = await new Promise<Socket>((resolve) => {
    server.on('connection', (socket) => {
      waiting.add(socket);
      // An error also closes the socket, which is all that matters of it.
      socket.on('error', () => undefined).on('close', () => waiting.delete(socket));
      socket.setEncoding('latin1').once('data', (data) => {
        socket.pause().unshift(data, 'latin1');
        resolve(socket);
      });
    });
  });
  server.close();
  for (const socket of waiting) if (socket !== client) socket.destroy();
  return client;
}

/** Runs the plan under a debugger, from before its first instruction. After a detach the rest runs by itself. */
export async function serveGdb(driver: Driver, options: GdbOptions): Promise<void> {
  const debuggee = new Debuggee(driver, options);
  const socket = await acceptOne(options);
  const stub = new Stub(debuggee, (data) => socket.write(data, 'latin1'), options.exitStatus);
  let wake = (): void => undefined;
  socket
    .on('close', () => wake())
    .on('data', (data: string) => {
      stub.receive(data);
      wake();
    });
  socket.resume();
  while (!socket.destroyed && (stub.state === 'halted' || stub.state === 'running')) {
    if (stub.state === 'running') {
      stub.run();
      await setImmediate();
    } else await new Promise<void>((resolve) => (wake = resolve));
  }
  await new Promise<void>((resolve) => socket.end(resolve));
  socket.unref();
  if (stub.state === 'detached') while (debuggee.runFree());
  else debuggee.finish();
  if (debuggee.failure) throw debuggee.failure;
}
