import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { COMMAND, command } from '../../support/project';
import { example } from '../../support/roms';

const DOORS = [example('gba-panic/build/doors.elf'), '--input', example('gba-panic/replays/fourth-door.keys')];

test.each([
  ['continues to the panic and kills', '$c#63', '$S06#', '$k#6b'],
  ['detaches', '$D#44', '$OK#', ''],
])('a debugger that %s leaves the result of a plain run', async (_, request, reply, last) => {
  const child = spawn(process.execPath, [COMMAND, 'run', ...DOORS, '--gdb', '0', '--json'], { timeout: 30_000 });
  const [exited, output] = [once(child, 'exit'), child.stdout.toArray()];
  const [, host, port] = /target remote (.+):(\d+)/.exec(String(await once(child.stderr, 'data')));
  // A look at whether the port is open does not use up the session.
  await once(connect(Number(port), host).end().resume(), 'close');
  const socket = connect(Number(port), host);
  socket.write(request);
  for (let received = ''; !received.includes(reply);) received += await once(socket, 'data');
  socket.end(last);

  expect(host).toBe('127.0.0.1');
  expect(await exited).toEqual([1, null]);
  expect(JSON.parse((await output).join('')).panic).toMatchObject({
    line: 44,
    message: expect.stringContaining('len is 3'),
  });
});

test('a port that is in use is named', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;

  const { status, stderr } = command(['run', ...DOORS, '--gdb', String(port)], { timeout: 30_000 });
  server.close();

  expect([status, stderr]).toEqual([2, `jest-rom: Cannot listen for GDB on port ${port}: it is in use\n`]);
});
